%if sorted
% Sort keys. A wider gap sorts first, so gaps grow with what they part: one space for words,
% two for the parts of a name, three for names, and four for fields.

%end
%if sorted or alpha
FUNCTION {sortable}   { "" otherwise purify$ lower.case }
FUNCTION {then.by}    { swap$ "    " * swap$ * }
FUNCTION {fit.to.key} { #1 entry.max$ substring$ }
%end
%if sorted

% ( names -- key )
FUNCTION {names.key}
{ take.names
  ""
  'next.person?
    { person #1 > { "   " * } 'skip$ if$
      ends.in.others?
        { "et al" }
%if short
        { "{vv{ } }{ll{ }}{  f{ }}{  jj{ }}" this.name sortable }
%else
        { "{vv{ } }{ll{ }}{  ff{ }}{  jj{ }}" this.name sortable }
%end
      if$
      *
    }
  while$
}

FUNCTION {title.key}
{ title "" otherwise "The " drop.prefix "An " drop.prefix "A " drop.prefix sortable }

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
