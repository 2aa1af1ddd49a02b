"""What replaces a citation in a Markdown cell, and how the bibliography is written there."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sphinx_bst.core.document import (
    Document,
    Entry,
    Font,
    Inline,
    Inlines,
    Link,
    Math,
    Reference,
    Styled,
    map_lines,
    replace_inlines,
)
from sphinx_bst.formatting.writers import html, latex, markdown
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography
from sphinx_bst.notebook.markdown.scanning import Edit, TextBlock, backticks_for
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown

_MARKS = {Font.SUBSCRIPT: "_", Font.SUPERSCRIPT: "^"}
_NUMBER = re.compile(r"[0-9+−,.()]+")
_HARMLESS_TEXT = re.compile(r"(?:[^\W_]|[ +,.:;()/–-])+")


def scripts_as_formulas(nodes: Inlines, within: Font | None = None) -> Inlines:
    """Return `nodes` with formulas in place of scripts. `within` is the script around them.

    nbconvert drops ``<sub>`` and ``<sup>`` on the way to PDF, so that 10³ would become 103.
    """
    result: list[Inline] = []
    for node in nodes:
        match node:
            case Styled(font, children) if font in _MARKS and within is None:
                result += scripts_as_formulas(children, font)
            case Styled() | Link() | Reference():
                result.append(replace(node, children=scripts_as_formulas(node.children, within)))
            case _:
                result.append(node if within is None else _script(node, within))
    return tuple(result)


def _script(node: Inline, font: Font) -> Inline:
    match node:
        case Math(tex, text):
            pass
        case str(text) if _NUMBER.fullmatch(text):
            tex = text.replace("−", "-")
        case str(text) if _HARMLESS_TEXT.fullmatch(text):
            tex = rf"\text{{{text}}}"
        case _:
            return Styled(font, (node,))
    return Math(f"{_MARKS[font]}{{{tex}}}", text)


class CellMarkup:
    """Writes ordinary Markdown, for an export that nobody will edit."""

    #: A block that must come before the first citation.
    prologue = ""
    #: Whether each citation is put inside an HTML element.
    in_tag = False

    def edits(self, text: ScannedMarkdown, bibliography: MarkdownBibliography) -> list[Edit]:
        """Return the replacement of each citation in a cell that can be resolved."""
        source, edits = text.source.text, []
        for citation in text.citations:
            if (nodes := bibliography.text_of(citation)) is not None:
                start, end = citation.start, citation.end
                edits.append(
                    Edit(start, end, self.citation(source[start:end], nodes, citation.block))
                )
        # Jupyter takes all between two dollar signs for a formula, even a citation's markup.
        if text.citations and sum(t.count("$") for t in (source, *(e.text for e in edits))) > 1:
            for start, block in text.prices:
                edits.append(Edit(start, start + 1, self.citation("$", ("$",), block)))
        return edits

    def citation(self, typed: str, nodes: Inlines, block: TextBlock) -> str:
        """Return the replacement for the citation `typed`, whose text is `nodes`."""
        if block.is_html:
            return html.write_inlines(nodes)
        return markdown.write_inlines(scripts_as_formulas(nodes), in_tag=self.in_tag)

    def bibliography(self, document: Document) -> str:
        """Return the bibliography as one or more blocks."""

        def with_formulas(entry: Entry) -> Entry:
            return replace(entry, body=map_lines(entry.body, scripts_as_formulas))

        return markdown.write(document.map_entries(with_formulas))


class StoredMarkup(CellMarkup):
    """Writes Markdown that records what was typed, so that it can be resolved again or undone."""

    in_tag = True

    def __init__(self, settings: Mapping[str, object]) -> None:
        self._settings = settings

    def citation(self, typed: str, nodes: Inlines, block: TextBlock) -> str:
        return stored.citation(typed, super().citation(typed, nodes, block))

    def bibliography(self, document: Document) -> str:
        return stored.bibliography(super().bibliography(document), self._settings)


class PandocLatexMarkup(CellMarkup):
    """Writes LaTeX in pandoc's raw attributes, because pandoc drops HTML links and fonts."""

    prologue = "\n".join(["```{=latex}", *latex.DEFINITIONS.values(), "```"])

    def citation(self, typed: str, nodes: Inlines, block: TextBlock) -> str:
        if block.is_heading:  # a link would break the PDF's bookmark, and raw LaTeX is not in it
            return super().citation(typed, _without_links(nodes), block)
        # Braces keep a bracket from being read as the optional argument of a preceding command.
        code = f"{{{latex.write_inlines(nodes)}}}"
        ticks = backticks_for(code)
        return f"{ticks}{code}{ticks}{{=latex}}"

    def bibliography(self, document: Document) -> str:
        code = latex.write(document)
        fence = backticks_for(code, at_least=3)
        return f"{fence}{{=latex}}\n{code}{fence}"


def _without_links(nodes: Inlines) -> Inlines:
    return replace_inlines(
        nodes,
        lambda node: _without_links(node.children) if isinstance(node, Link | Reference) else None,
    )
