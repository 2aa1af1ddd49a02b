r"""The macros in ``packages``, and which of them an input gets.

A package is *loaded* where the input shows a sign of it, and then it is there for all to see. A
*fallback* is looked at only for a macro that is used and has no meaning. So a style's own
``\providecommand`` wins over it, and an input that needs none costs no time to read one.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from sphinx_bst.diagnostics import BstError
from sphinx_bst.limits import DEFAULT_LIMITS
from sphinx_bst.source import Source
from sphinx_bst.tex.commands import PRIMITIVES
from sphinx_bst.tex.math import vocabulary
from sphinx_bst.tex.meanings import Macro, Meaning, Symbol
from sphinx_bst.tex.symbols import rare_symbols
from sphinx_bst.tex.syntax import PACKAGE_SYNTAX
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.typesetter import Typesetter


class Package(NamedTuple):
    name: str
    #: It is loaded if the input holds one of these,
    signs: tuple[str, ...]
    #: or if the style's name starts with one of these.
    styles: tuple[str, ...] = ()


PACKAGES = (Package("harvard", (r"\harvard",)),)
FALLBACKS = ("common",)


class Library:
    def __init__(self, meanings: Mapping[Token, Meaning], fallbacks: tuple[str, ...] = ()) -> None:
        self.meanings = meanings
        self._fallbacks = fallbacks

    @classmethod
    def for_input(cls, text: str, style: str | None, *, numeric: bool) -> Library:
        names = [
            package.name
            for package in PACKAGES
            if (style or "").startswith(package.styles) or any(s in text for s in package.signs)
        ]
        meanings = dict(_kernel())
        for name in [*names, *["numbers"] * numeric]:
            meanings.update(_package(name))
        return cls(meanings, FALLBACKS)

    def fallback(self, token: Token) -> Meaning | None:
        for name in self._fallbacks:
            if meaning := _package(name).get(token):
                return meaning
        if token in vocabulary.SYMBOLS:  # authors forget the dollars
            return Symbol(vocabulary.SYMBOLS[token])
        if token in vocabulary.ALPHABETS or token in vocabulary.ACCENTS:
            return Macro((("}", "}"), 0, ("{", token, "{", r"\ensuremath")), ((),))
        if token.startswith((r"\text", r"\cyr", r"\CYR")) and token in rare_symbols():
            return Symbol(rare_symbols()[token])
        return None


@cache
def _kernel() -> Mapping[Token, Meaning]:
    return MappingProxyType({**PRIMITIVES, **_definitions("latex", PRIMITIVES)})


@cache
def _package(name: str) -> Mapping[Token, Meaning]:
    return MappingProxyType(_definitions(name, _kernel()))


def _definitions(name: str, given: Mapping[Token, Meaning]) -> dict[Token, Meaning]:
    """What a package defines. Its lines run on without a space, so that it can be laid out."""
    path = Path(__file__).with_name("packages") / f"{name}.tex"
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    tex = Typesetter(Library(given), DEFAULT_LIMITS)
    tex.open(Source(path.name, "%\n".join(lines)))
    tex.tokenizer.syntax = PACKAGE_SYNTAX
    tex.tokenizer.take_all()
    tex.run()
    if tex.diagnostics:
        raise BstError(tex.diagnostics[0])
    return {
        t: meaning for t, meaning in tex.meanings.current.items() if meaning is not given.get(t)
    }
