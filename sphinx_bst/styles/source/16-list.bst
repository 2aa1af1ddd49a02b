% The main program: read the entries, sort them, label them and write them.

READ
%if not sort=cited

%if sort=label
FUNCTION {key.for.list} { label.key entry.key then.by sort.by }
%else
FUNCTION {key.for.list} { entry.key sort.by }
%end

ITERATE {key.for.list}
SORT
%end

FUNCTION {count.entry}
{ entry.count #1 + 'entry.count :=
%if label=alpha or label=author-year
  entry.count 'position :=
%end
}

ITERATE {count.entry}
%if apa and label=author-year

% Make the names in citations unambiguous. Each step sorts similar entries next to each other, and
% then compares every entry with its neighbour, first forwards and then backwards.

STRINGS { previous.surname previous.key }
INTEGERS { previous.result }

FUNCTION {forget.neighbour} { "" 'previous.surname := "" 'previous.key := #0 'previous.result := }

% ( pattern -- key )
FUNCTION {first.author}
{ lead.names duplicate$ given? { swap$ #1 swap$ format.name$ sortable } { pop$ pop$ "" } if$ }

FUNCTION {first.surname}       { "{vv{ } }{ll{ }}" first.author }
FUNCTION {key.by.first.author} { "{vv{ } }{ll{ }}{  f{ }}" first.author sort.by }

% "A. Uhl" and "B. Uhl", in whatever year.
FUNCTION {compare.initials}
{ first.surname duplicate$ previous.surname =
  sort.key$ previous.key = not previous.result either both
  needs.initials either 'needs.initials :=
  'previous.surname :=
  sort.key$ 'previous.key :=
  needs.initials 'previous.result :=
}

% The year and the first author, and then the other surnames. A "|" follows each name.
FUNCTION {key.by.surnames}
{ lead.names take.names #1 'person :=
  headcount #2 >
    { citation.year sortable sort.key$ then.by "|" *
      'next.person? { others? 'skip$ { surname this.name sortable * "|" * } if$ } while$
    }
    { "" }
  if$
  sort.by
}

% How many names, from the first, this entry has in common with its neighbour.
FUNCTION {shared.names}
{ sort.key$ scan
  #0
  { next.char? char previous.key cursor #1 substring$ = both } { char "|" = + } while$
}

% Two citations that would both read "Nye et al., 2000" go on to the first name that differs.
FUNCTION {compare.surnames}
{ sort.key$ previous.key = 'previous.result { shared.names #1 + } if$
  duplicate$ names.needed > { 'names.needed := } 'pop$ if$
  sort.key$ 'previous.key :=
  names.needed 'previous.result :=
}

FUNCTION {finish.initials} { compare.initials key.by.surnames }

ITERATE {key.by.first.author}
SORT
ITERATE {compare.initials}
EXECUTE {forget.neighbour}
REVERSE {finish.initials}
EXECUTE {forget.neighbour}
SORT
ITERATE {compare.surnames}
EXECUTE {forget.neighbour}
REVERSE {compare.surnames}
%end
%if label=alpha or label=author-year

% Sort the entries with the same label next to each other, number them, and restore the order.

STRINGS { previous.label }
INTEGERS { previous.rank }

% The addition gives all positions the same number of digits.
FUNCTION {position.key}    { position #100000000 + int.to.str$ }
FUNCTION {key.by.position} { position.key sort.by }

% The label is shortened, to leave room in the key for the position.
FUNCTION {key.by.label}
{ base.label.key #1 entry.max$ #20 - substring$ 'base.label :=
  base.label "|" * position.key * sort.by
}

FUNCTION {assign.rank}
{ base.label previous.label = { previous.rank #1 + } { #1 } if$ 'rank :=
  base.label 'previous.label :=
  rank 'previous.rank :=
}

FUNCTION {forget.rank} { #0 'previous.rank := }

% This runs backwards. An entry of rank 1 is alone unless the previous entry had rank 2.
FUNCTION {finish.rank}
{ rank #1 = previous.rank #2 = not both
  rank 'previous.rank :=
    { #0 'rank := }
    'skip$
  if$
  key.by.position
}

ITERATE {key.by.label}
SORT
ITERATE {assign.rank}
EXECUTE {forget.rank}
REVERSE {finish.rank}
SORT
%end
%if label=alpha or label=key

REVERSE {measure.label}
%end

FUNCTION {open.list}
{
%if label=alpha
  plus.needed { plus.definition write.line } 'skip$ if$
%end
  preamble$ given? { preamble$ write.line } 'skip$ if$
  "\begin{thebibliography}{" widest.label * "}" * write.line
%if web
  % Definitions for LaTeX documents that do not load hyperref, url or natbib.
  "\providecommand{\href}[2]{#2}" write.line
  "\providecommand{\url}{\begingroup\catcode`\%=12 \catcode`\#=12 \bibrawurl}" write.line
  "\providecommand{\bibrawurl}[1]{\endgroup\texttt{\detokenize{#1}}}" write.line
%if label=author-year
  "\providecommand{\natexlab}[1]{#1}" write.line
%else
  "\providecommand{\bibcitation}[3]{}" write.line
%end
%end
}

FUNCTION {write.entry}
{ newline$
  "\bibitem" item.label "[" "]" wrap * "{" * cite$ * "}" * write.line
%if web and not label=author-year
  % This gives sphinx-bst the authors and the year for textual citations. LaTeX ignores it.
  "\bibcitation{" short.citation * "}{" * long.citation * "}{" * citation.year * "}" * write.line
%end
  opening 'pause :=
  "" 'full.stop :=
%if web
  read.links
%end
  call.type$
%if web
  say.links
%end
%if links
  full.stop named.links * write.line
%else
  full.stop write.line
%end
}

FUNCTION {close.list} { newline$ "\end{thebibliography}" write.line }

EXECUTE {open.list}
ITERATE {write.entry}
EXECUTE {close.list}
