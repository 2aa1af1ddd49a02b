"""Anchors that are unique in the whole project, as singlehtml and LaTeX need them to be."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from docutils.nodes import make_id

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import BibliographyRequest, Scope
from sphinx_bst.links import anchor_for


def in_place(anchor: str, *position: str) -> str:
    """`anchor`, and the names of its place."""
    return "--".join([anchor, *(anchor_for(name).removeprefix("cite-") for name in position)])


class AnchorAllocator:
    """Hands out anchors. Whoever asks first gets the plainest."""

    def __init__(self, reserved: Iterable[str], diagnostics: list[Diagnostic]) -> None:
        #: The page that has each anchor.
        self._documents = dict.fromkeys(reserved, "")
        self._diagnostics = diagnostics

    def for_entry(self, key: str, request: BibliographyRequest, template: str) -> str:
        key = request.keyprefix + key
        if chosen := self.from_template(template, request, key=key):
            return chosen
        plain = anchor_for(key)
        if request.scope is Scope.PROJECT and plain not in self._documents:
            return self._claim(plain, request)
        section = request.position.sections[-1:] if request.scope is Scope.SECTION else ()
        local = in_place(plain, request.position.docname, *section)
        candidates = (local if number == 1 else f"{local}-{number}" for number in count(1))
        return self._claim(
            next(name for name in candidates if name not in self._documents), request
        )

    def from_template(
        self, template: str, request: BibliographyRequest, **names: str
    ) -> str | None:
        """The anchor that a ``bibtex_*_id`` setting gives, if there is one and it is free."""
        if not template:
            return None
        anchor = make_id(template.format(bibliography_count=request.serial + 1, **names))
        if self._documents.get(anchor) == request.position.docname:
            problem = f"the template '{template}' gives the anchor '{anchor}' twice"
            self._diagnostics.append(SphinxCode.DUPLICATE_ID.diagnostic(problem, *request.location))
        return self._claim(anchor, request) if anchor and anchor not in self._documents else None

    def _claim(self, anchor: str, request: BibliographyRequest) -> str:
        self._documents[anchor] = request.position.docname
        return anchor
