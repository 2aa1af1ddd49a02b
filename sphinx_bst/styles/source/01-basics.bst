% A comment such as ( text prefix -- rest ) shows what a function takes from the stack and what
% it leaves there, with the top on the right. A function whose name ends in ? leaves 1 or 0.
% BibTeX takes any function for an entry type, so no other function has a name such as "letter".

ENTRY
  { author editor organization key
    title booktitle journal series edition type howpublished note
    volume number chapter pages
    publisher institution school address month year
%if web
    version isbn doi url urldate pubmed pmid pmcid editortype
    eprint archiveprefix eprinttype primaryclass eprintclass
%end
%if apa
    translator entrysubtype eventtitle venue origdate origyear langid hyphenation language
    eid articleno article-number art_number
%end
%if apa or sort=oldest or sort=newest
    day pubstate
%end
%if links
    <link.fields>
%end
  }
%if label=alpha or label=author-year
  { position        % in the finished bibliography
%if apa and label=author-year
    names.needed    % how many surnames a citation needs to be unambiguous
    needs.initials  % 1 if another first author has the same surname
%end
    rank }          % among the entries with the same base.label, or 0 if there is no other
  { base.label }    % the label without the letter that makes it unique
%else
  { }
  { }
%end
%if web

% sphinx-bst reads the following macros. BibTeX does not use them.
%if label=author-year
MACRO {sphinx-bst.citation-style} {"authoryear"}
%else
MACRO {sphinx-bst.citation-style} {"numeric"}
%end
%if label=number
MACRO {sphinx-bst.citation-format.sort} {"true"}
%end
%if translated
MACRO {sphinx-bst.et-al} {<et.al>}
MACRO {sphinx-bst.and} {<and>}
%end
%if apa and label=author-year
MACRO {sphinx-bst.citation-format.sort} {"true"}
MACRO {sphinx-bst.citation-format.repeat_years} {"true"}
MACRO {sphinx-bst.citation-format.textual_and} {<and>}
%end
%if hide
MACRO {sphinx-bst.hide} {<hidden.names>}
%end
%end

FUNCTION {not}    { #0 = }
FUNCTION {either} { + #0 > }
FUNCTION {both}   { + #2 = }
FUNCTION {given?} { empty$ not }
FUNCTION {is?}    { type$ = }

% ( field -- text )
FUNCTION {or.nothing} { duplicate$ given? 'skip$ { pop$ "" } if$ }

% ( first second -- text ) The first of the two that is not empty.
FUNCTION {otherwise} { swap$ duplicate$ given? { swap$ pop$ } { pop$ or.nothing } if$ }

STRINGS { left right }

% ( text left right -- text ) An empty text stays empty.
FUNCTION {wrap}
{ 'right := 'left :=
  duplicate$ given? { left swap$ * right * } { pop$ "" } if$
}

% ( text addition -- text )
FUNCTION {prefixed} { "" wrap }
FUNCTION {suffixed} { "" swap$ wrap }

FUNCTION {italic}        { "{\em " "}" wrap }
FUNCTION {lower.case}    { or.nothing "l" change.case$ }
FUNCTION {sentence.case} { or.nothing "t" change.case$ }

% ( word value -- text ) A tie keeps a short value, as in "page~7", on the line of its word.
FUNCTION {numbered}
{ duplicate$ text.length$ #2 > { " " } { "~" } if$
  swap$ * *
}

STRINGS { prefix }

% ( text prefix -- flag )
FUNCTION {starts.with?}
{ 'prefix :=
  #1 prefix text.length$ substring$ prefix =
}

% ( text prefix -- rest )
FUNCTION {drop.prefix}
{ 'prefix :=
  duplicate$ prefix starts.with?
    { prefix text.length$ #1 + global.max$ substring$ }
    'skip$
  if$
}

% To loop over the characters of a text, write:  text scan 'next.char? { ... char ... } while$

STRINGS { scanned char }
INTEGERS { cursor }

FUNCTION {scan} { 'scanned := #0 'cursor := }

% ( offset -- character ) The character at that distance from char, or "".
FUNCTION {peek} { cursor + scanned swap$ #1 substring$ }

FUNCTION {next.char?}
{ cursor #1 + 'cursor :=
  scanned cursor #1 substring$ 'char :=
  char "" = not
}

% Most loops care only about marks: the characters that are not letters, digits or periods. To visit
% only those, which is much faster, write:  text scan.marks 'next.mark? { ... char * } while$

% ( text -- "" ) The space is a last mark, at which the loop ends.
FUNCTION {scan.marks} { " " * scan "" }

% ( text -- text flag ) Move char to the next mark, and append all that comes before it.
% The numbers are the codes of a-z, all beyond ASCII, A-Z, 0-9 and the period.
FUNCTION {next.mark?}
{ scanned cursor #1 + duplicate$
  { duplicate$ scanned swap$ #1 substring$ chr.to.int$ duplicate$ #96 >
      { duplicate$ #123 < { pop$ #1 } { #126 > } if$ }
      { duplicate$ #64 > { #91 < } { duplicate$ #47 > { #58 < } { #46 = } if$ } if$ }
    if$
  }
    { #1 + }
  while$
  'cursor :=
  duplicate$ cursor swap$ - substring$ *
  scanned cursor #1 substring$ 'char :=
  #1 peek "" = not
}
%if web

% The year, unless it only says that there is none, as "[n.d.]" does.
FUNCTION {known.year}
{ year or.nothing duplicate$ "?" * #1 #1 substring$ duplicate$ "1" = swap$ "2" = either
    { #0 }
    { duplicate$ purify$ lower.case
      duplicate$ "nd" = swap$ duplicate$ "n d" = swap$ duplicate$ "no date" = swap$ "undated" =
      + + +
    }
  if$
    { pop$ "" }
    'skip$
  if$
}

% ( -- text ) TeX code that prints char as it is.
FUNCTION {escaped.char}
{ char
  char "_" = char "#" = either char "%" = either char "&" = either char "$" = either
    { "\" swap$ * }
    'skip$
  if$
  char "<" = { pop$ "\textless{}" } 'skip$ if$
  char ">" = { pop$ "\textgreater{}" } 'skip$ if$
  char "^" = { pop$ "\textasciicircum{}" } 'skip$ if$
  char "~" = { pop$ "\textasciitilde{}" } 'skip$ if$
  char "-" = { #1 peek "-" = { "{}" * } 'skip$ if$ } 'skip$ if$
}
%end
