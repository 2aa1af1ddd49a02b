% The parts of phrases: dates, pages and cross-references.

FUNCTION {child?}          { crossref missing$ not }
FUNCTION {parent.citation} { "\cite{" crossref * "}" * }

% The parts of the date that is being printed.
STRINGS { year.text month.text day.text }

%if translated
% An English name, as in month = {March}, is translated too.
FUNCTION {month.name}
{ month or.nothing
  duplicate$ duplicate$ purify$ = month or.nothing text.length$ #10 < both
  month first.number #0 = both named.month #0 > both
    { pop$ named.month name.of.month }
    'skip$
  if$
}
%else
FUNCTION {month.name} { month or.nothing }
%end

% ( field -- text ) A single hyphen becomes an en dash.
FUNCTION {with.dashes}
{ or.nothing scan.marks
  'next.mark?
    { char "-" =
        { #-1 peek "-" = #1 peek "-" = either { "-" } { "--" } if$ }
        'char
      if$
      *
    }
  while$
}

FUNCTION {page.range} { pages with.dashes }

% ( field -- flag ) Whether it gives a range or a list of numbers.
FUNCTION {several?}
{ scan.marks
  { next.mark? char "-" = char "," = + char "+" = + not both } 'skip$ while$
  pop$ char " " = not
}
%if web

% The role of editors who are no editors, such as "director" or "compilers", or "".
FUNCTION {other.role}
{ editortype lower.case
  duplicate$ "editor" = { pop$ "" } { headcount #1 > { "s" suffixed } 'skip$ if$ } if$
}
%end
