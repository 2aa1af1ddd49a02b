%if not sort=cited or label=alpha or label=author-year
% Sort keys. A space sorts before any letter, so larger units are separated by more spaces: one
% between words, two between the parts of a name, three between names, and four between fields.

FUNCTION {sortable}  { or.nothing purify$ lower.case }
FUNCTION {then.by}   { swap$ "    " * swap$ * }
FUNCTION {sort.by}   { #1 entry.max$ substring$ 'sort.key$ := }
%end
%if not sort=cited

%if names=full
FUNCTION {sorting.name} { "{vv{ } }{ll{ }}{  ff{ }}{  jj{ }}" this.name }
%else
FUNCTION {sorting.name} { "{vv{ } }{ll{ }}{  f{ }}{  jj{ }}" this.name }
%end

% ( names -- key )
FUNCTION {names.key}
{ take.names
  ""
  'next.person?
    { person #1 > { "   " * } 'skip$ if$
      ends.in.others? { "et al" } { sorting.name sortable } if$ *
    }
  while$
}

FUNCTION {title.key}
{ title or.nothing "The " drop.prefix "An " drop.prefix "A " drop.prefix sortable }

%if web
FUNCTION {anonymous.key} { title.key }
%else
FUNCTION {anonymous.key}
{ "author or key"
  book?             { pop$ "author, editor, or key" } 'skip$ if$
  "manual" is?      { pop$ "author, organization, or key" } 'skip$ if$
  "proceedings" is? { pop$ "editor, organization, or key" } 'skip$ if$
  "to sort, need " " in " wrap cite$ * warning$
  ""
}
%end

FUNCTION {lead.key}
{ lead.names given?
    { lead.names names.key }
%if apa
    { title given? 'title.key { key sortable } if$ }
%else
    { lead.organization key otherwise given?
        { lead.organization "The " drop.prefix key otherwise sortable }
        'anonymous.key
      if$
    }
%end
  if$
}
%if apa or sort=oldest or sort=newest

% ( number -- key ) Six digits, whatever the number.
%if sort=newest
FUNCTION {number.key} { #200000 swap$ - int.to.str$ }
%else
FUNCTION {number.key} { #100000 + int.to.str$ }
%end

FUNCTION {date.key} { year.number number.key month.number number.key * day.number number.key * }
%end

%if sort=oldest or sort=newest
% Entries without a date come last in both directions.
FUNCTION {entry.key}
{ year.number #0 = int.to.str$ date.key * lead.key then.by title.key then.by }
%else
%if apa
FUNCTION {entry.key}
{ lead.key
  month given? day given? either 'dated.by.day? { #0 } if$
    'date.key
    { year.number number.key #0 number.key duplicate$ * * }
  if$
  then.by
  title.key then.by
}
%else
FUNCTION {entry.key} { lead.key year sortable then.by title.key then.by }
%end
%end
%end
