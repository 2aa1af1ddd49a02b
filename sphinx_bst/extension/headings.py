"""Citations in headings. Sphinx copies a heading when it reads it, before any label is known."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from docutils import nodes
from sphinx.domains.std import StandardDomain
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import clean_astext

from sphinx_bst.document import Inline, Inlines, Link, Reference, Styled
from sphinx_bst.extension.markers import CitationMarker
from sphinx_bst.extension.requests import Page

_LABELLED = (nodes.title, nodes.caption, nodes.rubric)
# The copies are plain strings, which MathJax scans and which older search pages take for HTML.
_LOOK_ALIKES = str.maketrans({"\\": "\N{REVERSE SOLIDUS OPERATOR}", "<": "‹", ">": "›"})
# Sphinx hands the text of a cross-reference to LaTeX as it is, and pdfLaTeX stops at these.
_BEYOND_PDFLATEX = re.compile(
    r"[^ -~\xa0-\xff–—‘’“”ĀāĂăĄąĆćČčĎďĒēĘęĚěĞğİıŁłŃńŇňŐőŘřŚśŞşŠšŤťŮůŰűŹ-ž]"
)


def fit_for_heading(text: Inlines) -> Inlines:
    def fitted(node: Inline) -> Inline:
        if isinstance(node, Styled | Link | Reference):
            return replace(node, children=fit_for_heading(node.children))
        return node.translate(_LOOK_ALIKES) if isinstance(node, str) else node

    return tuple(map(fitted, text))


def labelled_headings(
    env: BuildEnvironment, docname: str, document: nodes.document
) -> dict[str, nodes.Element]:
    """Copies of the page's headings that hold citations, by the labels that refer to them."""
    found = {}
    for name, (home, anchor, _) in _labels(env).items():
        labelled = document.ids.get(anchor) if home == docname else None
        if labelled is None:
            continue
        own = (n for n in [labelled, *labelled.children] if isinstance(n, _LABELLED))
        heading = next(own, None)
        if heading is not None and heading.next_node(CitationMarker) is not None:
            found[name] = _bare_copy(heading)
    return found


def fill_in_copies(
    env: BuildEnvironment,
    pages: Mapping[str, Page],
    texts: Mapping[tuple[str, int], str],
    *,
    for_pdflatex: bool,
) -> None:
    """Put `texts` in the titles, tables of contents and labels that the environment keeps."""
    labels = _labels(env)
    for docname in {docname for docname, _ in texts}:
        headings = pages[docname].labels
        titles = [env.titles[docname], env.longtitles[docname], env.tocs[docname]]
        for copy in [*titles, *headings.values()]:
            for marker in copy.findall(CitationMarker):
                text = texts.get((docname, marker.get("serial")), "")
                marker[:] = [nodes.Text(_BEYOND_PDFLATEX.sub("?", text) if for_pdflatex else text)]
        for name, heading in headings.items():
            if name in labels and labels[name][0] == docname:
                labels[name] = (*labels[name][:2], clean_astext(heading))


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
