r"""The macros in ``packages``, and which of them an input gets.

A package is *loaded* where the input shows a sign of it, and then it is there for all to see. A
*fallback* is looked at only for a macro that is used and has no meaning. So a style's own
``\providecommand`` wins over it, and an input that needs none costs no time to read one.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from sphinx_bst.diagnostics import BstError
from sphinx_bst.limits import DEFAULT_LIMITS
from sphinx_bst.source import Source
from sphinx_bst.tex.commands import PRIMITIVES, amsrefs
from sphinx_bst.tex.math import vocabulary
from sphinx_bst.tex.meanings import Command, Macro, Meaning, Symbol
from sphinx_bst.tex.symbols import rare_symbols
from sphinx_bst.tex.syntax import PACKAGE_SYNTAX
from sphinx_bst.tex.tokens import Token, braced
from sphinx_bst.tex.typesetter import Typesetter


class Package(NamedTuple):
    name: str
    #: It is loaded if the input holds one of these,
    signs: tuple[str, ...]
    #: or if the style's name starts with one of these.
    styles: tuple[str, ...] = ()


PACKAGES = (
    Package("abntex", (r"\abntrefinfo",)),
    Package("achicago", (r"\SCcite",)),
    Package("amsrefs", (r"\bib{", r"\bib*{", "{biblist}")),
    Package("apacite", (r"\APAC", r"\BBA", r"\BCBL"), ("apacite", "apacann")),
    Package("babelbib", (r"\btx",)),
    Package("french", ("francaisbst",)),
    Package("harvard", (r"\harvard",)),
    Package("inlinebib", ("\n\\short ",), ("inlinebib",)),
    Package("jurabib", (r"\jbbibargs",)),
    Package("mciteplus", ("{mcitethebibliography}",)),
)
FALLBACKS = ("conventions", "astronomy", "words", "styles")

#: The package option that goes with each of amsrefs's styles, and that their .bbl does not show.
_AMSREFS_LABELS = {"amsra": "alphabetic", "amsrs": "shortalphabetic", "amsry": "author-year"}
#: Entries are found by these, so a paper's own versions of them are passed over.
_RESERVED = frozenset({r"\bibitem", r"\harvarditem", r"\thebibliography", r"\endthebibliography"})


class MacroLibrary(NamedTuple):
    meanings: Mapping[Token, Meaning]
    fallbacks: tuple[str, ...] = ()
    reserved: frozenset[Token] = frozenset()

    @classmethod
    def for_input(cls, text: str, style: str, *, numeric: bool) -> MacroLibrary:
        meanings = dict(_kernel())
        for name, signs, styles in PACKAGES:
            if style.startswith(styles) or any(sign in text for sign in signs):
                meanings.update(_package(name))
        if numeric:
            meanings.update(_package("numbers"))
        if style in _AMSREFS_LABELS:
            meanings[r"\@amsrefs@labels"] = Macro.of([_AMSREFS_LABELS[style]])
        return cls(meanings, FALLBACKS, _RESERVED)

    def fallback(self, token: Token) -> Meaning | None:
        """A meaning for a macro that the input uses and does not define."""
        for name in self.fallbacks:
            if meaning := _package(name).get(token):
                return meaning
        # Authors forget the dollars around \alpha, and packages offer \textalpha and \upalpha.
        for name in (token, token.replace("text", "", 1), token.replace("up", "", 1)):
            if name in vocabulary.SYMBOLS:
                return Symbol(vocabulary.SYMBOLS[name])
        if token in vocabulary.ALPHABETS or token in vocabulary.ACCENTS:
            return Command(partial(_as_formula, token), expandable=True)
        if token.startswith((r"\text", r"\cyr", r"\CYR")) and token in rare_symbols():
            return Symbol(rare_symbols()[token])
        return None


def _as_formula(command: Token, tex: Typesetter) -> None:
    tex.push([r"\ensuremath", *braced([command, *braced(tex.argument())])])


@cache
def _kernel() -> Mapping[Token, Meaning]:
    return MappingProxyType({**PRIMITIVES, **_definitions("latex", PRIMITIVES)})


@cache
def _package(name: str) -> Mapping[Token, Meaning]:
    in_python = amsrefs.COMMANDS if name == "amsrefs" else {}
    return MappingProxyType({**in_python, **_definitions(name, _kernel())})


def _definitions(name: str, given: Mapping[Token, Meaning]) -> dict[Token, Meaning]:
    """What a package defines. Its lines run on without a space, so that it can be laid out."""
    path = Path(__file__).with_name("packages") / f"{name}.tex"
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    tex = Typesetter(MacroLibrary(given), DEFAULT_LIMITS)
    tex.open(Source(path.name, "%\n".join(lines)), PACKAGE_SYNTAX)
    tex.tokenizer.take_all()
    tex.run()
    if tex.diagnostics:
        raise BstError(tex.diagnostics[0])
    return {
        t: meaning for t, meaning in tex.meanings.current.items() if meaning is not given.get(t)
    }
