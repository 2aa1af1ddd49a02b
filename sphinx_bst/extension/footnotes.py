"""Turning footcites into footnotes, whose text is a full citation that is filled in later."""

from __future__ import annotations

from itertools import count

from docutils import nodes
from sphinx import addnodes

from sphinx_bst.citations.citer import Cited
from sphinx_bst.extension.anchors import in_place
from sphinx_bst.extension.conditions import CONDITIONAL_NODES
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import FULL, NOCITE, CitationRequest
from sphinx_bst.extension.nodes import PendingCitation, PendingFootnotes, ancestors, is_inside
from sphinx_bst.links import anchor_for

#: The class of the footnote references that are made here.
FOOTCITE = "bst-footcite"


class FootnoteInserter:
    """The footcites of one page. A work that is cited again keeps its first footnote."""

    def __init__(self, document: nodes.document, docname: str, settings: Settings) -> None:
        self._document = document
        self._docname = docname
        self._settings = settings
        self._made: dict[Cited, nodes.footnote] = {}
        self._unplaced: list[nodes.footnote] = []
        self._list_count = 1

    def insert(self) -> None:
        for marker in list(self._document.findall(_concerns_footnotes)):
            if isinstance(marker, PendingFootnotes):
                self._place(marker)
            elif isinstance(marker, PendingCitation):
                marker.parent.replace(marker, self._marks(marker))
        if self._unplaced:
            self._document += nodes.container("", *self._unplaced, classes=["bst-footnotes"])
        if self._made:
            _number_in_reading_order(self._document)

    def _marks(self, marker: PendingCitation) -> list[nodes.Node]:
        """A footnote's mark for each key, behind its authors if the role names them."""
        request: CitationRequest = marker["request"]
        result: list[nodes.Node] = [nodes.Text(request.words)] if request.words else []
        for position, cited in enumerate(request.cited):
            if request.command != NOCITE and not request.words:
                authors = request._replace(cited=(Cited(cited.key),))
                result += [nodes.Text(", ")] if position else []
                result.append(PendingCitation(request=authors))
            footnote = self._footnote(cited, request)
            mark = nodes.footnote_reference(auto=1, refid=footnote["ids"][0], classes=[FOOTCITE])
            self._name(mark, f"{footnote['ids'][0]}-mark")
            if not is_inside(marker, *CONDITIONAL_NODES):
                footnote.add_backref(mark["ids"][0])
            result.append(mark)
        return result

    def _footnote(self, cited: Cited, request: CitationRequest) -> nodes.footnote:
        if cited not in self._made:
            entry = PendingCitation(request=request._replace(command=FULL, cited=(cited,)))
            footnote = nodes.footnote("", nodes.label(), nodes.paragraph("", "", entry), auto=1)
            chosen = self._from_template(self._settings.footcite_id, key=cited.key)
            self._name(footnote, chosen or in_place(f"foot{anchor_for(cited.key)}", self._docname))
            self._made[cited] = footnote
            self._unplaced.append(footnote)
        return self._made[cited]

    def _place(self, marker: PendingFootnotes) -> None:
        # A mark needs its footnote in every format, so footnotes stand outside any condition.
        conditions = [node for node in ancestors(marker) if isinstance(node, CONDITIONAL_NODES)]
        neighbour = conditions[-1] if conditions else marker
        footnotes = nodes.container("", *self._unplaced, classes=["bst-footnotes"])
        if chosen := self._from_template(self._settings.footbibliography_id):
            self._name(footnotes, chosen)
        # LaTeX and Texinfo move the footnotes, which would leave the header alone.
        header = addnodes.only("", *marker.children, expr="not (latex or texinfo)")
        if self._unplaced:
            footnotes["ids"] += marker["ids"]
            neighbour.parent.insert(neighbour.parent.index(neighbour) + 1, footnotes)
            marker.parent.replace(marker, [header] if header.children else [])
        else:
            marker.replace_self([nodes.container()] if marker["ids"] else [])
        self._unplaced = []
        self._list_count += 1

    def _from_template(self, template: str, **names: str) -> str:
        return nodes.make_id(template.format(footbibliography_count=self._list_count, **names))

    def _name(self, node: nodes.Element, wanted: str) -> None:
        candidates = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
        name = next(name for name in candidates if name not in self._document.ids)
        node["ids"].append(name)
        self._document.ids[name] = node


def _concerns_footnotes(node: nodes.Node) -> bool:
    if isinstance(node, PendingCitation):
        return node["request"].in_footnote and not is_inside(node, nodes.substitution_definition)
    return isinstance(node, PendingFootnotes)


def _number_in_reading_order(document: nodes.document) -> None:
    """Count the page's own automatic footnotes and the new ones as one series."""
    footnotes = list(document.findall(nodes.footnote))
    automatic = {name: note for note in footnotes if note.get("auto") == 1 for name in note["ids"]}
    taken = {note[0].astext() for note in footnotes if note.get("auto") != 1}
    free = (label for label in map(str, count(1)) if label not in taken)
    marks = [m for m in document.findall(nodes.footnote_reference) if m.get("refid") in automatic]
    for note in dict.fromkeys([*(automatic[mark["refid"]] for mark in marks), *automatic.values()]):
        note[0] = nodes.label("", next(free))
    for mark in marks:
        mark[:] = [nodes.Text(automatic[mark["refid"]][0].astext())]
