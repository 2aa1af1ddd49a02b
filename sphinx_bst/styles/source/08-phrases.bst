% The phrases that entries are made of. Each function leaves one, or "".

FUNCTION {plain.title}  { title sentence.case }
FUNCTION {italic.title} { title italic }

FUNCTION {date}
{ month given? year empty$ both "there's a month but no year in " quibble.if
  year given? { month " " suffixed year * } { month or.nothing } if$
%if authoryear
  year empty$ rank #0 > both { " " suffixed citation.year * } 'skip$ if$
  year.letter *
%end
}

% A lone hyphen becomes an en dash.
FUNCTION {page.range}
{ pages or.nothing scan
  ""
  'next.char?
    { char "-" =
        { #-1 peek "-" = #1 peek "-" = either { "-" } { "--" } if$ }
        'char
      if$
      *
    }
  while$
}

FUNCTION {several.pages?}
{ pages scan
  #0
  'next.char? { char "-" = char "," = either char "+" = either either } while$
}

FUNCTION {page.numbers}
{ pages given?
    { several.pages? { "pages" } { "page" } if$ page.range numbered }
    { "" }
  if$
}

FUNCTION {chapter.and.pages}
{ chapter given?
    { type "chapter" otherwise lower.case chapter numbered page.numbers ", " prefixed * }
    'page.numbers
  if$
}

% "41(3):211--230"
FUNCTION {place.in.journal}
{ number given? volume empty$ both "there's a number but no volume in " quibble.if
  volume number otherwise given?
    { volume or.nothing number "(" ")" wrap * page.range ":" prefixed * }
    'page.numbers
  if$
}

FUNCTION {volume.of.series}
{ volume given? number given? both "can't use both volume and number fields in " quibble.if
  volume given?
    { "volume" volume numbered series italic " of " prefixed * }
    { "" }
  if$
}

% ( text -- text ) For words that may or may not open a sentence.
FUNCTION {fitting.case} { mid.sentence? 'lower.case 'sentence.case if$ }

FUNCTION {number.in.series}
{ volume given?
    { "" }
    { number given?
        { series empty$ "there's a number but no series in " quibble.if
          "Number" fitting.case number numbered series " in " prefixed *
        }
        { series or.nothing }
      if$
    }
  if$
}

FUNCTION {which.edition} { edition fitting.case " edition" suffixed }
%if web
FUNCTION {which.version} { version "Version " fitting.case prefixed }
%end

FUNCTION {report.number}
{ type "Technical Report" otherwise
  number given? { number numbered } 'sentence.case if$
}

FUNCTION {in.book} { booktitle italic "In " editors ", " suffixed * prefixed }

% Cross-references.

FUNCTION {parent.citation} { "\cite{" crossref * "}" * }

%if authoryear
% ( title -- text ) The citation itself names the parent.
FUNCTION {journal.name} { pop$ "" }
FUNCTION {book.name}    { pop$ "" }
%else
% ( title -- text ) What to call the parent, before it is cited.
FUNCTION {journal.name} { "{\em " "\/}" wrap key swap$ otherwise }

% ( title -- text ) Editors who are also the authors would say nothing new.
FUNCTION {book.name}
{ editor given? editor or.nothing author or.nothing = not both
    { pop$ editor brief.names }
    'journal.name
  if$
}
%end

% ( name fields -- text ) The fields are those that could have given a name.
%if web
FUNCTION {named.parent} { pop$ " " suffixed parent.citation * }
FUNCTION {in.parent}    { named.parent "In " prefixed }
FUNCTION {no.volume}    { "In " }
%else
FUNCTION {check.parent}
{ swap$ duplicate$ given?
    { swap$ pop$ }
    { swap$ "need " " for " wrap cite$ * " to crossref " * crossref * warning$ }
  if$
}

FUNCTION {named.parent} { check.parent " " * parent.citation * }
FUNCTION {in.parent}    { check.parent "In " prefixed " " * parent.citation * }
FUNCTION {no.volume}    { "In " "empty volume in " cite$ * "'s crossref of " * crossref * warning$ }
%end

FUNCTION {in.parent.journal} { journal journal.name "key or journal" in.parent }
FUNCTION {in.parent.book}    { booktitle book.name "editor, key, or booktitle" in.parent }

FUNCTION {in.parent.series}
{ volume given? { "Volume" volume numbered " of " * } 'no.volume if$
  series book.name "editor, key, or series" named.parent *
}
