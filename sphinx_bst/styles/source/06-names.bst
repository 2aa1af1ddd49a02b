% Lists of names, and the names by which an entry is sorted and cited.

STRINGS { people pattern }
INTEGERS { headcount person }

% ( names -- ) Set the list of names that the following functions read.
FUNCTION {take.names} { 'people := people num.names$ 'headcount := #0 'person := }

FUNCTION {next.person?} { person #1 + 'person := headcount person < not }

% ( pattern -- text )
FUNCTION {this.name} { people swap$ person swap$ format.name$ }

FUNCTION {ends.in.others?}
{ person headcount = { people #-1 #6 substring$ "others" = } { #0 } if$
    { "{ff}{vv}{ll}{jj}" this.name "others" = }
    { #0 }
  if$
}

% Whether this name is the "others" at the end of a shortened list.
FUNCTION {others?} { person #1 > 'ends.in.others? { #0 } if$ }

%if apa and label=author-year
FUNCTION {conjunction} { "\&" }
%else
FUNCTION {conjunction} { <and> }
%end

%if apa
% ( text -- text ) In running text, sphinx-bst spells out an & between two spaces. Ties protect an &
% that is part of a name or title.
FUNCTION {tie.ampersands}
{ duplicate$ duplicate$ purify$ =
    'skip$
    { scan.marks
      'next.mark? { char " " = #2 peek "&" = #-1 peek "&" = either both { "~" } 'char if$ * } while$
    }
  if$
}

FUNCTION {cited.name} { this.name tie.ampersands }
%else
FUNCTION {cited.name} { this.name }
%end

% ( names pattern -- text ) "A and B", "A, B, and C" or "A, B, et al."
FUNCTION {list.names}
{ 'pattern := take.names
  ""
  'next.person?
%if translated
    { person #1 > person headcount < both { "," * } 'skip$ if$
%else
    { person #1 > headcount #2 > both { "," * } 'skip$ if$
%end
      person #1 > { " " * } 'skip$ if$
      others?
        { <et.al> * }
        { person #1 > person headcount = both { conjunction * " " * } 'skip$ if$
          pattern cited.name *
        }
      if$
    }
  while$
}

FUNCTION {surname} { "{vv~}{ll}" }

% ( names -- text ) "A", "A and B" or "A et al."
FUNCTION {brief.names}
{ duplicate$ num.names$ #2 >
    { 'people := #1 'person := surname cited.name " " * <et.al> * }
    { surname list.names }
  if$
}

%if names=full
FUNCTION {name.pattern} { "{ff~}{vv~}{ll}{, jj}" }
%end
%if names=initials
FUNCTION {name.pattern} { "{f.~}{vv~}{ll}{, jj}" }
%end
%if names=surname-first
FUNCTION {name.pattern} { "{vv~}{ll}{, f.}{, jj}" }
%end

FUNCTION {book?} { "book" is? "inbook" is? either }

%if web
% Whether the entry is of a type that often has no author.
FUNCTION {informal?}
{ "misc" is? "" is? either
  "online" is? either "electronic" is? either "www" is? either
  "software" is? either "dataset" is? either
}

%if apa
% Whether the work is a part of a larger one, such as an article or a chapter.
FUNCTION {part?}
{ "article" is? journal given? crossref given? either both
  "incollection" is? "inproceedings" is? either "conference" is? either either
  "inbook" is? booktitle given? both booktitle or.nothing title or.nothing = not both either
}

FUNCTION {led.by.editors?}      { part? not }
FUNCTION {led.by.organization?} { #0 }
%else
FUNCTION {led.by.editors?}      { "proceedings" is? book? either informal? either }
FUNCTION {led.by.organization?} { "proceedings" is? "manual" is? either informal? either }
%end
%else
FUNCTION {led.by.editors?}      { "proceedings" is? book? either }
FUNCTION {led.by.organization?} { "proceedings" is? "manual" is? either }
%end

% The people by whom the entry is sorted and cited, or "".
FUNCTION {lead.names}
{ author given? "proceedings" is? not both
    'author
    { led.by.editors? { editor or.nothing } { "" } if$ }
  if$
}

% The organization that takes their place if there are none, or "".
FUNCTION {lead.organization} { led.by.organization? { organization or.nothing } { "" } if$ }

%if web
% What a citation shows in place of names, for an entry that has none.
FUNCTION {lead.words}
%if apa
{ title apa.title.case tie.ampersands part? { "``" "''" wrap } 'italic if$
  key otherwise cite$ purify$ otherwise
}
%else
{ key lead.organization otherwise title otherwise cite$ purify$ otherwise }
%end

%if apa and label=author-year
% The names in a citation: "Nye et al.", or where that is ambiguous "Nye, Oak, et al." or "A. Nye".
FUNCTION {citation.names}
{ lead.names take.names
  needs.initials { people #1 "{f.~}" format.name$ } { "" } if$
  names.needed #1 >
    { ""
      { next.person? person names.needed > not both }
        { person #1 > { " and " * } 'skip$ if$ "{vv }{ll}{, ff}" this.name * }
      while$
      names.needed headcount < { " and others" * } 'skip$ if$
      surname list.names
    }
    { people brief.names }
  if$
  *
}
%else
FUNCTION {citation.names} { lead.names brief.names }
%end

% The authors in a textual citation, shortened and in full.
FUNCTION {short.citation} { lead.names given? 'citation.names 'lead.words if$ }
FUNCTION {long.citation}  { lead.names given? { lead.names surname list.names } 'lead.words if$ }
%if apa
FUNCTION {entry.year}     { stated.year <no.date> otherwise }
FUNCTION {citation.year}  { original.year "/" suffixed entry.year * }
%else
FUNCTION {citation.year}  { known.year <no.date> otherwise }
%end
%end
