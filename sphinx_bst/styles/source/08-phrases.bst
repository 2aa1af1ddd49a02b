% The phrases that entries are made of. Each function leaves one, or "".

FUNCTION {plain.title}  { title sentence.case }
FUNCTION {italic.title} { title italic }

FUNCTION {date}
{ month given? year empty$ both "there's a month but no year in " quibble.if
  year given? { month "" " " wrap year * } { month "" otherwise } if$
%if authoryear
  year given? 'skip$ { rank #0 > { "" " " wrap citation.year * } 'skip$ if$ } if$
  year.letter *
%end
}

% A lone hyphen becomes an en dash.
FUNCTION {page.range}
{ pages "" otherwise scan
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
    { type "chapter" otherwise lower.case chapter numbered page.numbers ", " "" wrap * }
    'page.numbers
  if$
}

% "41(3):211--230"
FUNCTION {place.in.journal}
{ number given? volume empty$ both "there's a number but no volume in " quibble.if
  volume number otherwise given?
    { volume "" otherwise number "(" ")" wrap * page.range ":" "" wrap * }
    'page.numbers
  if$
}

FUNCTION {volume.of.series}
{ volume given? number given? both "can't use both volume and number fields in " quibble.if
  volume given?
    { "volume" volume numbered series italic " of " "" wrap * }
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
          "Number" fitting.case number numbered series " in " "" wrap *
        }
        { series "" otherwise }
      if$
    }
  if$
}

FUNCTION {which.edition} { edition fitting.case "" " edition" wrap }
%if web
FUNCTION {which.version} { version "Version " fitting.case "" wrap }
%end

FUNCTION {report.number}
{ type "Technical Report" otherwise
  number given? { number numbered } 'sentence.case if$
}

FUNCTION {in.book} { booktitle italic "In " editors "" ", " wrap * "" wrap }

% Cross-references. A work is named by its editors, its key or its title, and then cited.

% ( title -- text )
FUNCTION {key.or.title} { "{\em " "\/}" wrap key swap$ otherwise }

% ( title -- text ) Editors who are also the authors would say nothing new.
FUNCTION {parent.name}
{ editor given? editor "" otherwise author "" otherwise = not both
    { pop$ editor brief.names }
    'key.or.title
  if$
}

% ( name fields -- name ) The fields are those that could have supplied the name.
FUNCTION {check.parent}
%if web
{ pop$ }
%else
{ swap$ duplicate$ given?
    { swap$ pop$ }
    { swap$ "need " " for " wrap cite$ * " to crossref " * crossref * warning$ }
  if$
}
%end

FUNCTION {cite.parent} { " \cite{" * crossref * "}" * }

% ( name -- text )
%if web
FUNCTION {in.parent} { " " "" wrap "In" swap$ * cite.parent }
%else
FUNCTION {in.parent} { "In " "" wrap cite.parent }
%end

FUNCTION {in.parent.journal}
{ journal key.or.title "key or journal" check.parent in.parent }

FUNCTION {in.parent.book}
{ booktitle parent.name "editor, key, or booktitle" check.parent in.parent }

FUNCTION {in.parent.series}
{ volume given?
    { "Volume" volume numbered " of " * }
%if web
    { "In " }
%else
    { "In " "empty volume in " cite$ * "'s crossref of " * crossref * warning$ }
%end
  if$
  series parent.name "editor, key, or series" check.parent * cite.parent
}
