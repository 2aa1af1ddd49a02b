% The list itself: read the entries, put them in order, label them and write them.

READ

FUNCTION {count.entry}
{ entry.count #1 + 'entry.count :=
%if not numeric
  entry.count 'position :=
%end
}

ITERATE {count.entry}
%if sorted or alpha

% The order of the finished list.
%if sorted
%if alpha
FUNCTION {list.key} { label.key author.year.title then.by }
%else
FUNCTION {list.key} { author.year.title }
%end
%else
FUNCTION {list.key} { position #100000000 + int.to.str$ }
%end
%end
%if not numeric

% Bring each family together, and rank its members.

STRINGS { previous.family }
INTEGERS { previous.rank }

FUNCTION {key.by.family}
{ family.key fit.to.key 'family :=
%if web
  family list.key then.by fit.to.key 'sort.key$ :=
%else
  list.key fit.to.key 'sort.key$ :=
%end
}

FUNCTION {rank.in.family}
{ family previous.family = { previous.rank #1 + } { #1 } if$ 'rank :=
  family 'previous.family :=
  rank 'previous.rank :=
}

% This runs backwards, so an entry is alone unless one of rank 2 was just seen.
FUNCTION {unrank.if.alone}
{ rank #1 = previous.rank #2 = not both
  rank 'previous.rank :=
  { #0 'rank := } 'skip$ if$
}

FUNCTION {forget.rank} { #0 'previous.rank := }

ITERATE {key.by.family}
SORT
ITERATE {rank.in.family}
EXECUTE {forget.rank}
REVERSE {unrank.if.alone}
%end
%if numeric and sorted or web and not numeric

FUNCTION {key.by.list} { list.key fit.to.key 'sort.key$ := }

ITERATE {key.by.list}
SORT
%end
%if alpha

REVERSE {measure.label}
%end

FUNCTION {open.list}
%if alpha
{ plus.needed
%if web
    { "\providecommand{\etalchar}[1]{$^{#1}$}" write.line }
%else
    { "\newcommand{\etalchar}[1]{$^{#1}$}" write.line }
%end
    'skip$
  if$
  preamble$ given? { preamble$ write.line } 'skip$ if$
%else
{ preamble$ given? { preamble$ write.line } 'skip$ if$
%end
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
