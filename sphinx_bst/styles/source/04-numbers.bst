%if apa or translated or sort=oldest or sort=newest
% Reading the numbers in dates and editions.

% The value of char as a digit. It is between 0 and 9 only if char is one.
FUNCTION {digit.value} { char "" = { #-1 } { char chr.to.int$ #48 - } if$ }
FUNCTION {digit?}      { digit.value duplicate$ #-1 > swap$ #10 < both }

FUNCTION {times.ten} { duplicate$ + duplicate$ duplicate$ + duplicate$ + + }

% ( text -- number ) The first number in the text, cut to five digits, or 0.
FUNCTION {first.number}
{ or.nothing scan
  { next.char? digit? not both } 'skip$ while$
  #0
  { duplicate$ #9999 < digit? both } { times.ten digit.value + next.char? pop$ } while$
}

% ( text -- flag )
FUNCTION {starts.with.digit?} { or.nothing scan next.char? digit? both }

INTEGERS { index }

% ( number -- name ) "" if there is no such month.
FUNCTION {name.of.month}
{ 'index :=
  ""
  index #1  = { pop$ <jan> } 'skip$ if$
  index #2  = { pop$ <feb> } 'skip$ if$
  index #3  = { pop$ <mar> } 'skip$ if$
  index #4  = { pop$ <apr> } 'skip$ if$
  index #5  = { pop$ <may> } 'skip$ if$
  index #6  = { pop$ <jun> } 'skip$ if$
  index #7  = { pop$ <jul> } 'skip$ if$
  index #8  = { pop$ <aug> } 'skip$ if$
  index #9  = { pop$ <sep> } 'skip$ if$
  index #10 = { pop$ <oct> } 'skip$ if$
  index #11 = { pop$ <nov> } 'skip$ if$
  index #12 = { pop$ <dec> } 'skip$ if$
}

STRINGS { word }
INTEGERS { candidate }

% ( list -- number ) The position in "jan feb ..." of the first three letters of word, or 0.
FUNCTION {position.of.word}
{ 'scanned := word lower.case #1 #3 substring$ 'char := #0 'candidate := #1 'cursor :=
  { scanned cursor #3 substring$ duplicate$ char = swap$ "" = either not }
    { candidate #1 + 'candidate := cursor #4 + 'cursor := }
  while$
  scanned cursor #1 substring$ "" = { #0 } { candidate #1 + } if$
}

% The number of the month that the field names, as in "June" or "10~June", or 0.
FUNCTION {read.month}
{ month purify$ scan
  { next.char? digit? char " " = either both } 'skip$ while$
  scanned cursor global.max$ substring$ 'word :=
  "jan feb mar apr may jun jul aug sep oct nov dec" position.of.word
%if translated
  #0 'candidate :=
  { candidate #1 + 'candidate := candidate #13 < }
    { word candidate name.of.month purify$ starts.with? { pop$ candidate } 'skip$ if$ }
  while$
%end
}

FUNCTION {named.month} { month given? 'read.month { #0 } if$ }
%if apa or sort=oldest or sort=newest

FUNCTION {in.press?} { pubstate lower.case duplicate$ "inpress" = swap$ "forthcoming" = either }
%end
%if apa
FUNCTION {stated.year}
{ known.year duplicate$ empty$ { in.press? { pop$ <in.press> } 'skip$ if$ } 'skip$ if$ }

% The year in which a republished work first appeared, or "".
FUNCTION {original.year}
{ origyear origdate otherwise
  duplicate$ #5 #1 substring$ "-" = { #1 #4 substring$ } 'skip$ if$
}
%end
%if apa or sort=oldest or sort=newest

% ( -- number ) A year such as "in press" is later than all others. No date is 0.
FUNCTION {year.number}
{ year first.number
  duplicate$ #0 = { known.year given? in.press? either } { #0 } if$
    { pop$ #99999 }
    'skip$
  if$
}

FUNCTION {month.number} { named.month duplicate$ #0 > 'skip$ { pop$ month first.number } if$ }

% Without a field of its own, the day may be part of the month.
FUNCTION {day.number} { day named.month #0 > 'month { "" } if$ otherwise first.number }
%end
%if apa

% Whether APA gives the month and the day of such a work, and not only its year.
FUNCTION {dated.by.day?}
{ "online" is? "electronic" is? either "www" is? either "booklet" is? either
  "unpublished" is? "misc" is? either eventtitle given? both either
  entrysubtype lower.case duplicate$ "magazine" = swap$ "newspaper" = either either
  "inproceedings" is? "conference" is? either
  editor volume otherwise number otherwise pages otherwise empty$ both either
}
%end
%if apa or translated

% ( edition -- number ) 2 for "2", "2nd", "Second" and "2nd ed.", but 0 for "2nd revised".
% The longest word that it knows is "seventh", so it does not take "sixteenth" for "sixth".
FUNCTION {edition.number}
{ lower.case duplicate$ 'word := scan
  { next.char? char " " = char "~" = either not both } 'skip$ while$
  char "" = #1 peek "e" = #2 peek "d" = both either
    { word starts.with.digit?
        { word first.number duplicate$ #200 < 'skip$ { pop$ #0 } if$ }
        { cursor #8 > { #0 } { "fir sec thi fou fif six sev eig nin ten" position.of.word } if$ }
      if$
    }
    { #0 }
  if$
}
%end
%end
