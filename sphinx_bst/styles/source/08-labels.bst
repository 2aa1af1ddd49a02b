% Labels. Each kind of label defines item.label, the optional argument of \bibitem, and
% widest.label, by which LaTeX indents the bibliography.

INTEGERS { entry.count }

%if label=number
FUNCTION {item.label} { "" }

% All digits have the same width, so 100 is as wide as any number with three digits.
FUNCTION {widest.label}
{ entry.count #0 >
    { "1" entry.count int.to.str$ scan
      'next.char? { cursor #1 > { "0" * } 'skip$ if$ } while$
    }
    { "" }
  if$
}
%end
%if label=alpha or label=author-year
% The letter that makes a label unique, as in "2020a".
%if web
% After z come aa, ab and so on.
INTEGERS { rounds remainder }

FUNCTION {label.letter}
{ "" rank 'rounds :=
  { rounds #0 > }
    { rounds 'remainder := #0 'rounds :=
      { remainder #26 > } { remainder #26 - 'remainder := rounds #1 + 'rounds := } while$
      "a" chr.to.int$ remainder + #1 - int.to.chr$ swap$ *
    }
  while$
}
%else
% After z come the remaining ASCII characters and then nothing, as in the standard alpha.bst.
FUNCTION {label.letter}
{ "a" chr.to.int$ rank + #1 -
  duplicate$ #127 < rank #0 > both 'int.to.chr$ { pop$ "" } if$
}
%end
%end
%if label=alpha

INTEGERS { plus.needed }

FUNCTION {plus}     { #1 'plus.needed := "{\etalchar{+}}" }
FUNCTION {initials} { "{v{}}{l{}}" this.name }

% ( names -- text ) "Hal" for Hale, "HQ" for Hale and Quinn, "HQR+" for five or more.
FUNCTION {names.stem}
{ take.names
  ""
  { next.person? headcount #5 < person #4 < either both }
    { others? 'plus 'initials if$ * }
  while$
  headcount #4 > { plus * } 'skip$ if$
  duplicate$ text.length$ #2 < headcount #1 = both
    { pop$ people #1 "{ll}" format.name$ #3 text.prefix$ }
    'skip$
  if$
}

FUNCTION {label.stem}
{ lead.names given?
    { lead.names names.stem }
%if web
    { lead.words "The " drop.prefix purify$ #3 text.prefix$ }
%else
    { key lead.organization otherwise given?
        { key lead.organization "The " drop.prefix otherwise #3 text.prefix$ }
        { cite$ #1 #3 substring$ }
      if$
    }
%end
  if$
}

% ( count -- text ) The stem, and the last digits of the year.
FUNCTION {stem.with.digits}
{ year or.nothing purify$ swap$ #-1 swap$ substring$
  label.stem swap$ *
}

FUNCTION {item.label} { #2 stem.with.digits label.letter * }
FUNCTION {label.key}  { #4 stem.with.digits sortable }
%if web
% 1919 and 2019 have the same label, so they need letters too.
FUNCTION {base.label.key} { #2 stem.with.digits sortable }
%else
FUNCTION {base.label.key} { label.key }
%end

%if web
FUNCTION {plus.definition} { "\providecommand{\etalchar}[1]{$^{#1}$}" }
%else
FUNCTION {plus.definition} { "\newcommand{\etalchar}[1]{$^{#1}$}" }
%end
%end
%if label=key
% The braces prevent a parenthesis from being read as the start of a year, and a bracket as the end.
FUNCTION {item.label}
{ cite$ scan
  ""
  'next.char?
    { escaped.char char "(" = char "]" = either { "{" "}" wrap } 'skip$ if$ * }
  while$
  "{}" *
}
%end
%if label=alpha or label=key

STRINGS { widest.label }

FUNCTION {measure.label}
{ item.label
  duplicate$ width$ widest.label width$ > { 'widest.label := } 'pop$ if$
}
%end
%if label=author-year

%if apa
FUNCTION {dateless?} { year starts.with.digit? { #0 } { year first.number #0 = } if$ }

% "2020a", but "n.d.-a" and "in press-a".
FUNCTION {year.letter}
{ rank #0 >
    { label.letter dateless? { "-" prefixed } 'skip$ if$ "{\natexlab{" "}}" wrap }
    { "" }
  if$
}
%else
FUNCTION {year.letter} { label.letter "{\natexlab{" "}}" wrap }
%end

% The form that natbib reads. The braces protect any bracket or parenthesis in a name.
FUNCTION {item.label}
{ short.citation "{" "}" wrap
  citation.year year.letter * "(" ")" wrap *
  long.citation "{" "}" wrap *
}

FUNCTION {base.label.key} { short.citation sortable citation.year sortable then.by }
FUNCTION {widest.label}   { entry.count int.to.str$ }
%end
