% The list itself: read the entries, put them in order, label them and write them.

READ
%if sorted

%if alpha
FUNCTION {key.for.list} { label.key author.year.title then.by sort.by }
%else
FUNCTION {key.for.list} { author.year.title sort.by }
%end

ITERATE {key.for.list}
SORT
%end

FUNCTION {count.entry}
{ entry.count #1 + 'entry.count :=
%if not numeric
  entry.count 'position :=
%end
}

ITERATE {count.entry}
%if not numeric

% Bring each family together, rank its members, and put them back in their places.

STRINGS { previous.family }
INTEGERS { previous.rank }

% The addition gives every position as many digits.
FUNCTION {position.key}    { position #100000000 + int.to.str$ }
FUNCTION {key.by.position} { position.key sort.by }

% The family is cut to leave room in the key for the position.
FUNCTION {key.by.family}
{ family.key #1 entry.max$ #20 - substring$ 'family :=
  family "|" * position.key * sort.by
}

FUNCTION {rank.in.family}
{ family previous.family = { previous.rank #1 + } { #1 } if$ 'rank :=
  family 'previous.family :=
  rank 'previous.rank :=
}

FUNCTION {forget.rank} { #0 'previous.rank := }

% This runs backwards, so the first of a family is alone unless a second was just seen.
FUNCTION {unrank.if.alone}
{ rank #1 = previous.rank #2 = not both
  rank 'previous.rank :=
    { #0 'rank := }
    'skip$
  if$
}

ITERATE {key.by.family}
SORT
ITERATE {rank.in.family}
EXECUTE {forget.rank}
REVERSE {unrank.if.alone}
ITERATE {key.by.position}
SORT
%end
%if alpha

REVERSE {measure.label}
%end

FUNCTION {open.list}
{
%if alpha
  plus.needed { plus.definition write.line } 'skip$ if$
%end
  preamble$ given? { preamble$ write.line } 'skip$ if$
  "\begin{thebibliography}{" widest.label * "}" * write.line
%if web
  % What hyperref, url and natbib define, for documents that load none of them.
  "\providecommand{\href}[2]{#2}" write.line
  "\providecommand{\url}{\begingroup\catcode`\%=12 \catcode`\#=12 \bibrawurl}" write.line
  "\providecommand{\bibrawurl}[1]{\endgroup\texttt{\detokenize{#1}}}" write.line
%if authoryear
  "\providecommand{\natexlab}[1]{#1}" write.line
%else
  "\providecommand{\bibcitation}[3]{}" write.line
%end
%end
}

FUNCTION {write.entry}
{ newline$
  "\bibitem" item.label "[" "]" wrap * "{" * cite$ * "}" * write.line
%if web and not authoryear
  % sphinx-bst reads from this what a textual citation says. LaTeX prints nothing for it.
  "\bibcitation{" short.citation * "}{" * long.citation * "}{" * citation.year * "}" * write.line
%end
  opening 'pause :=
  "" 'full.stop :=
  call.type$
%if web
  say.links
%end
  full.stop write.line
}

FUNCTION {close.list} { newline$ "\end{thebibliography}" write.line }

EXECUTE {open.list}
ITERATE {write.entry}
EXECUTE {close.list}
