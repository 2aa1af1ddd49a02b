r"""Declarations such as ``\itshape``. Commands such as ``\textit`` are macros made of them."""

from collections.abc import Callable
from functools import lru_cache

from sphinx_bst.tex.looks import Look
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.typesetter import Typesetter


def _normal(look: Look) -> Look:
    return look._replace(bold=False, italic=False, small_caps=False, family=None)


_CHANGES: dict[Token, Callable[[Look], Look]] = {
    r"\normalfont": _normal,
    r"\em": lambda look: look._replace(italic=not look.italic),
    r"\itshape": lambda look: look._replace(italic=True),
    r"\slshape": lambda look: look._replace(italic=True),
    r"\scshape": lambda look: look._replace(small_caps=True),
    r"\upshape": lambda look: look._replace(italic=False, small_caps=False),
    r"\bfseries": lambda look: look._replace(bold=True),
    r"\mdseries": lambda look: look._replace(bold=False),
    r"\rmfamily": lambda look: look._replace(family=None),
    r"\sffamily": lambda look: look._replace(family="sans"),
    r"\ttfamily": lambda look: look._replace(family="mono"),
    # The old commands do not add up.
    r"\rm": _normal,
    r"\it": lambda look: _normal(look)._replace(italic=True),
    r"\sl": lambda look: _normal(look)._replace(italic=True),
    r"\bf": lambda look: _normal(look)._replace(bold=True),
    r"\sc": lambda look: _normal(look)._replace(small_caps=True),
    r"\sf": lambda look: _normal(look)._replace(family="sans"),
    r"\tt": lambda look: _normal(look)._replace(family="mono"),
    # LaTeX has no declarations for these.
    r"\@underlined": lambda look: look._replace(underline=True),
    r"\@lowered": lambda look: look._replace(script="sub"),
    r"\@raised": lambda look: look._replace(script="super"),
    r"\@uppercased": lambda look: look._replace(case="upper"),
    r"\@lowercased": lambda look: look._replace(case="lower"),
    r"\@keepcase": lambda look: look._replace(case=None),
}


def _declaration(change: Callable[[Look], Look]) -> Command:
    changed = lru_cache(maxsize=64)(change)

    def run(tex: Typesetter) -> None:
        tex.look = changed(tex.look)

    return Command(run)


COMMANDS = Commands({name: _declaration(change) for name, change in _CHANGES.items()})
