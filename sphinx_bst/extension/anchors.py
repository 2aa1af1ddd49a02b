"""Makes anchors that are unique in the whole project, as singlehtml and LaTeX require."""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import cache
from itertools import count

from docutils.nodes import make_id

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.links import anchor_for
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import BibliographyRequest, Scope


def qualified(anchor: str, *names: str) -> str:
    """Return `anchor` with the names of a document or section appended: ``cite-key--intro``."""
    return "--".join([anchor, *map(_as_id, names)])


def first_free(anchor: str, taken: Container[str]) -> str:
    """Return `anchor`, with a number appended if it is taken."""
    candidates = (anchor if number == 1 else f"{anchor}-{number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)


@cache
def _as_id(name: str) -> str:
    return anchor_for(name).removeprefix("cite-")


def _filled(template: str, request: BibliographyRequest, **values: str) -> str:
    return make_id(template.format(bibliography_count=request.serial + 1, **values))


class AnchorAllocator:
    """Assigns anchors to entries and bibliographies. The first request gets the shortest anchor.

    `entry_template` is the setting ``bibtex_cite_id``.
    """

    def __init__(
        self, entry_template: str, reserved: Iterable[str], diagnostics: list[Diagnostic]
    ) -> None:
        self._entry_template = entry_template
        #: The document that has each anchor.
        self._docnames = dict.fromkeys(reserved, "")
        self._diagnostics = diagnostics
        #: What the template gives for an entry, by its anchor, if another document has that too.
        self.aliases: dict[str, str] = {}
        self._aliased: set[tuple[str, str]] = set()

    def for_entry(self, key: str, request: BibliographyRequest) -> str:
        key = request.keyprefix + key
        if anchor := self.from_template(self._entry_template, request, key=key):
            return anchor
        anchor = anchor_for(key)
        if request.scope is not Scope.PROJECT or anchor in self._docnames:
            section = request.position.sections[-1:] if request.scope is Scope.SECTION else ()
            anchor = qualified(anchor, request.position.docname, *section)
        anchor = self._claim(first_free(anchor, self._docnames), request)
        alias = self._entry_template and _filled(self._entry_template, request, key=key)
        docname = request.position.docname
        if (
            alias
            and self._docnames[alias] not in (docname, "")
            and (docname, alias) not in self._aliased
        ):
            self._aliased.add((docname, alias))
            self.aliases[anchor] = alias
        return anchor

    def from_template(
        self, template: str, request: BibliographyRequest, **values: str
    ) -> str | None:
        """Return the anchor that a ``bibtex_*_id`` setting gives, if it is set and not taken."""
        if not template:
            return None
        anchor = _filled(template, request, **values)
        if self._docnames.get(anchor) == request.position.docname:
            message = f"the template '{template}' gives the anchor '{anchor}' twice"
            self._diagnostics.append(SphinxCode.DUPLICATE_ID.diagnostic(message, *request.location))
        return self._claim(anchor, request) if anchor and anchor not in self._docnames else None

    def _claim(self, anchor: str, request: BibliographyRequest) -> str:
        self._docnames[anchor] = request.position.docname
        return anchor
