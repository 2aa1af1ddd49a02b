"""The result of reading a template."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from enum import Enum
from hashlib import sha256
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.journal.citation_style import CitationStyle


class LabelForm(Enum):
    r"""What a ``.bst`` writes in the optional argument of ``\bibitem``."""

    #: Nothing, so LaTeX numbers the entries.
    NUMBER = "number"
    #: A label such as Knu84.
    TEXT = "text"
    AUTHOR_YEAR = "author_year"


class Place(NamedTuple):
    """A line of one of a template's files."""

    file: str
    line: int


class Variant(NamedTuple):
    """How a template cites with labels of one form, and the notes that say so."""

    form: LabelForm
    citation_style: CitationStyle
    notes: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True, repr=False)
class Template:
    """What a journal's class decides about the bibliography, beyond what the ``.bst`` writes.

    It comes from reading a LaTeX template, or from recognising a ``.bst`` as one of a family. It
    can be hashed and pickled, and its ``repr`` can be part of a cache key.
    """

    citation_style: CitationStyle = field(default_factory=CitationStyle)
    #: One of these replaces `citation_style` once the ``.bst`` is known. For example, natbib cites
    #: by number if the ``.bst`` gives it no authors.
    variants: tuple[Variant, ...] = ()
    #: The argument of ``\bibliographystyle``, or None if the template has none.
    style_name: str | None = None
    #: The macro definitions, as `sphinx_bst.tex.macro_table` serializes them.
    macros: str = ""
    #: The files in ``tex/packages`` that the style's family names.
    packages: tuple[str, ...] = ()
    #: Where the template defines each macro that a bibliography could call.
    macro_places: tuple[tuple[str, Place], ...] = ()
    #: The text of a ``.bib`` with the entries by which the class passes options to the ``.bst``.
    control_entries: str = ""
    #: The keys of the entries in the user's databases that do the same, as with ``\bstctlcite``.
    control_keys: tuple[str, ...] = ()
    #: False if the class is missing or cannot be run. The style's family then fills the gaps.
    has_class: bool = True
    #: The template's path, as the user gave it.
    name: str = ""
    #: The absolute paths of the files that were read or found. The first is the template itself.
    files: tuple[str, ...] = ()
    #: The absolute paths at which a file was looked for in vain.
    missing_files: tuple[str, ...] = ()
    #: The names of the class and of its files that decide the bibliography and were not found.
    lacks: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()

    def for_labels(self, form: LabelForm) -> Template:
        """Return this template as it applies to a ``.bst`` whose labels have this form."""
        for variant in self.variants:
            if variant.form is form:
                notes = (*self.diagnostics, *variant.notes)
                return replace(self, citation_style=variant.citation_style, diagnostics=notes)
        return self

    def __repr__(self) -> str:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        # A class has thousands of macros, so a digest stands for them.
        for name in ("macros", "macro_places"):
            values[name] = sha256(ascii(values[name]).encode()).hexdigest()
        return f"Template({values})"
