r"""Font declarations such as ``\itshape``. Commands such as ``\textit`` are macros on top."""

from collections.abc import Callable
from functools import lru_cache
from operator import methodcaller

from sphinx_bst.tex.inlines import TextStyle
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.tokens import Token


def _normal(text_style: TextStyle) -> TextStyle:
    return text_style._replace(bold=False, italic=False, small_caps=False, family=None)


_CHANGES: dict[Token, Callable[[TextStyle], TextStyle]] = {
    r"\normalfont": _normal,
    r"\em": lambda text_style: text_style._replace(italic=not text_style.italic),
    r"\itshape": lambda text_style: text_style._replace(italic=True),
    r"\slshape": lambda text_style: text_style._replace(italic=True),
    r"\scshape": lambda text_style: text_style._replace(small_caps=True),
    r"\upshape": lambda text_style: text_style._replace(italic=False, small_caps=False),
    r"\bfseries": lambda text_style: text_style._replace(bold=True),
    r"\mdseries": lambda text_style: text_style._replace(bold=False),
    r"\rmfamily": lambda text_style: text_style._replace(family=None),
    r"\sffamily": lambda text_style: text_style._replace(family="sans"),
    r"\ttfamily": lambda text_style: text_style._replace(family="mono"),
    # The commands of LaTeX 2.09 reset the font first, so they do not combine.
    r"\rm": _normal,
    r"\it": lambda text_style: _normal(text_style)._replace(italic=True),
    r"\sl": lambda text_style: _normal(text_style)._replace(italic=True),
    r"\bf": lambda text_style: _normal(text_style)._replace(bold=True),
    r"\sc": lambda text_style: _normal(text_style)._replace(small_caps=True),
    r"\sf": lambda text_style: _normal(text_style)._replace(family="sans"),
    r"\tt": lambda text_style: _normal(text_style)._replace(family="mono"),
    # LaTeX has no declarations for these.
    r"\@underlined": lambda text_style: text_style._replace(underline=True),
    r"\@lowered": lambda text_style: text_style._replace(script="sub"),
    r"\@raised": lambda text_style: text_style._replace(script="super"),
    r"\@uppercased": lambda text_style: text_style._replace(case="upper"),
    r"\@lowercased": lambda text_style: text_style._replace(case="lower"),
    r"\@keepcase": lambda text_style: text_style._replace(case=None),
    r"\@greekletters": lambda text_style: text_style._replace(is_greek=True),
    r"\@latinletters": lambda text_style: text_style._replace(is_greek=False),
}


def _declaration(change: Callable[[TextStyle], TextStyle]) -> Command:
    return Command(methodcaller("change_style", lru_cache(maxsize=64)(change)))


COMMANDS = Commands({name: _declaration(change) for name, change in _CHANGES.items()})
