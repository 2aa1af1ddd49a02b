"""Turns footcites into docutils footnotes, each of which contains a pending full citation."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from docutils import nodes
from sphinx import addnodes
from sphinx.environment import BuildEnvironment

from sphinx_bst.core.links import anchor_for
from sphinx_bst.extension.anchors import first_free, qualified
from sphinx_bst.extension.conditions import CONDITIONAL_NODES
from sphinx_bst.extension.document_info import PlacedCitation
from sphinx_bst.extension.nodes import (
    FOOTCITE_CLASS,
    PendingCitation,
    PendingFootnotes,
    ancestors,
    is_inside,
)
from sphinx_bst.extension.read.assumptions import setting
from sphinx_bst.formatting.citations import FULL, NOCITE
from sphinx_bst.formatting.citer import Cited


class FootnoteInserter:
    """Makes the footnotes of one document. A work that is cited again keeps its first footnote."""

    def __init__(self, document: nodes.document, env: BuildEnvironment) -> None:
        self._document = document
        self._env = env
        self._docname = env.docname
        self._footnotes: dict[Cited, nodes.footnote] = {}
        #: The footnotes that the next ``footbibliography`` will show.
        self._unplaced: list[nodes.footnote] = []
        #: The footnotes that have been marked since the last ``footbibliography``.
        self._marked: dict[Cited, nodes.footnote] = {}
        #: Footnotes that are shown a second time, each with its original.
        self._repeated: list[tuple[nodes.footnote, nodes.footnote]] = []
        self._footbibliography_count = 1

    def insert(self) -> None:
        for node in list(self._document.findall(_is_footcite_or_footbibliography)):
            if isinstance(node, PendingFootnotes):
                self._place_footnotes(node)
            elif isinstance(node, PendingCitation):
                node.parent.replace(node, self._marks(node))
        if self._unplaced:
            self._document += nodes.container("", *self._unplaced, classes=["bst-footnotes"])
        if self._footnotes:
            _number_in_reading_order(self._document)
        for copy, original in self._repeated:
            copy[0] = original[0].deepcopy()

    def _marks(self, footcite: PendingCitation) -> list[nodes.Node]:
        """Return a footnote reference for each key, after its authors if the role shows them."""
        request: PlacedCitation = footcite["request"]
        title = request.title
        result: list[nodes.Node] = [nodes.Text(title)] if title else []
        for index, cited in enumerate(request.cited):
            if request.command != NOCITE and not title:
                result += [nodes.Text(", ")] if index else []
                result.append(PendingCitation(request=replace(request, cited=(Cited(cited.key),))))
            footnote = self._marked[cited] = self._footnote(cited, request)
            refid = footnote["ids"][0]
            mark = nodes.footnote_reference(auto=1, refid=refid, classes=[FOOTCITE_CLASS])
            mark["docname"] = footnote["docname"] = self._docname
            self._add_id(mark, f"{refid}-mark")
            if not is_inside(footcite, *CONDITIONAL_NODES):
                footnote.add_backref(mark["ids"][0])
            result.append(mark)
        return result

    def _footnote(self, cited: Cited, request: PlacedCitation) -> nodes.footnote:
        if cited not in self._footnotes:
            entry = PendingCitation(request=replace(request, command=FULL, cited=(cited,)))
            footnote = nodes.footnote("", nodes.label(), nodes.paragraph("", "", entry), auto=1)
            default_id = qualified(f"foot{anchor_for(cited.key)}", self._docname)
            chosen_id = self._from_template("footcite_id", key=cited.key)
            self._add_id(footnote, chosen_id or default_id)
            self._footnotes[cited] = footnote
            self._unplaced.append(footnote)
        return self._footnotes[cited]

    def _place_footnotes(self, directive: PendingFootnotes) -> None:
        # A mark needs its footnote in every format, so footnotes go after any enclosing condition.
        conditions = [node for node in ancestors(directive) if isinstance(node, CONDITIONAL_NODES)]
        previous = conditions[-1] if conditions else directive
        footnotes = nodes.container("", *self._unplaced, classes=["bst-footnotes"])
        if chosen_id := self._from_template("footbibliography_id"):
            self._add_id(footnotes, chosen_id)
        # LaTeX and Texinfo move the footnotes, which would leave the header with nothing under it.
        header = addnodes.only("", *directive.children, expr="not (latex or texinfo)")
        if not self._unplaced and self._marked:
            # Nor may it be empty because all its works have footnotes earlier in the document.
            copies = map(self._repeat, self._marked.values())
            header += nodes.container("", *copies, classes=["bst-footnotes"], ids=directive["ids"])
            directive.parent.replace(directive, header)
        elif self._unplaced:
            footnotes["ids"] += directive["ids"]
            previous.parent.insert(previous.parent.index(previous) + 1, footnotes)
            directive.parent.replace(directive, [header] if header.children else [])
        else:
            directive.replace_self([nodes.container()] if directive["ids"] else [])
        self._unplaced, self._marked = [], {}
        self._footbibliography_count += 1

    def _repeat(self, footnote: nodes.footnote) -> nodes.footnote:
        copy = nodes.footnote("", *(child.deepcopy() for child in footnote), auto=1)
        self._repeated.append((copy, footnote))
        return copy

    def _from_template(self, name: str, **values: str) -> str:
        template, number = setting(self._env, name), self._footbibliography_count
        return nodes.make_id(template.format(footbibliography_count=number, **values))

    def _add_id(self, node: nodes.Element, preferred: str) -> None:
        node_id = first_free(preferred, self._document.ids)
        node["ids"].append(node_id)
        self._document.ids[node_id] = node


def make_ids_unique(merged: nodes.document) -> None:
    """Rename the footnotes of footcites whose ids another document in `merged` already uses."""
    footnotes: dict[tuple[str, str], nodes.footnote] = {
        (note["docname"], note["ids"][0]): note
        for note in merged.findall(nodes.footnote)
        if note["ids"] and "docname" in note
    }
    owners: dict[str, str] = {}
    for mark in merged.findall(nodes.footnote_reference):
        if FOOTCITE_CLASS not in mark["classes"]:
            continue
        docname, old_id = mark["docname"], mark["refid"]
        note = footnotes.get((docname, old_id))
        if owners.setdefault(old_id, docname) != docname and note is not None:
            note["ids"][0] = mark["refid"] = qualified(old_id, docname)
            old_mark_id, mark["ids"][0] = mark["ids"][0], qualified(mark["ids"][0], docname)
            note["backrefs"] = [
                mark["ids"][0] if name == old_mark_id else name for name in note["backrefs"]
            ]


def _is_footcite_or_footbibliography(node: nodes.Node) -> bool:
    if isinstance(node, PendingCitation):
        return node["request"].in_footnote and not is_inside(node, nodes.substitution_definition)
    return isinstance(node, PendingFootnotes)


def _number_in_reading_order(document: nodes.document) -> None:
    """Number the document's own automatic footnotes and the new ones as one series."""
    footnotes = list(document.findall(nodes.footnote))
    automatic = {name: note for note in footnotes if note.get("auto") == 1 for name in note["ids"]}
    taken = {note[0].astext() for note in footnotes if note.get("auto") != 1}
    free = (label for label in map(str, count(1)) if label not in taken)
    every_mark = document.findall(nodes.footnote_reference)
    marks = [mark for mark in every_mark if mark.get("refid") in automatic]
    for note in dict.fromkeys([*(automatic[mark["refid"]] for mark in marks), *automatic.values()]):
        note[0] = nodes.label("", next(free))
    for mark in marks:
        mark[:] = [nodes.Text(automatic[mark["refid"]][0].astext())]
