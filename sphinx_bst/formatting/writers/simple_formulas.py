r"""A fast path for the HTML of formulas such as ``$\alpha$`` and ``$x_2$``.

Most formulas in titles are that simple, and `mathml` takes long to import.
"""

import re
import unicodedata

from sphinx_bst.tex.math.vocabulary import SYMBOLS

_ATOM = r"\\[A-Za-z]+|[A-Za-z0-9]"
_FORMULA = re.compile(rf"({_ATOM}|[0-9]+)(?:([_^])(?:({_ATOM})|\{{({_ATOM}|[0-9]+)\}}))?")


def write_simple_formula(tex: str) -> str | None:
    """Return what `mathml.write_formula` does, or None if the formula is not simple."""
    if not (match := _FORMULA.fullmatch(tex)) or not (base := _atom(match[1])):
        return None
    if not match[2]:
        return base
    tag = "sub" if match[2] == "_" else "sup"
    script = _atom(match[3] or match[4])
    return script and f"{base}<{tag}>{script}</{tag}>"


def _atom(tex: str) -> str | None:
    if tex.isdecimal():
        return tex
    character = SYMBOLS.get(tex, tex)
    if len(character) > 1 or not (character.isalpha() or character in "…→←↔↦↪"):
        return None
    is_italic = unicodedata.name(character).startswith(("LATIN", "GREEK SMALL"))
    return f"<i>{character}</i>" if is_italic else character
