"""HTML. Entries link back to citations, and formulas are MathML, which needs no script."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.writers.html5 import HTML5Translator

from sphinx_bst.core.document import Entry, Inlines, Math
from sphinx_bst.extension.resolve.results import LinkTarget, ResolvedBibliography
from sphinx_bst.extension.write.base import BuilderWriter

_STATIC = Path(__file__).with_name("static")
_ROLES = {"bst-entries": "list", "bst-entry": "listitem"}
# MathJax and KaTeX look for delimiters in a page's text, but never across elements.
_DELIMITER = re.compile(r"([$\\])")
_BACK = "\N{LEFTWARDS ARROW WITH HOOK}\N{VARIATION SELECTOR-15}"
_MAX_BACKLINKS = 5


class HtmlBlock(nodes.container):
    """A block element with the attributes ``tag`` and ``role``.

    Unlike a docutils container, it lacks the class ``container``, which Bootstrap themes restyle.
    """


class MathMLNode(nodes.inline):
    """A formula, with its source in ``tex``. Its child is plain text, for the search index."""


class HtmlLineBreak(nodes.inline):
    """A ``<br>`` element."""


class HtmlNodeWriter(BuilderWriter):
    """Writes nodes for the HTML builders, EPUB among them."""

    def bibliography(self, bibliography: ResolvedBibliography) -> nodes.Element:
        self._bibliography = bibliography
        result = super().bibliography(bibliography)
        # The style sheet could use :has(), but EPUBCheck rejects that.
        if any("bst-columns" in child["classes"] for child in result.children):  # type: ignore[index]
            result["classes"].append("bst-has-columns")
        return result

    def entry(self, container: nodes.Element, entry: Entry, label: Inlines = ()) -> nodes.Element:
        super().entry(container, entry, label)
        if citations := list(filter(self.can_link_to, self._bibliography.backlinks[entry.key])):
            text = container.children[0].children[-1]
            assert isinstance(text, nodes.Element)
            text += self._backlinks(citations)
        if not self._is_single_page and (alias := self._bibliography.aliases.get(entry.key)):
            container["ids"].append(alias)
        if source := self._bibliography.sources.get(entry.key):
            summary = HtmlBlock("", nodes.Text("BibTeX"), tag="summary")
            code = nodes.literal_block(source, source, language="bibtex", force=True)
            container += HtmlBlock("", summary, code, tag="details", classes=["bst-source"])
        return container

    def division(self, class_name: str) -> nodes.Element:
        return HtmlBlock(classes=[class_name], tag="div", role=_ROLES.get(class_name))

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

    def _backlinks(self, citations: Sequence[LinkTarget]) -> nodes.Element:
        result = nodes.inline(classes=["bst-backlinks"])
        for number, citation in enumerate(_limited(citations), 1):
            link = self.link_to(citation)
            link += nodes.Text(_BACK)
            if number > 1:
                link += nodes.superscript("", str(number))
            result += [nodes.Text(" " if number > 1 else "\N{NO-BREAK SPACE}"), link]
        if len(citations) > _MAX_BACKLINKS:
            result += nodes.Text(f"\N{NO-BREAK SPACE}+{len(citations) - _MAX_BACKLINKS}")
        return result


def _limited(citations: Sequence[LinkTarget]) -> list[LinkTarget]:
    """Return the citations to link back to. They are from as many documents as possible."""
    first_in_document = {citation.docname: citation for citation in reversed(citations)}
    by_preference = sorted(citations, key=lambda item: item != first_in_document[item.docname])
    chosen = set(by_preference[:_MAX_BACKLINKS])
    return [citation for citation in citations if citation in chosen]


def setup(app: Sphinx) -> None:
    app.add_node(HtmlBlock, html=(_open_division, _close_division))
    app.add_node(MathMLNode, html=(_write_formula, _nothing))
    app.add_node(HtmlLineBreak, html=(_write_break, _nothing))
    app.connect("config-inited", _add_static_files)
    app.add_css_file("sphinx-bst.css")


def _add_static_files(app: Sphinx, config: Config) -> None:
    # First in the list, so that a project's own file of the same name replaces ours.
    config.html_static_path = [str(_STATIC), *config.html_static_path]


def _open_division(translator: HTML5Translator, node: HtmlBlock) -> None:
    attributes = {"role": node["role"]} if node.get("role") else {}
    translator.body.append(translator.starttag(node, node["tag"], "", **attributes))


def _close_division(translator: HTML5Translator, node: HtmlBlock) -> None:
    translator.body.append(f"</{node['tag']}>\n")


def _write_formula(translator: HTML5Translator, node: MathMLNode) -> None:
    from sphinx_bst.formatting.writers.mathml import (
        write_formula,  # slow to import, and often unused
    )

    if markup := write_formula(node["tex"]):
        # An EPUB is XML, where MathML needs its namespace.
        namespaced = '<math xmlns="http://www.w3.org/1998/Math/MathML"'
        translator.body.append(markup.replace("<math", namespaced))
        raise nodes.SkipNode


def _write_break(translator: HTML5Translator, node: HtmlLineBreak) -> None:
    translator.body.append("<br />")


def _nothing(translator: HTML5Translator, node: nodes.Element) -> None:
    pass


_XHTML_ITEM = re.compile(r'(<item [^>]*href="([^"]+)" media-type="application/xhtml\+xml") ?/>')


def declare_mathml(app: Sphinx, error: Exception | None) -> None:
    """Add the property ``mathml`` to the manifest, and pack the book again if that changed it."""
    manifest = Path(app.outdir, "content.opf")
    # Testing the class would import the EPUB builder in every build.
    build_epub = getattr(app.builder, "build_epub", None)
    if error or build_epub is None or not manifest.is_file():
        return

    def with_property(item: re.Match[str]) -> str:
        file = Path(app.outdir, unquote(html.unescape(item[2])))
        has_mathml = file.is_file() and b"<math " in file.read_bytes()
        return f'{item[1]} properties="mathml" />' if has_mathml else item[0]

    before = manifest.read_text("utf-8")
    if (after := _XHTML_ITEM.sub(with_property, before)) != before:
        manifest.write_text(after, "utf-8")
        build_epub()
