"""HTML. Citations have a preview card, entries link back to them, and formulas are MathML."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from docutils import nodes
from sphinx.util.osutil import relative_uri

from sphinx_bst.core.document import (
    Block,
    Document,
    Entry,
    Inline,
    Inlines,
    Link,
    Math,
    Reference,
    map_lines,
    replace_inlines,
    walk,
)
from sphinx_bst.extension.resolve.results import (
    DOWNLOADS,
    GroupHeading,
    LinkTarget,
    ResolvedBibliography,
    ResolvedCitation,
    split_named_links,
)
from sphinx_bst.extension.write.base import BuilderWriter
from sphinx_bst.extension.write.html_nodes import (
    HtmlBlock,
    HtmlHeading,
    HtmlLineBreak,
    HtmlLink,
    MathMLNode,
    runs_scripts,
)
from sphinx_bst.formatting.writers import html
from sphinx_bst.styles.languages import ENGLISH, supported_language, translation

#: The roles that docutils gives to its own citations.
_ROLES = {
    "bst-bibliography": "doc-bibliography",
    "bst-entries": "list",
    "bst-entry": "doc-biblioentry",
}
# MathJax and KaTeX look for delimiters in a page's text, but never across elements.
_DELIMITER = re.compile(r"([$\\])")
_BACK = "\N{LEFTWARDS ARROW WITH HOOK}\N{VARIATION SELECTOR-15}"
_MAX_BACKLINKS = 5
_LONGEST_NAME = 32


class HtmlNodeWriter(BuilderWriter):
    """Writes nodes for the HTML builders, EPUB among them."""

    #: For each end of a range in the citation that is being written, the anchors of the range.
    _ranges: Mapping[str, Sequence[str]] = {}

    def citation(self, citation: ResolvedCitation, *, in_link: bool = False) -> nodes.Element:
        self._ranges = _ranges(citation)
        return super().citation(citation, in_link=in_link)

    def bibliography(self, bibliography: ResolvedBibliography) -> nodes.Element:
        self._bibliography = bibliography
        result = super().bibliography(bibliography)
        # The style sheet could use :has(), but EPUBCheck rejects that.
        if any("bst-columns" in child["classes"] for child in result.children):  # type: ignore[index]
            result["classes"].append("bst-has-columns")
        _nest_groups(result)
        if runs_scripts(self._builder):
            result["html"] |= self._words_for_script(bibliography)
        return result

    def with_headings(self, document: Document) -> Document:
        return document

    def block(self, block: Block) -> nodes.Element:
        if not isinstance(block, GroupHeading):
            return super().block(block)
        heading = HtmlHeading("", *self.inlines(block.children), depth=len(block.path))
        return HtmlBlock("", heading, tag="section", ids=[block.anchor], classes=["bst-group"])

    def entry(self, container: nodes.Element, entry: Entry, label: Inlines = ()) -> nodes.Element:
        bibliography = self._bibliography
        body, urls = split_named_links(entry.body, bibliography.link_fields)
        super().entry(container, replace(entry, body=body) if urls else entry, label)
        if citations := list(filter(self.can_link_to, bibliography.backlinks[entry.key])):
            text = container.children[0].children[-1]
            assert isinstance(text, nodes.Element)
            text += self._backlinks(citations)
        if not self._is_single_page and (alias := bibliography.aliases.get(entry.key)):
            container["ids"].append(alias)
        if buttons := list(self._buttons(entry.key, urls)):
            container += HtmlBlock("", *buttons, tag="div", classes=["bst-links"])
        return container

    def link(self, link: Link | Reference) -> nodes.Element | None:
        return super().link(self._from_this_page(link) if isinstance(link, Link) else link)

    def _buttons(self, anchor: str, urls: Mapping[str, str]) -> Iterator[nodes.Element]:
        """Yield the row under an entry: its named links, its abstract and its source."""
        for name, url in urls.items():
            if url:
                href = self._from_this_page(Link(url, ())).url
                yield HtmlBlock("", nodes.Text(name), tag="a", html={"href": href})
        if abstract := self._bibliography.abstracts.get(anchor):
            yield _folded("bst-abstract", self._word("Abstract"), *self.blocks(abstract))
        if source := self._bibliography.sources.get(anchor):
            code = nodes.literal_block(source, source, language="bibtex", force=True)
            yield _folded("bst-source", "BibTeX", code)

    def _words_for_script(self, bibliography: ResolvedBibliography) -> dict[str, str]:
        """Return the attributes that ask the script for copy buttons and for a filter box."""
        words = {"copy": "Copy BibTeX", "copied": "Copied"} if bibliography.sources else {}
        if bibliography.has_filter_box:
            words |= {"filter": "Filter by author, title or year", "none": "No entry matches."}
        return {f"data-bst-{name}": self._word(english) for name, english in words.items()}

    def _from_this_page(self, link: Link) -> Link:
        if not link.url.startswith(DOWNLOADS):
            return link
        page = "" if self._is_single_page else self._builder.get_target_uri(self._docname)
        return replace(link, url=relative_uri(page, link.url))

    def division(self, class_name: str) -> nodes.Element:
        attributes = {"role": _ROLES[class_name]} if class_name in _ROLES else {}
        return HtmlBlock(classes=[class_name], tag="div", html=attributes)

    def text(self, text: str) -> list[nodes.Node]:
        if not _DELIMITER.search(text):
            return [nodes.Text(text)]
        # Splitting leaves each delimiter at an odd index.
        return [
            nodes.inline("", piece) if index % 2 else nodes.Text(piece)
            for index, piece in enumerate(_DELIMITER.split(text))
        ]

    def formula(self, math: Math) -> list[nodes.Node]:
        return [MathMLNode("", "", *self.text(math.text), tex=math.tex)]

    def line_break(self) -> list[nodes.Node]:
        return [HtmlLineBreak("", " ")]

    def link_to(self, target: LinkTarget) -> nodes.Element:
        attributes = {"role": "doc-biblioref", "title": target.tooltip}
        if target.card and runs_scripts(self._builder):
            anchors = self._ranges.get(target.anchor, [target.anchor])
            cards = (self._targets[anchor] for anchor in anchors if anchor in self._targets)
            attributes["data-bst-card"] = "".join(map(self._card, cards))
        return HtmlLink(**self.destination(target), html=attributes)

    def _card(self, target: LinkTarget) -> str:
        """Return the HTML of an entry. In an attribute, it is no part of the page's text."""
        blocks = map_lines(target.card, partial(replace_inlines, replacement_for=self._with_url))
        label = f'<span class="bst-label">{html.escape(target.name)}</span> ' if target.name else ""
        return f"<div>{label}{html.write_blocks(blocks)}</div>"

    def _with_url(self, node: Inline) -> Iterable[Inline] | None:
        """Replace a reference by a link from the page that is being written."""
        if not isinstance(node, Reference):
            return [self._from_this_page(node)] if isinstance(node, Link) else None
        if not self.can_resolve(node):
            return node.children
        destination = self.destination(self._targets[node.key])
        return [Link(destination.get("refuri") or f"#{node.key}", node.children)]

    def _backlinks(self, citations: Sequence[LinkTarget]) -> nodes.Element:
        """Return an arrow for each section or page, and a number for each further citation there.

        The style sheet shows the names, so they are not in the search index.
        """
        result = nodes.inline(classes=["bst-backlinks"])
        previous, number = None, 0
        for citation in _limited(citations):
            number = number + 1 if citation.name == previous else 1
            previous, title = citation.name, self._word("Cited in {}").format(citation.tooltip)
            attributes = {"role": "doc-backlink", "title": title, "aria-label": title}
            link = HtmlLink(**self.destination(citation), html=attributes)
            if number == 1:
                attributes["data-name"] = _shortened(citation.name)
            link += nodes.Text(_BACK) if number == 1 else nodes.superscript("", str(number))
            is_attached = number > 1 or not (result.children or citation.name)
            result += [nodes.Text("\N{NO-BREAK SPACE}" if is_attached else " "), link]
        if len(citations) > _MAX_BACKLINKS:
            result += nodes.Text(f"\N{NO-BREAK SPACE}+{len(citations) - _MAX_BACKLINKS}")
        return result

    def _word(self, english: str) -> str:
        language = supported_language(self._builder.config.language or ENGLISH)
        return translation(language or ENGLISH).headings[english]


def _nest_groups(bibliography: nodes.Element) -> None:
    """Move the entries, and the inner groups, into the section of their heading."""
    children, bibliography.children = bibliography.children, []
    enclosing = [bibliography]
    for child in children:
        if isinstance(child, HtmlBlock) and isinstance(heading := child.children[0], HtmlHeading):
            enclosing[heading["depth"] :] = [child]
            enclosing[-2] += child
        else:
            enclosing[-1] += child


def _folded(class_name: str, summary: str, *content: nodes.Element) -> nodes.Element:
    button = HtmlBlock("", nodes.Text(summary), tag="summary")
    panel = HtmlBlock("", *content, tag="div", classes=["bst-panel"])
    return HtmlBlock("", button, panel, tag="details", classes=[class_name])


def _ranges(citation: ResolvedCitation) -> dict[str, Sequence[str]]:
    """Return the anchors of each range such as 5–7, by those of its ends."""
    if len(citation.entries) < 3:
        return {}
    shown = {node.key for node in walk(citation.text) if isinstance(node, Reference)}
    places = [place for place, anchor in enumerate(citation.entries) if anchor in shown]
    runs = (citation.entries[a : b + 1] for a, b in pairwise(places) if b > a + 1)
    return {end: run for run in runs for end in (run[0], run[-1])}


def _limited(citations: Sequence[LinkTarget]) -> list[LinkTarget]:
    """Return the citations to link back to. They are from as many documents as possible."""
    first_in_document = {citation.docname: citation for citation in reversed(citations)}
    by_preference = sorted(citations, key=lambda item: item != first_in_document[item.docname])
    chosen = set(by_preference[:_MAX_BACKLINKS])
    return [citation for citation in citations if citation in chosen]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME].rsplit(" ", 1)[0] + "…"
