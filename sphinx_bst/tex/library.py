r"""The macros in ``packages``, and the choice of those that an input gets.

A package is *loaded* if the input contains one of its triggers. Its macros are then defined from
the start. A *fallback* package is consulted only for a macro that is used but undefined. So a
style's own ``\providecommand`` wins over it, and an input that needs no fallback never reads one.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import plain_text
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.tex import greek
from sphinx_bst.tex.commands import PRIMITIVES
from sphinx_bst.tex.commands.characters import accent_command
from sphinx_bst.tex.math import vocabulary
from sphinx_bst.tex.meanings import Command, Meaning, Symbol
from sphinx_bst.tex.packages import FALLBACKS, PACKAGES
from sphinx_bst.tex.symbols import CYRILLIC_ACCENTS, rare_symbols
from sphinx_bst.tex.tokenizer import PACKAGE_SYNTAX
from sphinx_bst.tex.tokens import Token, braced
from sphinx_bst.tex.typesetter import Typesetter

#: These delimit the entries, so an input cannot redefine them.
_RESERVED = frozenset({r"\bibitem", r"\harvarditem", r"\thebibliography", r"\endthebibliography"})
#: The fonts of plain TeX and LaTeX 2.09 that have their size in their name, such as \ninerm.
_FONT_IN_SIZE = re.compile(
    r"\\(?:five?|six|sev(?:en)?|eight|egt|nine?|ten|eleven|elv|twelve|twl|frtn|svtn|twty)"
    r"(rm|bf|it|sl|tt|sf|sc|smc|ss|mi)"
)
_OLD_FONT_NAMES = {"smc": "sc", "ss": "sf", "mi": "it"}
#: A word follows a stray letter after a space, but not a variable, an abbreviation or a unit.
_WORD = re.compile(r"[A-Z]?[a-z]{2,}")
_UNIT = re.compile("mole?|rad|sec|bar|atm|as|met(?:er|re)s?|gram|molar|eq")


class MacroLibrary(NamedTuple):
    """The meanings that a run starts with, its fallback packages, and the tokens it must keep."""

    meanings: Mapping[Token, Meaning]
    fallbacks: tuple[str, ...] = ()
    reserved: frozenset[Token] = frozenset()

    @classmethod
    def for_input(
        cls,
        text: str,
        packages: Sequence[str],
        class_macros: Mapping[Token, Meaning],
        *,
        numeric: bool,
    ) -> MacroLibrary:
        """Return the library for the ``.bbl`` in `text`. The class's macros replace a package's."""
        meanings = dict(kernel())
        triggered = (name for name, marks in PACKAGES.items() if any(m in text for m in marks))
        for name in (*triggered, *packages):
            meanings.update(_package(name))
        meanings.update(class_macros)
        if numeric:
            meanings.update(_package("numbers"))
        return cls(meanings, FALLBACKS, _RESERVED)

    def fallback(self, token: Token) -> Meaning | None:
        """Return a meaning for a macro that the input uses but does not define."""
        for name in self.fallbacks:
            if meaning := _package(name).get(token):
                return meaning
        if token in vocabulary.SYMBOLS:
            return _StraySymbol(vocabulary.SYMBOLS[token])
        # Packages offer \textalpha and \upalpha.
        for name in (token, token.replace("text", "", 1), token.replace("up", "", 1)):
            if text := vocabulary.SYMBOLS.get(name) or greek.SYMBOLS.get(name):
                return Symbol(text)
        if marks := greek.ACCENTS.get(token):
            return accent_command(marks, "")
        if token in CYRILLIC_ACCENTS:
            return Command(partial(_cyrillic_accent, token))
        if font := _FONT_IN_SIZE.fullmatch(token):
            return kernel()["\\" + _OLD_FONT_NAMES.get(font[1], font[1])]
        if token in vocabulary.ALPHABETS or token in vocabulary.ACCENTS:
            return Command(partial(_as_formula, token), expandable=True)
        if token.startswith((r"\text", r"\cyr", r"\CYR", r"\Elz")) and token in rare_symbols():
            return Symbol(rare_symbols()[token])
        return None


class _StraySymbol(Symbol):
    r"""A symbol such as ``\Phi`` whose author has forgotten the dollars around it."""

    def run(self, tex: Typesetter) -> None:
        """Print the symbol, and the space that TeX has dropped after it if one was meant."""
        # Repair puts a command and its space in two pairs of braces, to keep its case.
        ahead = [tex.next() for _ in range(3)]
        tex.stack += filter(None, reversed(ahead))
        following = ahead[2] if ahead[:2] == ["}", "}"] else ahead[0]
        if self.text.isalpha():
            word = _WORD.match(following or "")
            is_spaced = bool(word and not (self.text == "μ" and _UNIT.fullmatch(word[0])))
        else:  # an operator gets the same space on both sides
            spans = tex.page.spans
            is_spaced = bool(spans and following and following[0].isalnum())
            is_spaced = is_spaced and plain_text([spans[-1][1]]).endswith(" ")
        tex.put(self.text + " " * is_spaced)


def _cyrillic_accent(command: Token, tex: Typesetter) -> None:
    """Put an accent on a Cyrillic letter. Before anything else, the command is unknown."""
    letter = tex.argument()
    tex.push(braced(letter))
    if len(letter) == 1 and letter[0].lower().startswith(r"\cyr"):
        accent_command(CYRILLIC_ACCENTS[command], "").run(tex)
    else:
        tex.report_unknown(command)


def _as_formula(command: Token, tex: Typesetter) -> None:
    tex.push([r"\ensuremath", *braced([command, *braced(tex.argument())])])


@cache
def kernel() -> Mapping[Token, Meaning]:
    """Return the meanings that every run has: the primitives and ``latex.tex``."""
    return MappingProxyType({**PRIMITIVES, **definitions_in(_package_source("latex"), PRIMITIVES)})


@cache
def _package(name: str) -> Mapping[Token, Meaning]:
    in_python: Mapping[Token, Meaning] = {}
    if name == "amsrefs":
        from sphinx_bst.tex.commands.amsrefs import COMMANDS as in_python  # noqa: N811
    return MappingProxyType({**in_python, **definitions_in(_package_source(name), kernel())})


def _package_source(name: str) -> Source:
    path = Path(__file__).with_name("packages") / f"{name}.tex"
    return Source(path.name, path.read_text(encoding="utf-8"))


def without_layout(package: Source) -> Source:
    """Return one of our packages without the spaces that its line ends and indentation make."""
    return package._replace(text="%\n".join(map(str.strip, package.text.splitlines())))


def definitions_in(package: Source, given: Mapping[Token, Meaning]) -> dict[Token, Meaning]:
    """Run one of our packages on top of the `given` meanings, and return what it defines."""
    tex = Typesetter(MacroLibrary(given), DEFAULT_LIMITS)
    tex.open(without_layout(package), PACKAGE_SYNTAX)
    tex.tokenizer.take_all()
    tex.run()
    if tex.diagnostics:
        raise BstError(tex.diagnostics[0])
    defined = tex.meanings.current.items()
    return {token: meaning for token, meaning in defined if meaning is not given.get(token)}
