%if sorted or alpha
% Sort keys. A wider gap sorts first, so gaps grow with what they part: one space for words,
% two for the parts of a name, three for names, and four for fields.

FUNCTION {sortable}  { or.nothing purify$ lower.case }
FUNCTION {then.by}   { swap$ "    " * swap$ * }
FUNCTION {sort.by}   { #1 entry.max$ substring$ 'sort.key$ := }
%end
%if sorted

%if short
FUNCTION {sorting.name} { "{vv{ } }{ll{ }}{  f{ }}{  jj{ }}" this.name }
%else
FUNCTION {sorting.name} { "{vv{ } }{ll{ }}{  ff{ }}{  jj{ }}" this.name }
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
    { lead.organization key otherwise given?
        { lead.organization "The " drop.prefix key otherwise sortable }
        'anonymous.key
      if$
    }
  if$
}

FUNCTION {author.year.title} { lead.key year sortable then.by title.key then.by }
%end
