"""The font, letter case and link that apply at one point of the input."""

from functools import cache
from typing import Any, Literal, NamedTuple

from sphinx_bst.core.document import Font


class TextStyle(NamedTuple):
    """The attributes that printed text gets. The end of a TeX group restores them."""

    link: str | None = None
    script: Literal["sub", "super"] | None = None
    bold: bool = False
    italic: bool = False
    small_caps: bool = False
    family: Literal["sans", "mono"] | None = None
    underline: bool = False
    case: Literal["upper", "lower"] | None = None


PLAIN = TextStyle()


def fonts_of(text_style: TextStyle) -> tuple[Font, ...]:
    """Return the fonts of `text_style`, from the outermost to the innermost."""
    return _fonts(text_style[1:])  # without the link, few styles are left to cache


@cache
def _fonts(attributes: tuple[Any, ...]) -> tuple[Font, ...]:
    text_style = TextStyle(None, *attributes)
    present = {
        Font.BOLD: text_style.bold,
        Font.ITALIC: text_style.italic,
        Font.SMALL_CAPS: text_style.small_caps,
        Font.SANS: text_style.family == "sans",
        Font.MONOSPACE: text_style.family == "mono",
        Font.UNDERLINE: text_style.underline,
        Font.SUBSCRIPT: text_style.script == "sub",
        Font.SUPERSCRIPT: text_style.script == "super",
    }
    return tuple(font for font, on in present.items() if on)
