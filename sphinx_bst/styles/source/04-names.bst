% Lists of names, and who stands at the head of an entry.

STRINGS { people pattern }
INTEGERS { headcount person }

% ( names -- ) Choose the list that the next functions read.
FUNCTION {take.names} { 'people := people num.names$ 'headcount := #0 'person := }

FUNCTION {next.person?} { person #1 + 'person := headcount person < not }

% ( pattern -- text )
FUNCTION {this.name} { people swap$ person swap$ format.name$ }

FUNCTION {ends.in.others?}
{ person headcount = { "{ff}{vv}{ll}{jj}" this.name "others" = } { #0 } if$ }

% Whether this is where a list was cut short.
FUNCTION {others?} { person #1 > 'ends.in.others? { #0 } if$ }

% ( names pattern -- text ) "A and B", "A, B, and C" or "A, B, et al."
FUNCTION {list.names}
{ 'pattern := take.names
  ""
  'next.person?
    { person #1 > headcount #2 > both { "," * } 'skip$ if$
      others?
        { " et~al." * }
        { person #1 > { person headcount = { " and " } { " " } if$ * } 'skip$ if$
          pattern this.name *
        }
      if$
    }
  while$
}

FUNCTION {surname} { "{vv~}{ll}" }

% ( names -- text ) "A", "A and B" or "A et al."
FUNCTION {brief.names}
{ duplicate$ num.names$ #2 >
    { #1 surname format.name$ " et~al." * }
    { surname list.names }
  if$
}

%if short
FUNCTION {full.names} { or.nothing "{f.~}{vv~}{ll}{, jj}" list.names }
%else
FUNCTION {full.names} { or.nothing "{ff~}{vv~}{ll}{, jj}" list.names }
%end

FUNCTION {authors} { author full.names }

FUNCTION {editors}
{ editor full.names headcount #1 > { ", editors" } { ", editor" } if$ suffixed }

FUNCTION {book?} { "book" is? "inbook" is? either }

%if web
% Whether the entry is of a kind that anyone, or nobody, may have signed.
FUNCTION {informal?}
{ "misc" is? "" is? either
  "online" is? either "electronic" is? either "www" is? either
  "software" is? either "dataset" is? either
}

FUNCTION {led.by.editors?}      { "proceedings" is? book? either informal? either }
FUNCTION {led.by.organization?} { "proceedings" is? "manual" is? either informal? either }
%else
FUNCTION {led.by.editors?}      { "proceedings" is? book? either }
FUNCTION {led.by.organization?} { "proceedings" is? "manual" is? either }
%end

% The people whom the entry is filed under, or "".
FUNCTION {lead.names}
{ "proceedings" is? { "" } 'author if$
  led.by.editors? 'editor { "" } if$
  otherwise
}

% The organization that it is filed under for want of people, or "".
FUNCTION {lead.organization} { led.by.organization? { organization or.nothing } { "" } if$ }

%if web
% What a citation calls an entry that has no people.
FUNCTION {lead.words}
{ key lead.organization otherwise title otherwise cite$ purify$ otherwise }

% The authors in a textual citation, cut short and in full.
FUNCTION {short.citation} { lead.names given? { lead.names brief.names } 'lead.words if$ }
FUNCTION {long.citation}  { lead.names given? { lead.names surname list.names } 'lead.words if$ }
FUNCTION {citation.year}  { year "n.d." otherwise }
%end
