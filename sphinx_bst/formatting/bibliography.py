"""The result of the Python API."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option
from sphinx_bst.core.document import Entry, plain_text
from sphinx_bst.database.keys import key_list
from sphinx_bst.formatting.citer import COMMANDS, cited_with_notes, plain_note, with_first_marked
from sphinx_bst.formatting.resolved import OutputFormat, ResolvedList
from sphinx_bst.formatting.writers import html, latex, markdown, text

_CITATION_WRITERS = {
    "text": text.write_inlines,
    "html": html.write_inlines,
    "markdown": markdown.write_inlines,
    "latex": latex.write_inlines,
}


class FormattedEntry(NamedTuple):
    """One entry of a bibliography. `text` and `html` do not include the label."""

    #: The citation key, as the database spells it.
    key: str
    #: The label without its brackets, or None in a bibliography without labels.
    label: str | None
    #: Plain text, without fonts or links.
    text: str
    #: An HTML fragment that is safe to put in a page.
    html: str


class Bibliography:
    """A formatted bibliography. It displays itself in a notebook.

    ``len()`` counts its entries, iteration yields each :class:`FormattedEntry` in the style's
    order, and ``bibliography[key]`` and ``key in bibliography`` look up a citation key. It is true
    even when it is empty.
    """

    #: The ``.bbl`` that the style wrote, or that was read.
    bbl: str
    #: Errors, warnings, and a note for each repair.
    diagnostics: list[Diagnostic]

    def __init__(self, resolved: ResolvedList) -> None:
        self._resolved = resolved
        self._cited_keys: set[str] = set()
        self.bbl = resolved.bbl
        self.diagnostics = resolved.diagnostics

    @cached_property
    def entries(self) -> list[FormattedEntry]:
        """The entries, in the style's order."""
        return list(map(_formatted, self._resolved.document.entries))

    def render(self, format: OutputFormat = "html", *, standalone: bool = False) -> str:
        """Return the bibliography as a string.

        :param format: ``html``, ``markdown``, ``latex``, ``text``, ``json`` or ``bbl``.
        :param standalone: Whether HTML is a whole page.
        """
        # The caller may have assigned another list of diagnostics, which the JSON must show.
        self._resolved.diagnostics = self.diagnostics
        return self._resolved.render(format, standalone=standalone)

    def cite(
        self,
        keys: str | Iterable[str],
        command: str = "citep",
        before: str | None = None,
        after: str | None = None,
        format: Literal["text", "html", "markdown", "latex"] = "text",
    ) -> str:
        """Return one citation of entries in this bibliography.

        If the journal names all authors in the first citation of a work, the first call does so.

        :param keys: The citation keys, as a list or separated by commas.
        :param command: natbib's name for the citation, such as ``citet`` or ``citeauthor*``.
        :param before: A note before the first work, such as ``see``. It is plain text.
        :param after: A note after the last work, such as ``p. 3``. It is plain text.
        :param format: ``text``, or ``html``, ``markdown`` or ``latex``, in which each work links
            to its entry in the output of :meth:`render`.
        :raises BstError: If a key is not in the bibliography, or the command or format is unknown.
        """
        command = command.removeprefix("\\")
        if command.rstrip("*").replace("C", "c", 1) not in COMMANDS:
            commands = ", ".join(COMMANDS)
            raise bad_option(f"there is no citation command {command!r}; use one of {commands}")
        if format not in _CITATION_WRITERS:
            formats = ", ".join(_CITATION_WRITERS)
            raise bad_option(f"a citation has no format {format!r}; use one of {formats}")
        keys = key_list(keys)
        for key in keys:
            if key not in self:
                raise BstError(self._resolved.keys.not_found(key))
        cited = cited_with_notes(keys, plain_note(before or ""), plain_note(after or ""))
        cited = with_first_marked(cited, self._cited_keys)
        return _CITATION_WRITERS[format](self._resolved.citer.cite(command, cited))

    def __len__(self) -> int:
        return len(self._resolved.document.entries)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[FormattedEntry]:
        return iter(self.entries)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, FormattedEntry):
            return key in self.entries
        return isinstance(key, str) and self._resolved.entry_for(key) is not None

    def __getitem__(self, key: str) -> FormattedEntry:
        if not isinstance(key, str):
            raise TypeError(f"expected a citation key, not {key!r}; use entries[...] for positions")
        if (entry := self._resolved.entry_for(key)) is None:
            raise KeyError(key)
        return _formatted(entry)

    def __repr__(self) -> str:
        return f"<Bibliography of {len(self)} entries>"

    def __str__(self) -> str:
        return self.render("text")

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {
            "text/html": self.render("html"),
            "text/markdown": self.render("markdown"),
            "text/latex": self.render("latex"),
            "text/plain": self.render("text"),
        }


def _formatted(entry: Entry) -> FormattedEntry:
    label = None if entry.label is None else plain_text(entry.label)
    body = entry.body
    return FormattedEntry(entry.key, label, text.write_blocks(body), html.write_blocks(body))
