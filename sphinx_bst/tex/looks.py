"""How text looks at one point of the input: its font, its case and its link."""

from functools import lru_cache
from typing import Literal, NamedTuple

from sphinx_bst.document import Font


class Look(NamedTuple):
    link: str | None = None
    script: Literal["sub", "super"] | None = None
    bold: bool = False
    italic: bool = False
    small_caps: bool = False
    family: Literal["sans", "mono"] | None = None
    underline: bool = False
    case: Literal["upper", "lower"] | None = None


PLAIN = Look()


@lru_cache(maxsize=256)
def fonts_of(look: Look) -> tuple[Font, ...]:
    """The fonts that make up `look`, from the outermost to the innermost."""
    present = {
        Font.BOLD: look.bold,
        Font.ITALIC: look.italic,
        Font.SMALL_CAPS: look.small_caps,
        Font.SANS: look.family == "sans",
        Font.MONOSPACE: look.family == "mono",
        Font.UNDERLINE: look.underline,
        Font.SUBSCRIPT: look.script == "sub",
        Font.SUPERSCRIPT: look.script == "super",
    }
    return tuple(font for font, on in present.items() if on)
