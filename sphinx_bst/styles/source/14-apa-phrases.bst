%if apa
% The phrases that APA's entries consist of. Each function leaves one phrase, or "".

% ( first second separator -- text ) The separator is used only if neither text is empty.
STRINGS { separator first.part }

FUNCTION {joined}
{ 'separator := swap$ or.nothing 'first.part :=
  first.part given? { separator prefixed first.part swap$ * } 'or.nothing if$
}

FUNCTION {in.parentheses} { " (" ")" wrap }
FUNCTION {in.brackets}    { " [" "]" wrap }

FUNCTION {inverted?} { pattern #2 #2 substring$ "vv" = }

% ( names pattern -- text ) "A, B, & C". Of 21 or more names, the first 19 and the last are shown.
FUNCTION {ampersand.list}
{ 'pattern := or.nothing take.names
  ""
  'next.person?
    { headcount #20 > person #19 > both person headcount < both
        'skip$
        { person #1 >
            { headcount #2 > inverted? either { ", " } { " " } if$ *
              person headcount = others? not both
                { headcount #20 > { "\ldots{} " } { "\& " } if$ * }
                'skip$
              if$
            }
            'skip$
          if$
          others? { <et.al> } { pattern this.name } if$ *
        }
      if$
    }
  while$
}

% ( names -- text ) The names inside an entry are never inverted.
%if names=surname-first
FUNCTION {inner.names} { "{f.~}{vv~}{ll}{, jj}" ampersand.list }
%else
FUNCTION {inner.names} { name.pattern ampersand.list }
%end

FUNCTION {editor.role} { headcount #1 > { <apa.editors> } { <apa.editor> } if$ }

FUNCTION {led.by.authors?} { author given? "proceedings" is? not both }

FUNCTION {creators}
{ led.by.authors?
    { author name.pattern ampersand.list }
    { part? { "" } { editor name.pattern ampersand.list editor.role in.parentheses suffixed } if$ }
  if$
}

FUNCTION {date}
%if label=author-year
{ entry.year year.letter * 'year.text :=
%else
{ entry.year 'year.text :=
%end
  month.name 'month.text :=
  day or.nothing 'day.text :=
  dated.by.day? month.text given? both year given? both
    { day.text given? { <apa.day> } { <apa.month> } if$ }
    'year.text
  if$
%if hide
  "year" hidden? { pop$ "" } 'skip$ if$
%end
  "(" ")" wrap
}

%if translated
FUNCTION {ordinal} { int.to.str$ }
%else
% ( number -- text ) "2nd", "11th" or "21st".
FUNCTION {ordinal}
{ int.to.str$ 'word :=
  "th"
  word #-2 #1 substring$ "1" =
    'skip$
    { word #-1 #1 substring$ "1" = { pop$ "st" } 'skip$ if$
      word #-1 #1 substring$ "2" = { pop$ "nd" } 'skip$ if$
      word #-1 #1 substring$ "3" = { pop$ "rd" } 'skip$ if$
    }
  if$
  word swap$ *
}
%end

FUNCTION {which.edition}
{ edition edition.number 'index :=
  index #0 =
    { edition <apa.edition> }
    { index #1 = { <apa.first.edition> } { index ordinal <apa.numbered.edition> } if$ }
  if$
}

FUNCTION {which.volume}
{ volume given?
    { volume with.dashes volume several? { <apa.volumes> } { <apa.volume> } if$ }
    { "" }
  if$
}

FUNCTION {which.pages}
{ pages given? { page.range pages several? { <apa.pages> } { <apa.page> } if$ } { "" } if$ }

% "No. 7", but "TR-7" needs no such word.
FUNCTION {which.number}
{ number or.nothing scan
  { next.char? digit? char " " = either char "-" = either not both } 'skip$ while$
  digit? { number <apa.number> } { number or.nothing } if$
}

FUNCTION {translators} { translator inner.names ", " <apa.translator> * suffixed }

% "Version 1.2, 2nd ed., Vol. 4, pp. 1--20"
FUNCTION {locators}
{ version <Version> which.edition ", " joined which.volume ", " joined which.pages ", " joined }

% "B. Reed, Ed.; L. Ng, Trans.; 2nd ed."
FUNCTION {book.details}
{ led.by.authors? { editor inner.names ", " editor.role * suffixed } { "" } if$
  translators "; " joined
  locators "; " joined
}

% ( text field -- text ) Add a publisher, unless it repeats the author or the publishers so far.
FUNCTION {add.publisher}
{ or.nothing 'word :=
  duplicate$ word = word purify$ author or.nothing purify$ = either { "" } 'word if$
  "; " joined
}

FUNCTION {publishers}
{ "" school add.publisher institution add.publisher organization add.publisher
  publisher add.publisher howpublished add.publisher
}

% The meeting at which a talk or a poster was presented, and its place.
FUNCTION {presented.at}
{ eventtitle given? "proceedings" is? not both
    { eventtitle venue address otherwise ", " joined }
    { "" }
  if$
}

% A state such as "Advance online publication", but none of biblatex's keywords.
FUNCTION {publication.state}
{ pubstate lower.case 'word :=
  in.press? word "inpreparation" = either word "prepublished" = either word "submitted" = either
    { "" }
    { pubstate capitalised }
  if$
}

% ( name -- text ) "Journal, 12(3), 45--67". Without a volume, the issue takes its place.
FUNCTION {in.periodical}
{ apa.title.case italic
  volume given? { volume italic number "(" ")" wrap * } { number italic } if$ ", " joined
  page.range eid <apa.article> otherwise ", " joined
}

% "In B. Reed (Ed.), Title (2nd ed., pp. 1--20)"
FUNCTION {in.book}
{ editor inner.names editor.role in.parentheses suffixed
  booktitle apa.sentence.case italic child? 'parent.citation { "" } if$ otherwise ", " joined
  <in> prefixed
  translators locators "; " joined in.parentheses *
}

%if translated
FUNCTION {day.of.access} { urldate }
%else
% "February 3, 2021" for 2021-02-03. Any other form stays.
FUNCTION {day.of.access}
{ urldate or.nothing 'word :=
  word #6 #2 substring$ first.number name.of.month 'month.text :=
  word text.length$ #10 = word #5 #1 substring$ "-" = both month.text given? both
    { month.text " " * word #9 #2 substring$ first.number int.to.str$ * ", " *
      word #1 #4 substring$ *
    }
    'word
  if$
}
%end

% APA gives one link: the DOI, or else the URL. Only a work without a date has a day of access.
FUNCTION {main.link}
{ read.links
  this.doi "https://doi.org/" duplicate$ make.link
  this.url given? { url.repeats? this.eprint given? not both not } { #0 } if$
    { stated.year empty$ { day.of.access <apa.retrieved> } { "" } if$ url.links * otherwise }
    'skip$
  if$
  arxiv? { this.eprint "https://arxiv.org/abs/" duplicate$ make.link otherwise } 'skip$ if$
}
%end
