%if apa
% ( field -- text ) With a capital letter at the start.
FUNCTION {capitalised}
{ or.nothing duplicate$ #1 #1 substring$ purify$ duplicate$ given?
    { "u" change.case$ swap$ #2 global.max$ substring$ * }
    'pop$
  if$
}

%if title-case=keep
FUNCTION {apa.case} { or.nothing }
%else
% APA's sentence case. Unlike change.case$, it keeps words such as "DNA" and "PondKit", and the
% capital letter after a question mark or a full stop.

INTEGERS { depth at.start after.colon }

FUNCTION {separator?}
{ char " " = char "-" = either char "~" = either char "/" = either char "(" = either
  char "`" = either char quote$ = either depth #0 = both
}

% Whether word has no capital letter but its first. A single letter, as in "vitamin D", is a symbol.
FUNCTION {ordinary.word?}
{ word sentence.case word = word text.length$ #1 > word "A" = either word "a" = either both }

% ( text -- text ) Append word in the right case, and start a new one.
FUNCTION {add.word}
{ word "" =
    'skip$
    { ordinary.word?
        { after.colon { word capitalised } { at.start 'word { word lower.case } if$ } if$ }
        'word
      if$
      *
      word #-1 #1 substring$ ":" = 'after.colon :=
      word add.period$ word = 'at.start :=
      "" 'word :=
    }
  if$
}

% ( field -- text )
FUNCTION {apa.case}
{ or.nothing scan
  "" 'word := #0 'depth := #1 'at.start := #0 'after.colon :=
  ""
  'next.char?
    { depth char "{" = + char "}" = - 'depth :=
      separator? { add.word char * } { word char * 'word := } if$
    }
  while$
  add.word
}
%end
%end
