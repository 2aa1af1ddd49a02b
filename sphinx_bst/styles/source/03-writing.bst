% An entry consists of blocks, a block of sentences, and a sentence of phrases with commas between
% them. Punctuation is written only when the next phrase comes, so a missing field leaves none.

INTEGERS { pause }      % the punctuation to write before the next phrase
STRINGS { full.stop }   % ".", or "" if the last phrase already ends in ".", "?" or "!"

FUNCTION {comma}    { #1 }
FUNCTION {sentence} { #2 }
FUNCTION {block}    { #3 }
FUNCTION {opening}  { #4 }

FUNCTION {mid.sentence?} { pause comma = }

% ( pause -- ) Request a pause. If several are requested in a row, the strongest is written.
FUNCTION {break} { duplicate$ pause > { 'pause := } 'pop$ if$ }

% ( flag pause -- )
FUNCTION {break.if} { swap$ 'break 'pop$ if$ }

FUNCTION {write.line} { write$ newline$ }

FUNCTION {write.pause}
{ pause comma    = { ", " write$ } 'skip$ if$
  pause sentence = { full.stop " " * write$ } 'skip$ if$
  pause block    = { full.stop write.line "\newblock " write$ } 'skip$ if$
}

% ( phrase -- ) Write the pending pause and the phrase, unless the phrase is empty.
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

% ( flag message -- ) The entry's key is appended to the message.
FUNCTION {warn.if} { swap$ { cite$ * warning$ } 'pop$ if$ }

%if hide
STRINGS { field.name }

% ( name -- flag ) Whether the field is hidden. Of "author and editor", the first counts.
FUNCTION {hidden?}
{ 'field.name :=
  #0
  <hidden.tests>
  #0 >
}

FUNCTION {warn.empty} { duplicate$ hidden? 'pop$ { "empty " " in " wrap cite$ * warning$ } if$ }
%else
FUNCTION {warn.empty} { "empty " " in " wrap cite$ * warning$ }
%end

% ( phrase name -- phrase ) Warn if the phrase is empty.
FUNCTION {required} { swap$ duplicate$ given? { swap$ pop$ } { swap$ warn.empty } if$ }

% Three kinds of minor problem. BibTeX's standard styles warn of them all.
%   ( flag message -- )         conflict.if   fields that do not go together
%   ( phrase name -- phrase )   expected      a detail that helps to find the work
%   ( phrase name -- phrase )   customary     a detail that modern databases often omit
%if web
% A warning fails a strict build, so warn only if a reader may be unable to find the work.
FUNCTION {findable?}
{ doi given? url given? + eprint given? + pubmed given? + pmid given? + pmcid given? + note given? +
%if links
  <link.tests>
%end
  #0 >
}

FUNCTION {conflict.if} { pop$ pop$ }
FUNCTION {expected}    { findable? 'pop$ 'required if$ }
FUNCTION {customary}   { pop$ }
%else
FUNCTION {conflict.if} { warn.if }
FUNCTION {expected}    { required }
FUNCTION {customary}   { required }
%end
