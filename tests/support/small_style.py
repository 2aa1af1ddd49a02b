"""A small style in the manner of the standard ones, and invented entries for it."""

STYLE = r"""% A style for tests.
ENTRY { author title year note } {} { label }
STRINGS { s }

FUNCTION {output}
{ 's :=
  s empty$
    'skip$
    { ", " * write$ s }
  if$
}

% The title in italics.
FUNCTION {format.title}
{ title empty$
    { "" }
    { "{\em " title "t" change.case$ * "}" * }
  if$
}

FUNCTION {format.date}
{ year empty$ { "n.d." } { "(" year * ")" * } if$ }

FUNCTION {shout} { "u" change.case$ }

FUNCTION {begin.entry}
{ "\bibitem[" label * "]{" * cite$ * "}" * write$ newline$ }

FUNCTION {book}
{ begin.entry
  author empty$ { "Anon" } { author #1 "{ll}, {f.}" format.name$ } if$
  format.title output
  format.date output
  add.period$ write$ newline$
}

FUNCTION {default.type} { book }

READ

FUNCTION {make.label}
{ cite$ #1 #3 substring$ shout 'label := }

ITERATE {make.label}
ITERATE {call.type$}
"""

DATABASE = """\
@book{reed, author = {Noor Reed}, title = {Salt Marshes}, year = 2011}
@book{quill, author = {Ada Quill}, title = {Ebb}, note = {Second}}
"""


def line_of(text, style=STYLE):
    """Return the number of the first line that has `text`."""
    return style[: style.index(text)].count("\n") + 1
