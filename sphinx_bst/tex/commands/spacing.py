"""Spaces, boxes and rules. Their sizes are dropped, and only spaces and dashes are printed."""

from sphinx_bst.core.document import LineBreak, plain_text
from sphinx_bst.tex.inlines import TIE
from sphinx_bst.tex.meanings import Command, Commands, Symbol
from sphinx_bst.tex.quantities import (
    POINT,
    next_significant,
    read_dimension,
    read_glue,
    read_keyword,
    read_number,
)
from sphinx_bst.tex.typesetter import Typesetter

_BREAKABLE = (r"\ ", r"\newblock", r"\quad", r"\qquad", r"\enskip", r"\hfill", r"\hfil", r"\;")
_UNBREAKABLE = ("~", r"\nobreakspace", r"\enspace", r"\:", r"\>")
#: A horizontal rule, which styles print for the authors of the previous entry.
RULE = "———"
_NARROWEST_SPACE = 1.5 * POINT
_SHORTEST_RULE = 7.5 * POINT

COMMANDS = Commands({r"\hrulefill": Symbol(RULE)})
COMMANDS.update(dict.fromkeys(_BREAKABLE, Symbol(" ")))
COMMANDS.update(dict.fromkeys(_UNBREAKABLE, Symbol(TIE)))


@COMMANDS.command(r"\,", r"\thinspace")
def thinspace(tex: Typesetter) -> None:
    r"""Print a no-break space, except after ``\bysame``, where it would be too wide."""
    last_spans = tex.page.spans[-len(RULE) :]
    if not plain_text(leaf for _, leaf in last_spans).endswith(RULE):
        tex.put(TIE)


@COMMANDS.command(r"\hskip", r"\mskip")
def hskip(tex: Typesetter) -> None:
    if read_glue(tex) > 0:
        tex.put(" ")


@COMMANDS.command(r"\kern", r"\mkern")
def kern(tex: Typesetter) -> None:
    if read_dimension(tex) > _NARROWEST_SPACE:
        tex.put(TIE)


@COMMANDS.command(r"\vskip")
def vskip(tex: Typesetter) -> None:
    read_glue(tex)
    tex.page.end_paragraph()


@COMMANDS.command(r"\raise", r"\lower", r"\moveleft", r"\moveright")
def move_box(tex: Typesetter) -> None:
    read_dimension(tex)


@COMMANDS.command(r"\penalty")
def penalty(tex: Typesetter) -> None:
    read_number(tex)


@COMMANDS.command(r"\hbox", r"\vbox", r"\vtop")
def box(tex: Typesetter) -> None:
    """Skip the size of the box. Its content is then read as an ordinary group."""
    if read_keyword(tex, "to") or read_keyword(tex, "spread"):
        read_dimension(tex)


@COMMANDS.command(r"\setbox")
def setbox(tex: Typesetter) -> None:
    """Skip the assignment and the box. Styles fill a box only to measure it."""
    read_number(tex)
    read_keyword(tex, "=")
    if tex.next_expanded() in (r"\hbox", r"\vbox", r"\vtop"):
        box(tex)
        tex.argument()


def _rule_width(tex: Typesetter) -> int:
    sizes = {}
    while key := next((k for k in ("width", "height", "depth") if read_keyword(tex, k)), None):
        sizes[key] = read_dimension(tex)
    return sizes.get("width", 0)


@COMMANDS.command(r"\vrule")
def vrule(tex: Typesetter) -> None:
    if _rule_width(tex) > _SHORTEST_RULE:
        tex.put(RULE)


@COMMANDS.command(r"\hrule")
def hrule(tex: Typesetter) -> None:
    _rule_width(tex)
    tex.page.end_paragraph()


@COMMANDS.command(r"\leaders", r"\cleaders", r"\xleaders")
def leaders(tex: Typesetter) -> None:
    if tex.next_expanded() in (r"\hrule", r"\vrule"):
        _rule_width(tex)
        tex.put(RULE)
        if tex.next_expanded() == r"\hskip":
            read_glue(tex)


COMMANDS[r"\unskip"] = Command(lambda tex: tex.unskip())


@COMMANDS.command(r"\ignorespaces")
def ignorespaces(tex: Typesetter) -> None:
    tex.put_back(next_significant(tex))


@COMMANDS.command(r"\xspace")
def xspace(tex: Typesetter) -> None:
    token = tex.next()
    tex.put_back(token)
    if token and (token[0].isalnum() or token[0] in "($"):
        tex.put(" ")


COMMANDS[r"\newline"] = Command(lambda tex: tex.put(LineBreak()))


@COMMANDS.command("\\\\")
def line_break(tex: Typesetter) -> None:
    tex.accept("*")
    tex.optional_argument()
    tex.put(LineBreak())
