"""A formatted bibliography: what a formatter returns, and what the Python API hands out.

Sphinx imports this module to read its cache, so a writer is imported only when it is needed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option, summarized
from sphinx_bst.core.document import Document, Entry, plain_text
from sphinx_bst.database.keys import Keys, key_list
from sphinx_bst.formatting.citations import (
    CitationRequest,
    CitationText,
    CitedWork,
    resolve,
    resolve_in_entry,
)
from sphinx_bst.formatting.citer import COMMANDS, cited_with_notes, plain_note
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.journal.citation_style import CitationStyle

OutputFormat: TypeAlias = Literal["html", "markdown", "latex", "text", "json", "bbl"]
FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)
_CITATION_FORMATS = ("text", "html", "markdown", "latex")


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


@dataclass(eq=False, repr=False)
class Bibliography:
    """A formatted bibliography. It displays itself in a notebook.

    ``len()`` counts its entries, iteration yields each :class:`FormattedEntry` in the style's
    order, and ``bibliography[key]`` and ``key in bibliography`` look up a citation key. It is true
    even when it is empty.
    """

    #: The entries with their labels. The citations inside them are still `Citation` nodes.
    document: Document
    citation_style: CitationStyle
    #: The ``.bbl`` that the style wrote, or that was read.
    bbl: str
    #: The diagnostics from reading and formatting, before they are summarized.
    problems: Sequence[Diagnostic]
    #: The file and line of each entry, by its key.
    locations: Mapping[str, tuple[str, int | None]]
    #: The key for each alias from biblatex's ``ids``, which is in lower case.
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: The language of the style's words, such as ``de``.
    language: str = "en"
    _seen: set[str] = field(default_factory=set, init=False)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """Errors, warnings, information, and a note for each repair."""
        return summarized([*self.problems, *self._repeated_items(), *self._dangling_citations()])

    @cached_property
    def resolved(self) -> Document:
        """The document for a writer, in which the citations inside entries are written out."""
        return self.document.map_entries(self._with_citations) if self._citing else self.document

    @cached_property
    def entries(self) -> list[FormattedEntry]:
        """The entries, in the style's order."""
        return list(map(_formatted, self.resolved.entries))

    def render(self, format: OutputFormat = "html", *, standalone: bool = False) -> str:
        """Return the bibliography as a string.

        :param format: ``html``, ``markdown``, ``latex``, ``text``, ``json`` or ``bbl``.
        :param standalone: Whether HTML is a whole page.
        """
        if format not in FORMATS:
            raise bad_option(f"there is no format {format!r}; use one of {', '.join(FORMATS)}")
        if standalone and format != "html":
            raise bad_option(f"only html can be a standalone page, not {format}")
        if format == "bbl":
            return self.bbl
        if format == "json":
            return str(_writer(format).write(self.resolved, self.diagnostics))
        document = _with_distinct_anchors(self.resolved)
        if standalone:
            return str(_writer("page").standalone(document, self.language))
        return str(_writer(format).write(document))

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
        if format not in _CITATION_FORMATS:
            formats = ", ".join(_CITATION_FORMATS)
            raise bad_option(f"a citation has no format {format!r}; use one of {formats}")
        keys = key_list(keys)
        for key in keys:
            if key not in self:
                raise BstError(self._keys.not_found(key))
        cited = cited_with_notes(keys, plain_note(before or ""), plain_note(after or ""))
        text = self.resolve(CitationRequest(command, tuple(cited))).text
        return str(_writer(format).write_inlines(text))

    def resolve(self, request: CitationRequest) -> CitationText:
        """Return the nodes of the next citation in reading order."""
        return resolve(request, self.look_up, self.citation_style, self._seen)

    def look_up(self, key: str) -> CitedWork | None:
        """Return the work for a key, which may be an alias or be typed in another case."""
        if (spelling := self._keys.find(key)) is None:
            return None
        entry = self._by_key[spelling]
        place = (self._places[spelling],)
        return CitedWork(
            entry, self.citation_style, lambda: self._with_citations(entry).body, place
        )

    @cached_property
    def _places(self) -> dict[str, int]:
        return {key: place for place, key in enumerate(self._by_key)}

    @cached_property
    def _by_key(self) -> dict[str, Entry]:
        return {entry.key: entry for entry in self.document.entries}

    @cached_property
    def _keys(self) -> Keys:
        aliases = {alias: key for alias, key in self.aliases.items() if key in self._by_key}
        return Keys(self._by_key, aliases.copy)

    @cached_property
    def _citing(self) -> list[Entry]:
        return [entry for entry in self.document.entries if entry.citations]

    def _with_citations(self, entry: Entry) -> Entry:
        if not entry.citations:
            return entry
        return replace(entry, body=resolve_in_entry(entry.body, self.look_up, self.citation_style))

    def _dangling_citations(self) -> Iterator[Diagnostic]:
        for entry in self._citing:
            file, line = self.locations.get(entry.key, (None, None))
            for key in dict.fromkeys(key for c in entry.citations for key in c.keys):
                if self._keys.find(key) is None:
                    problem = f"the entry '{entry.key}' cites '{key}', which is not in the list"
                    code = FormattingCode.NESTED_KEY_NOT_FOUND
                    yield code.diagnostic(problem, file, line, entry.key, key)

    def _repeated_items(self) -> Iterator[Diagnostic]:
        for key, count in Counter(entry.key for entry in self.document.entries).items():
            if key and count > 1:
                file, line = self.locations.get(key, (None, None))
                problem = f"{count} items have the key '{key}'; citations lead to the last"
                yield FormattingCode.REPEATED_ITEM.diagnostic(problem, file, line, key, "key")

    def __len__(self) -> int:
        return len(self.document.entries)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[FormattedEntry]:
        return iter(self.entries)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, FormattedEntry):
            return key in self.entries
        return isinstance(key, str) and self._keys.find(key) is not None

    def __getitem__(self, key: str) -> FormattedEntry:
        if not isinstance(key, str):
            raise TypeError(f"expected a citation key, not {key!r}; use entries[...] for positions")
        if (work := self.look_up(key)) is None:
            raise KeyError(key)
        return _formatted(self._with_citations(work.entry))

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
    return FormattedEntry(
        entry.key, label, _writer("text").write_blocks(body), _writer("html").write_blocks(body)
    )


def _writer(name: str) -> Any:
    return import_module(f"sphinx_bst.formatting.writers.{name}")


def _with_distinct_anchors(document: Document) -> Document:
    """Give entries that share a key distinct anchors. The last one keeps the plain anchor."""
    remaining = Counter(entry.key for entry in document.entries)
    if len(remaining) == remaining.total():
        return document

    def distinct(entry: Entry) -> Entry:
        remaining[entry.key] -= 1
        later = remaining[entry.key]
        return replace(entry, key=f"{entry.key},{later}") if later else entry

    return document.map_entries(distinct)
