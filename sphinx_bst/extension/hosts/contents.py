"""Adds the headings of ``:group-by:`` to tables of contents.

Those tables are made when a document is read, and the headings are known only after that. Sphinx's
own tables are completed in the environment. For the ``contents`` directive, an empty section stands
in for the groups while docutils makes its table, so that ``:local:`` and ``:depth:`` apply.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from docutils import nodes
from docutils.transforms.parts import Contents
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform

from sphinx_bst.core.document import plain_text
from sphinx_bst.extension.nodes import PendingBibliography, ancestors
from sphinx_bst.extension.resolve.results import GroupedBibliography, GroupHeading

Groups: TypeAlias = Mapping[str, Sequence[GroupedBibliography]]

#: The attribute that marks a placeholder, and the items that were added to Sphinx's tables.
_MARK = "bst_groups"


class AddPlaceholders(SphinxTransform):
    """Adds a section for each grouped bibliography, if the document has a ``contents``."""

    default_priority = Contents.default_priority - 1

    def apply(self, **kwargs: Any) -> None:
        if not any(entry[1] is Contents for entry in self.document.transformer.transforms):
            return
        docname = self.env.docname
        requests = self.env.domaindata["cite"]["documents"][docname].bibliographies
        for node in list(self.document.findall(PendingBibliography)):
            if requests[node["serial"]].group_by:
                path = [node, *ancestors(node)]
                depth = next(n for n, outer in enumerate(path) if _holds_sections(outer))
                placeholder = nodes.inline()
                placeholder[_MARK] = (docname, node["serial"])
                section = nodes.section("", nodes.title("", "", placeholder), ids=["bst-groups"])
                self.document.attributes.setdefault(_MARK, []).append(section)
                path[depth].insert(path[depth].index(path[depth - 1]) + 1, section)


class RemovePlaceholders(SphinxTransform):
    """Removes those sections again. Their items stay in the ``contents``."""

    default_priority = Contents.default_priority + 1

    def apply(self, **kwargs: Any) -> None:
        for section in self.document.attributes.pop(_MARK, ()):
            section.parent.remove(section)


def setup(app: Sphinx) -> None:
    app.add_transform(AddPlaceholders)
    app.add_transform(RemovePlaceholders)


def fill_placeholders(doctree: nodes.document, groups: Groups) -> None:
    """Replace each placeholder's item in a ``contents`` by the headings, or by nothing."""

    def line(heading: GroupHeading) -> nodes.Element:
        link = nodes.reference("", plain_text(heading.children), refid=heading.anchor)
        return nodes.paragraph("", "", link)

    for topic in list(doctree.findall(nodes.topic)):
        for placeholder in [node for node in topic.findall(nodes.inline) if _MARK in node]:
            docname, serial = placeholder[_MARK]
            matching = [one.headings for one in groups.get(docname, ()) if one.serial == serial]
            item = next(
                node for node in ancestors(placeholder) if isinstance(node, nodes.list_item)
            )
            items = item.parent
            items.replace(item, _items(matching[0] if matching else (), line))
            if not items.children:
                empty = topic if items.parent is topic else items
                empty.parent.remove(empty)


def add_to_toctrees(env: BuildEnvironment, groups: Groups) -> None:
    """Put the headings into the environment's tables, in place of those of an earlier build."""
    for docname, table in env.tocs.items():
        if table.attributes.pop(_MARK, False):
            for item in [node for node in table.findall(nodes.list_item) if _MARK in node]:
                items = item.parent
                items.remove(item)
                env.toc_num_entries[docname] -= 1
                if not items.children and items is not table:
                    items.parent.remove(items)
    for docname, bibliographies in groups.items():

        def line(heading: GroupHeading, docname: str = docname) -> nodes.Element:
            text, anchor = plain_text(heading.children), f"#{heading.anchor}"
            link = nodes.reference("", text, internal=True, refuri=docname, anchorname=anchor)
            return addnodes.compact_paragraph("", "", link, skip_section_number=True)

        env.tocs[docname][_MARK] = True
        # A directive comes before the subsections of its section.
        for bibliography in reversed(bibliographies):
            added = _items(bibliography.headings, line)
            _subsections(env.tocs[docname], bibliography.sections)[:0] = added
            for item in added:
                item[_MARK] = True
            env.toc_num_entries[docname] += len(added)


def _holds_sections(node: nodes.Element) -> bool:
    return isinstance(node, nodes.section | nodes.document)


def _items(
    headings: Sequence[GroupHeading], line: Callable[[GroupHeading], nodes.Element]
) -> list[nodes.list_item]:
    items: list[nodes.list_item] = []
    for heading in headings:
        item = nodes.list_item("", line(heading))
        if len(heading.path) == 1:
            items.append(item)
        else:
            _sublist(items[-1]).append(item)
    return items


def _subsections(table: nodes.bullet_list, sections: Sequence[str]) -> nodes.Element:
    """Return the list under the innermost of `sections`. A page's title has an empty anchor."""
    items = {link.get("anchorname"): link.parent.parent for link in table.findall(nodes.reference)}
    anchors = [*(f"#{name}" for name in reversed(sections)), ""] if sections else []
    return next((_sublist(items[anchor]) for anchor in anchors if anchor in items), table)


def _sublist(item: nodes.Element) -> nodes.Element:
    if not isinstance(item[-1], nodes.bullet_list):
        item += nodes.bullet_list()
    return item[-1]  # type: ignore[return-value]
