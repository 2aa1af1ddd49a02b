"""The transform that replaces the placeholders in a notebook's doctree by pending nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Inlines, replace_text
from sphinx_bst.extension.document_info import BibliographyRequest
from sphinx_bst.extension.hosts.notebooks.placeholders import Placeholder, Placeholders
from sphinx_bst.extension.nodes import PendingBibliography, is_inside
from sphinx_bst.extension.read.roles import pending_citation, with_smart_quotes
from sphinx_bst.extension.reporting import report
from sphinx_bst.notebook.codes import NotebookCode

#: The text of these nodes is shown exactly as it is.
_VERBATIM = (nodes.FixedTextElement, nodes.literal, nodes.math)


class ReplacePlaceholders(SphinxTransform):
    """Puts pending citations and bibliographies where a notebook had its placeholders."""

    # Before the text is translated, and before nbsphinx makes anchors from titles.
    default_priority = 5

    def apply(self, **kwargs: Any) -> None:
        placeholders = Placeholders.of(self.env)
        if placeholders is None or not placeholders.by_text:
            return
        self._placeholders = placeholders
        for node in list(self.document.findall()):
            if isinstance(node, nodes.Element):
                self._clean_attributes(node)
            elif isinstance(node, nodes.Text) and placeholders.occur_in(node):
                self._replace_in(node)

    def _clean_attributes(self, element: nodes.Element) -> None:
        element.rawsource = self._placeholders.as_roles(element.rawsource)
        for name, value in element.attributes.items():
            if isinstance(value, str) and self._placeholders.occur_in(value):
                element[name] = self._placeholders.as_typed(value)

    def _replace_in(self, text: nodes.Text) -> None:
        parent = text.parent
        if isinstance(parent, nodes.raw) and parent["format"] == "html":
            self._split_raw_html(parent, text)
        elif is_inside(text, *_VERBATIM):
            parent.replace(text, nodes.Text(self._placeholders.as_typed(text)))
            # A comment, or a file that is included as code, is meant to stay as it is.
            if not (isinstance(parent, nodes.comment) or "source" in parent):
                report(self._lost_citations(text), self.config)
        else:
            replacement: list[nodes.Node] = []
            for part in self._placeholders.split(text):
                replacement += [nodes.Text(part)] if isinstance(part, str) else self._pending(part)
            parent.replace(text, replacement)
            _lift_bibliography(parent)

    def _lost_citations(self, text: str) -> Iterator[Diagnostic]:
        for part in self._placeholders.split(text):
            if isinstance(part, Placeholder) and part.typed:
                problem = (
                    f"'{part.typed}' is not resolved: Sphinx reads it as part of a formula, a TeX "
                    r"command or code; write \$ for a dollar sign"
                )
                code, location = NotebookCode.CITATION_NOT_RESOLVED, part.requests[0].location
                yield code.diagnostic(problem, *location)

    def _split_raw_html(self, raw: nodes.raw, text: str) -> None:
        replacement: list[nodes.Node] = []
        for part in self._placeholders.split(text):
            if isinstance(part, str):
                replacement.append(nodes.raw("", part, format="html"))
            elif isinstance(raw.parent, nodes.TextElement):
                replacement += self._pending(part)
            else:
                # The other builders omit a block of HTML, and so must omit its citations.
                wrapper = nodes.inline("", "", *self._pending(part), translatable=False)
                replacement.append(addnodes.only("", wrapper, expr="html"))
        raw.parent.replace(raw, replacement)

    def _pending(self, placeholder: Placeholder) -> Iterator[nodes.Element]:
        def curled(note: Inlines) -> Inlines:
            return replace_text(note, partial(with_smart_quotes, self.document))

        for request in placeholder.requests:
            if isinstance(request, BibliographyRequest):
                yield PendingBibliography(request=request)
                continue
            cited = tuple(
                work._replace(before=curled(work.before), after=curled(work.after))
                for work in request.cited
            )
            keys = ",".join(work.key for work in cited)
            yield pending_citation(replace(request, cited=cited), keys)


def _lift_bibliography(paragraph: nodes.Element) -> None:
    """Move a bibliography out of the paragraph that its placeholder was."""
    for node in list(paragraph.children):
        if isinstance(node, PendingBibliography):
            paragraph.remove(node)
            paragraph.parent.insert(paragraph.parent.index(paragraph) + 1, node)
            if not paragraph.children:
                paragraph.parent.remove(paragraph)
