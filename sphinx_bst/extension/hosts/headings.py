"""Keeps the citations in Sphinx's copies of headings up to date.

Sphinx copies a heading into titles, tables of contents and labels when it reads the document,
which is before the text of any citation is known.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from docutils import nodes
from sphinx import addnodes
from sphinx.builders import Builder
from sphinx.builders.latex import LaTeXBuilder
from sphinx.domains.std import StandardDomain
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import clean_astext

from sphinx_bst.core.document import Inlines, replace_text
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.nodes import PendingCitation

_TITLES = (nodes.title, addnodes.desc_signature)
_LABELLED = (nodes.title, nodes.caption, nodes.rubric)
# The copies are plain strings. MathJax scans them, and old search pages treat them as HTML.
_LOOK_ALIKES = str.maketrans({"\\": "\N{REVERSE SOLIDUS OPERATOR}", "<": "‹", ">": "›"})
# Sphinx passes the text of a cross-reference to LaTeX unchanged. pdfLaTeX can print only these.
_LATIN = r" -~\xa0-\xff–—‘’“”ĀāĂăĄąĆćČčĎďĒēĘęĚěĞğİıŁłŃńŇňŐőŘřŚśŞşŠšŤťŮůŰűŹ-ž"
_CYRILLIC = "Ё-ЌЎ-яё-ќўџҐґ"


def safe_for_heading(text: Inlines) -> Inlines:
    """Return `text`, without the characters that could become markup in a copy."""
    return replace_text(text, lambda string: string.translate(_LOOK_ALIKES))


def citing_headings(document: nodes.document) -> dict[str, nodes.Element]:
    """Return copies of the headings that contain citations, by each id that refers to them."""
    headings = {}
    for anchor, labelled in document.ids.items():
        candidates = [labelled, *labelled.children]
        heading = next((node for node in candidates if isinstance(node, _LABELLED)), None)
        if heading is not None and heading.next_node(PendingCitation) is not None:
            headings[anchor] = _bare_copy(heading)
    return headings


def titles_around(enclosing: Sequence[nodes.Element]) -> tuple[str, ...]:
    """Return the titles of the outermost and the innermost section or object in `enclosing`."""
    sections = [node for node in enclosing if isinstance(node, nodes.section | addnodes.desc)]
    titles = (_title_of(section) for section in sections[-1:] + sections[:1])
    return tuple(dict.fromkeys(filter(None, titles)))


def _title_of(section: nodes.Element) -> str:
    heading = section.next_node(lambda node: isinstance(node, _TITLES))
    if heading is None:
        return ""
    if isinstance(heading, addnodes.desc_signature):
        heading = heading.next_node(addnodes.desc_name) or heading
    # The text of a citation is not known yet.
    texts = (node.astext() for node in _flattened(heading) if isinstance(node, nodes.Text))
    return " ".join("".join(texts).split())


def restore_in_myst_links(document: nodes.document, headings: Mapping[str, nodes.Element]) -> None:
    """Put the citations back into each ``[](#heading)``, to which MyST has given plain text."""
    for link in document.findall(nodes.reference):
        if link.get("id_link") and (heading := headings.get(link.get("refid"))):
            for text in link.findall(nodes.inline):
                if "std-ref" in text["classes"]:
                    text[:] = list(_flattened(heading))


def update_copies(
    env: BuildEnvironment,
    documents: Mapping[str, DocumentInfo],
    texts: Mapping[tuple[str, int], str],
    builder: Builder,
) -> None:
    """Write `texts` into the titles, tables of contents and labels in the environment."""
    filled: dict[tuple[str, str], str] = {}
    for docname in {docname for docname, _ in texts}:
        headings = documents[docname].headings
        titles = [env.titles[docname], env.longtitles[docname], env.tocs[docname]]
        for copy in [*titles, *headings.values()]:
            for citation in copy.findall(PendingCitation):
                text = texts.get((docname, citation.get("serial")), "")
                citation[:] = [nodes.Text(_printable_by(builder, text))]
        for anchor, copy in headings.items():
            filled[docname, anchor] = clean_astext(copy)
        slugs = env.metadata[docname].get("myst_slugs", {})
        for slug, (line, anchor, title) in slugs.items():
            slugs[slug] = (line, anchor, filled.get((docname, anchor), title))
    labels = _labels(env)
    for name, (docname, anchor, title) in labels.items():
        labels[name] = (docname, anchor, filled.get((docname, anchor), title))


def _printable_by(builder: Builder, text: str) -> str:
    """Return `text`, with a question mark for each character at which pdfLaTeX would stop."""
    if not isinstance(builder, LaTeXBuilder) or builder.config.latex_engine != "pdflatex":
        return text
    has_cyrillic = builder.babel.uses_cyrillic() or "T2A" in builder.context["fontenc"]
    return re.sub(f"[^{_LATIN}{_CYRILLIC * has_cyrillic}]", "?", text)


def _flattened(node: nodes.Node) -> Iterator[nodes.Node]:
    """Yield the text of `node` without markup, and a copy of each citation in it."""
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
    """Return a copy that can be pickled without its whole document."""
    copy = heading.deepcopy()
    for node in copy.findall():
        node.document = None  # type: ignore[assignment]
    return copy
