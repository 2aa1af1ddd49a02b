"""A style, parsed and compiled no more than a run needs.

With a warm cache neither happens, and the parser and the compiler are not even imported.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import PurePath
from types import CodeType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sphinx_bst.cache import cached
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine.text.alphabet import BYTES, Alphabet, ascii_lower
from sphinx_bst.limits import Limits
from sphinx_bst.source import Source

if TYPE_CHECKING:
    from sphinx_bst.engine.compiler import Translator

#: The file name of compiled code, by which its frames are known.
COMPILED = "<compiled style>"


class Outline(NamedTuple):
    """All that a run needs to know of a style beside its code, in types that can be stored."""

    fields: list[str]
    entry_integers: list[str]
    entry_strings: list[str]
    macros: dict[str, str]
    entry_types: list[str]
    #: The entry types that are compiled before any entry asks for them.
    likely_types: list[str]
    #: Verb, function, line, and the function for entries of unknown type if there is one by then.
    commands: list[tuple[str, str, int, str]]
    decodes_utf8: bool
    diagnostics: list[tuple[Any, ...]]

    @property
    def reads(self) -> bool:
        return any(verb == "read" for verb, *_ in self.commands)


class Style:
    """A style in one text mode, ready for any number of runs."""

    def __init__(
        self, source: Source, limits: Limits, *, unicode: bool, is_fragment: bool = False
    ) -> None:
        self.source = source
        self._limits = limits
        self._is_fragment = is_fragment
        #: With and without tracing: the code, and the entry types that it has.
        self._compiled: dict[bool, tuple[CodeType, list[int]]] = {}
        self._covered: dict[bool, set[str]] = {}
        self._read_as(_alphabet("unicode" if unicode else "bytes"))
        if unicode and self.outline.decodes_utf8 and not is_fragment:
            self._read_as(_alphabet("utf-8"))
        #: The functions that can lay out an entry, as the style spells them.
        self.entry_types = frozenset(self.outline.entry_types)

    @property
    def name(self) -> str:
        return PurePath(self.source.name).stem

    @cached_property
    def fields(self) -> frozenset[str]:
        """In lower case, and with ``crossref``, which every style has."""
        return frozenset(map(self.alphabet.external, self.outline.fields))

    @cached_property
    def macros(self) -> Mapping[str, str]:
        external = self.alphabet.external
        return {external(name): external(text) for name, text in self.outline.macros.items()}

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """What is wrong with the style's syntax."""
        found = (Diagnostic(*parts) for parts in self.outline.diagnostics)
        readable, file = self.alphabet.readable, self.source.name
        return tuple(it._replace(message=readable(it.message), file=file) for it in found)

    def knows_type(self, name: str) -> bool:
        return self.alphabet.internal(ascii_lower(name)) in self.entry_types

    def python(self) -> str:
        """The source that the style is compiled to."""
        return self._translator().translate(self.outline.likely_types, traced=False).source

    def compiled(self, types: Iterable[str], *, traced: bool) -> tuple[CodeType, list[int]]:
        """Code that can lay out entries of `types`, and the style's line for each of its lines."""
        needed = self.entry_types.intersection(types)
        covered = self._covered.setdefault(traced, set(self.outline.likely_types))
        if traced not in self._compiled or not needed <= covered:
            names = sorted(covered | needed)
            question = self._question("code", names, traced)
            self._compiled[traced] = cached(question, lambda: self._compile(names, traced))
            covered |= needed
        return self._compiled[traced]

    def _read_as(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._parsed: Translator | None = None
        question = self._question("outline")
        self.outline = Outline._make(cached(question, lambda: tuple(self._translator().outline())))

    def _question(self, *details: object) -> str:
        settings = (type(self.alphabet).__name__, self._limits.nesting, self._is_fragment)
        return f"{settings} {details}\n{self.source.text}"

    def _translator(self) -> Translator:
        if self._parsed is None:
            from sphinx_bst.engine.compiler import Translator
            from sphinx_bst.engine.language.parser import parse_fragment, parse_style

            parse = parse_fragment if self._is_fragment else parse_style
            source = self.source._replace(text=self.alphabet.internal(self.source.text))
            self._parsed = Translator(parse(source, self._limits), unicode=self.alphabet.is_unicode)
        return self._parsed

    def _compile(self, types: list[str], traced: bool) -> tuple[CodeType, list[int]]:
        source, line_map = self._translator().translate(types, traced=traced)
        return compile(source, COMPILED, "exec", dont_inherit=True), line_map


def _alphabet(mode: Literal["bytes", "unicode", "utf-8"]) -> Alphabet:
    if mode == "bytes":
        return BYTES
    from sphinx_bst.engine.text.unicode import UNICODE, UTF8

    return UNICODE if mode == "unicode" else UTF8
