"""Plain text, man pages and Texinfo. They have no formulas, and only target nodes make anchors."""

from __future__ import annotations

import re

from docutils import nodes

from sphinx_bst.core.document import Link, Math, Reference
from sphinx_bst.extension.resolve.results import LinkTarget
from sphinx_bst.extension.write.base import BuilderWriter

_ABSOLUTE_URL = re.compile(r"(?:https?|ftp|mailto):", re.IGNORECASE)


class TextNodeWriter(BuilderWriter):
    """Writes nodes for the text and Texinfo builders."""

    def text(self, text: str) -> list[nodes.Node]:
        # A reader who searches the file types an ordinary space.
        return super().text(text.replace("\N{NO-BREAK SPACE}", " "))

    def formula(self, math: Math) -> list[nodes.Node]:
        return self.text(math.text)

    def add_anchor(self, container: nodes.Element, first_line: nodes.Element, anchor: str) -> None:
        first_line.insert(0, nodes.target(ids=[anchor]))

    def link(self, link: Link | Reference) -> nodes.Element | None:
        if isinstance(link, Reference):
            return super().link(link)
        if not _ABSOLUTE_URL.match(link.url):
            return None
        # A man page has the URL between single quotes, and Sphinx does not escape them.
        return nodes.reference(refuri=link.url.replace("'", "%27"))


class ManNodeWriter(TextNodeWriter):
    """Writes nodes for the man builder."""

    def can_link_to(self, target: LinkTarget) -> bool:
        # A man page has no anchors, and would print their names.
        return False

    def division(self, class_name: str) -> nodes.Element:
        # The translator starts no new line for a paragraph that is the first child of its parent.
        return nodes.container("", nodes.inline())
