%if apa
% The capital letters in titles. APA uses title case for the name of a journal and for a title in a
% citation, and sentence case for all other titles.

% ( field -- text ) With a capital letter at the start.
FUNCTION {capitalised}
{ or.nothing duplicate$ #1 #1 substring$ purify$ duplicate$ given?
    { "u" change.case$ swap$ #2 global.max$ substring$ * }
    'pop$
  if$
}

%if title-case=keep
FUNCTION {apa.sentence.case} { or.nothing }
FUNCTION {apa.title.case}    { or.nothing }
%else
INTEGERS { depth in.formula at.start after.colon to.title.case }
STRINGS { spaced.word }

% ( list -- flag ) Whether word is one of the words in the list, in which spaces separate them.
FUNCTION {has.word?}
{ " " word purify$ * " " * 'spaced.word :=
  " " " " wrap
  { duplicate$ "" = not { duplicate$ spaced.word starts.with? not } { #0 } if$ }
    { #2 global.max$ substring$ }
  while$
  "" = not
}

% The rules apply to English only. Without a field for its language, a work counts as English.
FUNCTION {english?}
{ langid language otherwise "en" otherwise lower.case 'word :=
  word "en" starts.with?
    { #1 }
    { "american australian british canadian newzealand ukenglish usenglish" has.word? }
  if$
}

% Whether word stays in lower case in title case. Many journals' names have foreign articles.
FUNCTION {minor.word?}
{ word text.length$ #5 <
    { "a an and as at but by for if in nor of off on or per so the to up via yet" has.word?
      "da das de del der des di die do du e en et fur für la le les und van y zur"
      has.word? either
    }
    { #0 }
  if$
}

% Whether word has no capital letter but its first. A single letter, as in "vitamin D", is a symbol.
FUNCTION {ordinary.word?}
{ word sentence.case word =
  word text.length$ #1 > word "A" = either word "a" = either both
}

% A name that starts in lower case on purpose, as "npj Pond Science" does, has other capitals.
FUNCTION {needs.capital?} { at.start { scanned lower.case scanned = } { minor.word? not } if$ }

FUNCTION {word.in.case}
{ after.colon
    { word capitalised }
    { to.title.case
        { needs.capital? { word capitalised } 'word if$ }
        { at.start 'word { word lower.case } if$ }
      if$
    }
  if$
}

% ( text -- text ) Append word in the right case, and start a new one.
FUNCTION {add.word}
{ word "" =
    'skip$
    { ordinary.word? 'word.in.case 'word if$ *
      word #-1 #1 substring$ ":" = 'after.colon :=
      word add.period$ word = to.title.case not both 'at.start :=
      "" 'word :=
    }
  if$
}

FUNCTION {separator?}
{ char " " = char "-" = either char "~" = either char "/" = either char "(" = either
  char "`" = either char quote$ = either depth in.formula + #0 = both
}

% ( text -- text ) Unlike change.case$, this keeps words such as "DNA" and "PondKit", and the
% capital letter after a question mark or a full stop.
FUNCTION {change.words}
{ scan
  "" 'word := #0 'depth := #0 'in.formula := #1 'at.start := #0 'after.colon :=
  ""
  'next.char?
    { depth char "{" = + char "}" = - 'depth :=
      char "$" = #-1 peek "\" = not both { in.formula not 'in.formula := } 'skip$ if$
      separator? { add.word char * } { word char * 'word := } if$
    }
  while$
  add.word
}

% ( field -- text )
FUNCTION {apa.sentence.case} { or.nothing #0 'to.title.case := english? 'change.words 'skip$ if$ }
FUNCTION {apa.title.case}    { or.nothing #1 'to.title.case := english? 'change.words 'skip$ if$ }
%end
%end
