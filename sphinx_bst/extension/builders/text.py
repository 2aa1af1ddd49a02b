"""Text, man pages and Texinfo, which set no formulas and know anchors only as targets."""

from __future__ import annotations

import re

from docutils import nodes

from sphinx_bst.document import Link, Math, Reference
from sphinx_bst.extension.builders.base import BuilderWriter
from sphinx_bst.extension.resolve.results import LinkTarget

_ABSOLUTE = re.compile(r"(?:https?|ftp|mailto):", re.IGNORECASE)


class TextNodeWriter(BuilderWriter):
    def text(self, text: str) -> list[nodes.Node]:
        # A tie would defeat a search for the words around it.
        return super().text(text.replace("\N{NO-BREAK SPACE}", " "))

    def formula(self, math: Math) -> list[nodes.Node]:
        return self.text(math.text)

    def mark(self, holder: nodes.Element, first_line: nodes.paragraph, anchor: str) -> None:
        first_line.insert(0, nodes.target(ids=[anchor]))

    def link(self, link: Link | Reference) -> nodes.Element:
        if isinstance(link, Reference):
            return super().link(link)
        if not _ABSOLUTE.match(link.url):
            return nodes.inline()
        # A man page has the address between single quotes, and Sphinx does not escape them.
        return nodes.reference(refuri=link.url.replace("'", "%27"))


class ManNodeWriter(TextNodeWriter):
    def reaches(self, target: LinkTarget) -> bool:
        # A man page has no anchors, and would print their names.
        return False

    def division(self, class_name: str) -> nodes.Element:
        # The writer starts no new line for a paragraph that is the first thing in its parent.
        return nodes.container("", nodes.inline())
