"""The nodes for HTML that docutils cannot write, and the static files that the HTML needs."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.config import Config
from sphinx.locale import get_translation
from sphinx.writers.html5 import HTML5Translator

from sphinx_bst.extension.nodes import FOOTCITE_CLASS
from sphinx_bst.formatting.writers.page import CARD_DIRECTORY, CARD_SCRIPT, CARD_STYLE_SHEET

_STATIC = Path(__file__).with_name("static")
_STYLE_SHEET = "sphinx-bst.css"
_PUBLICATIONS_SCRIPT = "sphinx-bst-publications.js"
_PUBLICATIONS_STYLE_SHEET = "sphinx-bst-publications.css"


class HtmlBlock(nodes.container):
    """An element with the name in ``tag``, and the attributes in ``html``.

    Unlike a docutils container, it lacks the class ``container``, which Bootstrap themes restyle.
    """


class HtmlHeading(nodes.container):
    """The heading of a group, `depth` levels below the section that it is in.

    Sphinx would give an ordinary title the number of its page, in a numbered toctree.
    """


class HtmlLink(nodes.reference):
    """A link with the further attributes in ``html``."""


class MathMLNode(nodes.inline):
    """A formula, with its source in ``tex``. Its child is plain text, for the search index."""


class HtmlLineBreak(nodes.inline):
    """A ``<br>`` element."""


def runs_scripts(builder: Builder) -> bool:
    """Return whether the output is for a browser, unlike an EPUB or a help file."""
    return builder.format == "html" and not getattr(builder, "embedded", False)


def setup(app: Sphinx) -> None:
    app.add_node(HtmlBlock, html=(_open_block, _close_block))
    app.add_node(HtmlHeading, html=(_open_heading, _close_heading))
    app.add_node(HtmlLink, html=(_open_link, _close_link))
    app.add_node(MathMLNode, html=(_write_formula, _nothing))
    app.add_node(HtmlLineBreak, html=(_write_break, _nothing))
    app.connect("config-inited", _add_static_path)
    app.connect("html-page-context", _add_scripts)
    app.add_css_file(_STYLE_SHEET)


def _add_static_path(app: Sphinx, config: Config) -> None:
    # First in the list, so that a project's own file of the same name replaces ours.
    config.html_static_path = [str(_STATIC), str(CARD_DIRECTORY), *config.html_static_path]
    for_browsers = (CARD_SCRIPT, CARD_STYLE_SHEET, _PUBLICATIONS_SCRIPT, _PUBLICATIONS_STYLE_SHEET)
    config.epub_exclude_files = [
        *config.epub_exclude_files,
        *(f"_static/{n}" for n in for_browsers),
    ]


def _add_scripts(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Add each script and its style sheet only to the pages that have a use for it."""
    body = context.get("body") or ""
    if not runs_scripts(app.builder):
        return
    domain: Any = app.env.get_domain("cite")  # its module imports this one
    if "data-bst-card=" in body or (FOOTCITE_CLASS in body and domain.settings.tooltips):
        app.add_css_file(CARD_STYLE_SHEET)
        app.add_js_file(CARD_SCRIPT, defer="defer")
    if "data-bst-copy=" in body or "data-bst-filter=" in body:
        app.add_js_file(_PUBLICATIONS_SCRIPT, defer="defer")
    if "bst-links" in body or "data-bst-filter=" in body:
        app.add_css_file(_PUBLICATIONS_STYLE_SHEET)


def _open_block(translator: HTML5Translator, node: HtmlBlock) -> None:
    translator.body.append(translator.starttag(node, node["tag"], "", **node.get("html", {})))


def _close_block(translator: HTML5Translator, node: HtmlBlock) -> None:
    translator.body.append(f"</{node['tag']}>\n")


def _open_heading(translator: HTML5Translator, node: HtmlHeading) -> None:
    level = translator.section_level + translator.initial_header_level - 1 + node["depth"]
    node["tag"] = f"h{min(level, 6)}"
    translator.body.append(f"<{node['tag']}>")


def _close_heading(translator: HTML5Translator, node: HtmlHeading) -> None:
    translator.add_permalink_ref(node.parent, get_translation("sphinx")("Link to this heading"))
    translator.body.append(f"</{node['tag']}>\n")


def _open_link(translator: HTML5Translator, node: HtmlLink) -> None:
    href = node["refuri"] if "refuri" in node else f"#{node['refid']}"
    attributes = {name: value for name, value in node["html"].items() if value}
    tag = translator.starttag(node, "a", "", CLASS="reference internal", href=href, **attributes)
    translator.body.append(tag)


def _close_link(translator: HTML5Translator, node: HtmlLink) -> None:
    translator.body.append("</a>")


def _write_formula(translator: HTML5Translator, node: MathMLNode) -> None:
    from sphinx_bst.formatting.writers.formulas import write_formula  # slow to import

    if markup := write_formula(node["tex"]):
        # An EPUB is XML, where MathML needs its namespace.
        namespaced = '<math xmlns="http://www.w3.org/1998/Math/MathML"'
        translator.body.append(markup.replace("<math", namespaced))
        raise nodes.SkipNode


def _write_break(translator: HTML5Translator, node: HtmlLineBreak) -> None:
    translator.body.append("<br />")


def _nothing(translator: HTML5Translator, node: nodes.Element) -> None:
    pass
