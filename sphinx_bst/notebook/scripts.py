"""Writing subscripts and superscripts as formulas.

Markdown has only ``<sub>`` and ``<sup>`` for them, which nbconvert drops on the way to PDF, so
that 10³ would become 103. Every notebook viewer supports formulas.
"""

import re
from dataclasses import replace

from sphinx_bst.core.document import Font, Inline, Inlines, Link, Math, Reference, Styled

_MARKS = {Font.SUBSCRIPT: "_", Font.SUPERSCRIPT: "^"}
_NUMBER = re.compile(r"[0-9+−,.()]+")
_HARMLESS_TEXT = re.compile(r"(?:[^\W_]|[ +,.:;()/–-])+")


def scripts_as_formulas(nodes: Inlines, within: Font | None = None) -> Inlines:
    """Return `nodes` with formulas in place of scripts. `within` is the script around them."""
    result: list[Inline] = []
    for node in nodes:
        match node:
            case Styled(font, children) if font in _MARKS and within is None:
                result += scripts_as_formulas(children, font)
            case Styled() | Link() | Reference():
                result.append(replace(node, children=scripts_as_formulas(node.children, within)))
            case _:
                result.append(node if within is None else _script(node, within))
    return tuple(result)


def _script(node: Inline, font: Font) -> Inline:
    match node:
        case Math(tex, text):
            pass
        case str(text) if _NUMBER.fullmatch(text):
            tex = text.replace("−", "-")
        case str(text) if _HARMLESS_TEXT.fullmatch(text):
            tex = rf"\text{{{text}}}"
        case _:
            return Styled(font, (node,))
    return Math(f"{_MARKS[font]}{{{tex}}}", text)
