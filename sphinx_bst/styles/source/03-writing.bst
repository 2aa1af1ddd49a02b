% An entry is a series of phrases. Commas part the phrases of a sentence, and sentences gather in
% blocks. Punctuation is written only when the next phrase comes, so a missing field leaves none.

INTEGERS { pause }      % what is due before the next phrase
STRINGS { full.stop }   % "." unless the last phrase ended in a stop of its own

FUNCTION {comma}    { #1 }
FUNCTION {sentence} { #2 }
FUNCTION {block}    { #3 }
FUNCTION {opening}  { #4 }

FUNCTION {mid.sentence?} { pause comma = }

% ( pause -- ) Of several pauses in a row, the longest counts.
FUNCTION {break} { duplicate$ pause > { 'pause := } 'pop$ if$ }

% ( flag pause -- )
FUNCTION {break.if} { swap$ 'break 'pop$ if$ }

FUNCTION {write.line} { write$ newline$ }

FUNCTION {write.pause}
{ pause comma    = { ", " write$ } 'skip$ if$
  pause sentence = { full.stop " " * write$ } 'skip$ if$
  pause block    = { full.stop write.line "\newblock " write$ } 'skip$ if$
}

% ( phrase -- )
FUNCTION {say}
{ duplicate$ given?
    { write.pause
      duplicate$ duplicate$ add.period$ = { "" } { "." } if$ 'full.stop :=
      write$
      comma 'pause :=
    }
    'pop$
  if$
}

% ( phrase -- )
FUNCTION {say.block} { block break say block break }

% ( flag message -- ) The message is completed by the entry's key.
FUNCTION {warn.if} { swap$ { cite$ * warning$ } 'pop$ if$ }

% ( phrase name -- phrase )
FUNCTION {required}
{ swap$ duplicate$ given?
    { swap$ pop$ }
    { swap$ "empty " " in " wrap cite$ * warning$ }
  if$
}

% Three degrees of fault, which the classic styles treat alike:
%   ( flag message -- )         quibble.if   fields that do not go together
%   ( phrase name -- phrase )   expected     a detail that helps to find the work
%   ( phrase name -- phrase )   customary    a detail that modern databases often leave out
%if web
% A warning fails a strict build, so give one only if the reader lacks something.
FUNCTION {quibble.if} { pop$ pop$ }
FUNCTION {findable?}  { doi url otherwise eprint otherwise pubmed otherwise note otherwise given? }
FUNCTION {expected}   { findable? 'pop$ 'required if$ }
FUNCTION {customary}  { pop$ }
%else
FUNCTION {quibble.if} { warn.if }
FUNCTION {expected}   { required }
FUNCTION {customary}  { required }
%end
