% A comment such as ( text prefix -- rest ) gives what a function takes from the stack and what
% it leaves there, with the top on the right. A name that ends in ? leaves 1 or 0.

ENTRY
  { author editor organization key
    title booktitle journal series edition type howpublished note
    volume number chapter pages
    publisher institution school address month year
%if web
    version doi url urldate pubmed
    eprint archiveprefix eprinttype primaryclass eprintclass
%end
  }
%if numeric
  { }
  { }
%else
  { position   % in the finished list
    rank }     % within its family, or 0 if it is alone there
  { family }   % shared by the entries whose labels need a letter to tell them apart
%end

FUNCTION {not}    { #0 = }
FUNCTION {either} { + #0 > }
FUNCTION {both}   { + #2 = }
FUNCTION {given?} { empty$ not }
FUNCTION {is?}    { type$ = }

% ( field -- text )
FUNCTION {or.nothing} { duplicate$ given? 'skip$ { pop$ "" } if$ }

% ( first second -- text ) The first of two fields that is given.
FUNCTION {otherwise} { swap$ duplicate$ given? 'swap$ 'skip$ if$ pop$ or.nothing }

STRINGS { left right }

% ( text left right -- text ) Nothing stays nothing.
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

% ( word value -- text ) A tie keeps a short value, as in "page~7", off the start of a line.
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

% A loop over characters reads:  text scan 'next.char? { ... char ... } while$

STRINGS { scanned char }
INTEGERS { cursor }

FUNCTION {scan} { 'scanned := #0 'cursor := }

% ( offset -- character ) A neighbour of char; "" beyond either end.
FUNCTION {peek} { cursor + scanned swap$ #1 substring$ }

FUNCTION {next.char?}
{ cursor #1 + 'cursor :=
  scanned cursor #1 substring$ 'char :=
  char "" = not
}
