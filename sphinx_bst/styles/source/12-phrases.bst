%if not apa
% The phrases that entries consist of. Each function leaves one phrase, or "".

FUNCTION {authors} { author or.nothing name.pattern list.names }

FUNCTION {editors}
{ editor or.nothing name.pattern list.names
%if web
  other.role given?
    { ", " other.role * suffixed }
    { headcount #1 > { <editors> } { <editor> } if$ }
  if$
%else
  headcount #1 > { <editors> } { <editor> } if$
%end
}

%if title-case=keep
FUNCTION {plain.title}  { title or.nothing }
%else
FUNCTION {plain.title}  { title sentence.case }
%end
FUNCTION {italic.title} { title italic }

FUNCTION {date}
{ month given? year empty$ both "there's a month but no year in " conflict.if
  month.name 'month.text :=
%if label=author-year
  year rank #0 > 'citation.year { "" } if$ otherwise year.letter * 'year.text :=
%else
  year or.nothing 'year.text :=
%end
  month.text given? year given? both
    { <month.and.year> }
    { month.text given? { month.text year.text " " prefixed * } 'year.text if$ }
  if$
}

FUNCTION {page.numbers}
{ pages given?
    { page.range pages several? { <pages> } { <page> } if$ }
    { "" }
  if$
}

FUNCTION {chapter.and.pages}
{ chapter given?
    { type given? { type lower.case chapter numbered } { chapter <chapter> } if$
      page.numbers ", " prefixed *
    }
    'page.numbers
  if$
}

% "41(3):211--230"
FUNCTION {place.in.journal}
{ number given? volume empty$ both "there's a number but no volume in " conflict.if
  volume number otherwise given?
    { volume or.nothing number "(" ")" wrap * page.range ":" prefixed * }
    'page.numbers
  if$
}

FUNCTION {volume.of.series}
{ volume given? number given? both "can't use both volume and number fields in " conflict.if
  volume given?
    { volume <volume> series italic <of.series> prefixed * }
    { "" }
  if$
}

FUNCTION {number.in.series}
{ volume given?
    { "" }
    { number given?
        { series empty$ "there's a number but no series in " conflict.if
          number mid.sentence? { <number> } { <Number> } if$
          series <in.series> prefixed *
        }
        { series or.nothing }
      if$
    }
  if$
}

%if translated
FUNCTION {which.edition}
{ edition edition.number 'index :=
  index #0 =
    { edition <edition> }
    { index #1 = { <first.edition> } { index int.to.str$ <numbered.edition> } if$ }
  if$
}
%else
FUNCTION {which.edition} { edition mid.sentence? 'lower.case 'sentence.case if$ <edition> }
%end
%if web
FUNCTION {which.version} { version mid.sentence? { <version> } { <Version> } if$ }
%end

FUNCTION {report.number}
{ number given?
    { type <technical.report> otherwise number numbered }
    { type sentence.case <unnumbered.report> otherwise }
  if$
}

FUNCTION {in.book} { booktitle italic <in> editors ", " suffixed * prefixed }

% Cross-references.

%if label=author-year
% ( title -- text ) The citation itself names the parent.
FUNCTION {journal.name} { pop$ "" }
FUNCTION {book.name}    { pop$ "" }
%else
% ( title -- text ) The name of the parent, which precedes its citation.
FUNCTION {journal.name} { "{\em " "\/}" wrap key swap$ otherwise }

% ( title -- text ) The same for a book. Its editors name it, unless they are the authors.
FUNCTION {book.name}
{ editor given? editor or.nothing author or.nothing = not both
    { pop$ editor brief.names }
    'journal.name
  if$
}
%end

% ( name fields -- text ) A warning lists the fields if the name is empty.
%if web
FUNCTION {named.parent} { pop$ " " suffixed parent.citation * }
FUNCTION {in.parent}    { named.parent <in> prefixed }
FUNCTION {no.volume}    { <in> }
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
{ volume given? { volume <Volume> <of.series> * } 'no.volume if$
  series book.name "editor, key, or series" named.parent *
}
%end
