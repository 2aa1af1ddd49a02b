"""Citations in headings. Sphinx copies a heading when it reads it, before any label is known."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from docutils import nodes
from sphinx.domains.std import StandardDomain
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import clean_astext

from sphinx_bst.document import (
    Inlines,
    replace_text,
)
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.nodes import PendingCitation

_LABELLED = (nodes.title, nodes.caption, nodes.rubric)
# The copies are plain strings, which MathJax scans and which older search pages take for HTML.
_LOOK_ALIKES = str.maketrans({"\\": "\N{REVERSE SOLIDUS OPERATOR}", "<": "‹", ">": "›"})
# Sphinx hands the text of a cross-reference to LaTeX as it is, and pdfLaTeX stops at these.
_BEYOND_PDFLATEX = re.compile(
    r"[^ -~\xa0-\xff–—‘’“”ĀāĂăĄąĆćČčĎďĒēĘęĚěĞğİıŁłŃńŇňŐőŘřŚśŞşŠšŤťŮůŰűŹ-ž]"
)


def fit_for_heading(text: Inlines) -> Inlines:
    return replace_text(text, lambda string: string.translate(_LOOK_ALIKES))


def citing_headings(document: nodes.document) -> dict[str, nodes.Element]:
    """Copies of the page's headings that hold citations, by each anchor that leads to them."""
    found = {}
    for anchor, labelled in document.ids.items():
        own = (n for n in [labelled, *labelled.children] if isinstance(n, _LABELLED))
        heading = next(own, None)
        if heading is not None and heading.next_node(PendingCitation) is not None:
            found[anchor] = _bare_copy(heading)
    return found


def restore_in_links(document: nodes.document, headings: Mapping[str, nodes.Element]) -> None:
    """MyST has given each ``[](#heading)`` its heading's text. Put the citations back in that."""
    for link in document.findall(nodes.reference):
        if link.get("id_link") and (heading := headings.get(link.get("refid"))):
            for text in link.findall(nodes.inline):
                if "std-ref" in text["classes"]:
                    text[:] = list(_flattened(heading))


def fill_in_copies(
    env: BuildEnvironment,
    documents: Mapping[str, DocumentInfo],
    texts: Mapping[tuple[str, int], str],
    *,
    for_pdflatex: bool,
) -> None:
    """Put `texts` in the titles, tables of contents and labels that the environment keeps."""
    filled: dict[tuple[str, str], str] = {}
    for docname in {docname for docname, _ in texts}:
        headings = documents[docname].headings
        titles = [env.titles[docname], env.longtitles[docname], env.tocs[docname]]
        for copy in [*titles, *headings.values()]:
            for marker in copy.findall(PendingCitation):
                text = texts.get((docname, marker.get("serial")), "")
                marker[:] = [nodes.Text(_BEYOND_PDFLATEX.sub("?", text) if for_pdflatex else text)]
        filled.update(((docname, at), clean_astext(copy)) for at, copy in headings.items())
        slugs = env.metadata[docname].get("myst_slugs", {})
        for slug, (line, anchor, title) in slugs.items():
            slugs[slug] = (line, anchor, filled.get((docname, anchor), title))
    labels = _labels(env)
    for name, (docname, anchor, title) in labels.items():
        labels[name] = (docname, anchor, filled.get((docname, anchor), title))


def _flattened(node: nodes.Node) -> Iterator[nodes.Node]:
    """Bare text, with a copy of each citation."""
    if isinstance(node, PendingCitation):
        yield PendingCitation(docname=node.get("docname"), serial=node.get("serial"), is_copy=True)
    elif isinstance(node, nodes.Text):
        yield nodes.Text(node.astext())
    elif not isinstance(node, nodes.raw | nodes.footnote_reference):
        for child in node.children:
            yield from _flattened(child)


def _labels(env: BuildEnvironment) -> dict[str, tuple[str, str, str]]:
    domain = env.get_domain("std")
    assert isinstance(domain, StandardDomain)
    return domain.labels


def _bare_copy(heading: nodes.Element) -> nodes.Element:
    """A copy that does not bring its whole document into the environment."""
    copy = heading.deepcopy()
    for node in copy.findall():
        node.document = None  # type: ignore[assignment]
    return copy
