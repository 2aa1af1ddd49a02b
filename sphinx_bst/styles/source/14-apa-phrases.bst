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

FUNCTION {editor.role}
{ other.role capitalised headcount #1 > { <apa.editors> } { <apa.editor> } if$ otherwise }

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
  month.text given? year given? both 'dated.by.day? { #0 } if$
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

% "R package version 1.2", if the note starts like that, or "". R's citation() writes it there.
FUNCTION {version.in.note}
{ note or.nothing scan
  { next.char? scanned cursor #7 substring$ "ersion " = not both cursor #30 < both } 'skip$ while$
  scanned cursor #7 substring$ "ersion " =
    { cursor #6 + 'cursor := next.char? digit? both }
    { #0 }
  if$
    { { next.char? char " " = char "," = + char ";" = + not both } 'skip$ while$
      #-1 peek "." = { cursor #2 - } { cursor #1 - } if$ scanned swap$ #1 swap$ substring$
      % A part of the note with braces might leave one unclosed.
      duplicate$ duplicate$ duplicate$ text.length$ #1 swap$ substring$ = 'skip$ { pop$ note } if$
      capitalised
    }
    { "" }
  if$
}

% Catalogues give the length of a whole book in pages. APA does not print that.
FUNCTION {pages.are.length?}
{ "book" is? "proceedings" is? + "manual" is? + "booklet" is? + "techreport" is? +
  "phdthesis" is? + "mastersthesis" is? +
}

% "Version 1.2, 2nd ed., Vol. 4, pp. 1--20"
FUNCTION {locators}
{ version <Version> version.in.note otherwise
  which.edition ", " joined which.volume ", " joined
  pages.are.length? 'skip$ { which.pages ", " joined } if$
}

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
  publisher add.publisher
  howpublished is.the.url? 'skip$ { howpublished add.publisher } if$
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
  pages given?
    'page.range
    { eid articleno otherwise article-number otherwise art_number otherwise <apa.article> }
  if$
  ", " joined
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

% ( link identifier resolver caption -- link ) Make a link that shows its URL, if there is none yet.
FUNCTION {or.link}
{ pop$ 'resolver := 'identifier :=
  duplicate$ empty$ resolver given? both { pop$ identifier resolver resolver make.link } 'skip$ if$
}

% APA gives one link: the DOI, or else the URL. Only a work without a date has a day of access.
FUNCTION {main.link}
{ "" this.doi "https://doi.org/" "" or.link
  duplicate$ empty$ this.url given? both
    { pop$ stated.year empty$ { day.of.access <apa.retrieved> } { "" } if$ url.links * }
    'skip$
  if$
  duplicate$ empty$
    { this.eprint given? { this.eprint at.archive or.link } 'skip$ if$
      pubmed.number at.pubmed or.link
      pmcid bare.number at.pmc or.link
    }
    'skip$
  if$
}
%end
