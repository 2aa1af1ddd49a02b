"""A style, which is parsed and compiled only when a run needs it.

With a warm cache neither happens, and the parser and the compiler are not even imported.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import PurePath
from types import CodeType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sphinx_bst.core.cache import cached
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.engine.language.syntax import Outline
from sphinx_bst.engine.text.alphabet import BYTES, Alphabet, ascii_lower

if TYPE_CHECKING:
    from sphinx_bst.engine.compiler.block import PythonSource
    from sphinx_bst.engine.language.syntax import Program

#: The file name of compiled code, which identifies its frames.
COMPILED = "<compiled style>"


class CompiledStyle(NamedTuple):
    """The Python code of a style."""

    code: CodeType
    #: The line of the style for each line of the code.
    line_map: list[int]
    #: The entry types that the code can format.
    entry_types: list[str]


class Style:
    """A style in one text mode, ready for any number of runs."""

    def __init__(
        self,
        source: Source,
        limits: Limits,
        *,
        unicode: bool,
        is_fragment: bool = False,
        is_interpreted: bool = False,
        alphabet: Alphabet | None = None,
    ) -> None:
        """`alphabet` replaces that of Unicode mode, unless the style needs one of its own."""
        self.source = source
        #: A style is interpreted on request, or if it is too large to compile.
        self.is_interpreted = is_interpreted
        self._limits = limits
        self._allows_upbibtex = unicode
        self._is_fragment = is_fragment
        self._compiled: CompiledStyle | None = None
        self._extra_types: set[str] = set()
        self._program: Program | None = None
        self._read_as(alphabet or _alphabet("unicode" if unicode else "bytes"))
        if self.outline.is_for_upbibtex:
            self._read_as(_alphabet("upbibtex"))
        elif unicode and self.outline.decodes_utf8 and not is_fragment:
            self._read_as(_alphabet("utf-8"))
        #: The functions that can format an entry, in the form of `Alphabet.internal`.
        self.entry_types = frozenset(self.outline.entry_types)

    @property
    def name(self) -> str:
        return PurePath(self.source.name).stem

    @property
    def is_for_upbibtex(self) -> bool:
        """Whether the style uses upBibTeX's built-in function, and so runs by upBibTeX's rules."""
        return self.outline.is_for_upbibtex

    @cached_property
    def fields(self) -> frozenset[str]:
        """The declared fields in lower case, including ``crossref``, which every style has."""
        return frozenset(map(self.alphabet.external, self.outline.fields))

    @cached_property
    def macros(self) -> Mapping[str, str]:
        external = self.alphabet.external
        return {external(name): external(text) for name, text in self.outline.macros.items()}

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The syntax errors, without those that only follow from another."""
        return self._restored(self.outline.diagnostics)

    @cached_property
    def consequences(self) -> tuple[Diagnostic, ...]:
        """The syntax errors that follow from the `diagnostics`. BibTeX counts them too."""
        return self._restored(self.outline.consequences)

    def knows_type(self, name: str) -> bool:
        return self.alphabet.internal(ascii_lower(name)) in self.entry_types

    def program(self) -> Program:
        """Return the syntax tree."""
        if self._program is None:
            from sphinx_bst.engine.language.parser import parse_fragment, parse_style

            parse = parse_fragment if self._is_fragment else parse_style
            source = self.source._replace(text=self.alphabet.internal(self.source.text))
            self._program = parse(source, self._limits, allow_upbibtex=self._allows_upbibtex)
        return self._program

    def python(self) -> str:
        """Return the Python source that the style is compiled to."""
        return self._translate()[0].source

    def compiled(self, types: Iterable[str]) -> CompiledStyle | None:
        """Return code that can format entries of `types`, or None if the style is interpreted."""
        if not (self._compiled or self.is_interpreted):
            self._load_code()
        if self._compiled:
            lacking = self.entry_types.intersection(types).difference(self._compiled.entry_types)
            if lacking:
                self._extra_types |= lacking
                self._load_code()
        return self._compiled

    def _read_as(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._program = None
        self.outline: Outline = self._load_outline()

    def _load_outline(self) -> Outline:
        if self.is_interpreted:
            return self.program().outline()
        key = self._cache_key("outline")
        return Outline._make(cached(key, lambda: tuple(self.program().outline())))

    def _restored(self, stored: list[tuple[Any, ...]]) -> tuple[Diagnostic, ...]:
        """Convert stored diagnostics. The cached style may have had another file name."""
        readable, file = self.alphabet.readable, self.source.name
        return tuple(
            Diagnostic(code, severity, readable(message), file, line, None, word and readable(word))
            for code, severity, message, _, line, _, word in stored
        )

    def _cache_key(self, *details: object) -> str:
        settings = (
            type(self.alphabet).__name__,
            self._limits.nesting,
            self._limits.size,
            self._is_fragment,
        )
        return f"{settings} {details}\n{self.source.text}"

    def _load_code(self) -> None:
        stored = cached(self._cache_key("code", sorted(self._extra_types)), self._compile)
        self._compiled = CompiledStyle._make(stored) if stored else None
        self.is_interpreted = not stored

    def _compile(self) -> tuple[CodeType, list[int], list[str]] | None:
        from sphinx_bst.engine.compiler.lowering import CodeTooLargeError

        try:
            (source, line_map), types = self._translate()
        except CodeTooLargeError:
            return None
        return compile(source, COMPILED, "exec", dont_inherit=True), line_map, types

    def _translate(self) -> tuple[PythonSource, list[str]]:
        from sphinx_bst.engine.compiler import translate

        unicode = self.alphabet.has_long_characters
        return translate(self.program(), sorted(self._extra_types), unicode=unicode)


def _alphabet(mode: Literal["bytes", "unicode", "utf-8", "upbibtex"]) -> Alphabet:
    if mode == "bytes":
        return BYTES
    if mode == "upbibtex":
        from sphinx_bst.engine.text.upbibtex import UPBIBTEX

        return UPBIBTEX
    from sphinx_bst.engine.text.unicode import UNICODE, UTF8

    return UNICODE if mode == "unicode" else UTF8
