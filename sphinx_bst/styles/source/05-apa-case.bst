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
STRINGS { bare.word }

% To test whether bare.word is one of several, write:  #0 "one" or.is "two" or.is
% ( flag text -- flag )
FUNCTION {or.is} { bare.word = + }

% The rules apply to English only. Without a field for its language, a work counts as English.
FUNCTION {english?}
{ langid given? hyphenation given? either language given? either
    { langid hyphenation otherwise language otherwise purify$ lower.case 'bare.word :=
      bare.word #1 #2 substring$ "en" =
      "" or.is "american" or.is "australian" or.is "british" or.is "canadian" or.is
      "newzealand" or.is "ukenglish" or.is "usenglish" or.is
    }
    { #1 }
  if$
}

% Whether word stays in lower case in title case. Many journals' names have foreign articles.
FUNCTION {minor.word?}
{ word purify$ 'bare.word :=
  word text.length$ #5 <
    { #0 "a" or.is "an" or.is "and" or.is "as" or.is "at" or.is "but" or.is "by" or.is "for" or.is
      "if" or.is "in" or.is "nor" or.is "of" or.is "off" or.is "on" or.is "or" or.is "per" or.is
      "so" or.is "the" or.is "to" or.is "up" or.is "via" or.is "yet" or.is
      "da" or.is "das" or.is "de" or.is "del" or.is "der" or.is "des" or.is "di" or.is "die" or.is
      "do" or.is "du" or.is "e" or.is "en" or.is "et" or.is "fur" or.is "für" or.is "la" or.is
      "le" or.is "les" or.is "und" or.is "van" or.is "y" or.is "zur" or.is
    }
    { #0 }
  if$
}

% Whether word has no capital letter but its first. A single letter, as in "vitamin D", is a symbol.
% The period stops change.case$ from remembering a final colon.
FUNCTION {ordinary.word?}
{ word "." * duplicate$ "t" change.case$ =
    { word text.length$ #1 > word "A" = + word "a" = + }
    { #0 }
  if$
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

% Whether word needs no closer look: it starts with a protected letter, or with a small one that
% nothing would make a capital.
FUNCTION {stays?}
{ word #1 #1 substring$ chr.to.int$ duplicate$ #123 =
    { pop$ word #2 #1 substring$ "\" = not }
    { duplicate$ #96 > swap$ #123 < both to.title.case after.colon + not both }
  if$
}

% ( text word -- text ) Append the word, which ends before char, in the right case.
FUNCTION {add.word}
{ duplicate$ "" =
    'pop$
    { 'word :=
      stays? 'word { ordinary.word? 'word.in.case 'word if$ } if$ *
      #-1 peek ":" = 'after.colon :=
      word add.period$ word = to.title.case not both 'at.start :=
    }
  if$
}

% ( word -- word ) Append the group that starts at char.
FUNCTION {add.group}
{ scanned cursor #1 'depth := cursor
  { depth }
    { #1 + duplicate$ scanned swap$ #1 substring$
      duplicate$ "{" =
        { pop$ depth #1 + 'depth := }
        { duplicate$ "}" = swap$ "" = + { depth #1 - 'depth := } 'skip$ if$ }
      if$
    }
  while$
  'cursor :=
  duplicate$ cursor swap$ - #1 + substring$ *
}

FUNCTION {separator?}
{ in.formula
    { #0 }
    { char " " =
        { #1 }
        { char "-" = char "~" = + char "/" = + char "(" = + char "`" = + char quote$ = + }
      if$
    }
  if$
}

% ( text -- text ) Unlike change.case$, this keeps words such as "DNA" and "PondKit", and the
% capital letter after a question mark or a full stop.
FUNCTION {change.words}
{ #0 'in.formula := #1 'at.start := #0 'after.colon :=
  "" swap$ scan.marks
  'next.mark?
    { separator?
        { add.word char * "" }
        { char "$" = { #-1 peek "\" = 'skip$ { in.formula not 'in.formula := } if$ } 'skip$ if$
          char "{" = 'add.group { char * } if$
        }
      if$
    }
  while$
  add.word
}

% ( field -- text )
FUNCTION {apa.sentence.case} { or.nothing #0 'to.title.case := english? 'change.words 'skip$ if$ }
FUNCTION {apa.title.case}    { or.nothing #1 'to.title.case := english? 'change.words 'skip$ if$ }
%end
%end
