"""Which lists hold a key, and which of them a citation goes to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from sphinx_bst.document import Blocks, Entry, plain_text
from sphinx_bst.extension.anchors import Anchors
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.reference_list import ReferenceList
from sphinx_bst.extension.requests import Location, Place, Scope


class Holding(NamedTuple):
    """An entry in a list."""

    list: ReferenceList
    entry: Entry
    anchor: str
    #: Whether this builder shows the list, which a condition may hide.
    visible: bool

    @property
    def key(self) -> str:
        """The key that cites it."""
        return self.list.request.keyprefix + self.entry.key

    @property
    def label(self) -> str:
        return plain_text(self.entry.label or ())

    @property
    def whole_body(self) -> Blocks:
        """Its text, fit to stand outside the list."""
        return self.list.whole.get(self.entry.key, self.entry).body


class Holdings:
    def __init__(
        self,
        lists: Sequence[ReferenceList],
        anchors: Anchors,
        library: Library,
        is_visible: Callable[[Place], bool],
    ) -> None:
        self._diagnostics = library.diagnostics
        self._by_key: defaultdict[str, list[Holding]] = defaultdict(list)
        self._labels_in_use: dict[tuple[Hashable, str], Holding] = {}
        self._by_label: defaultdict[str, list[Holding]] = defaultdict(list)
        self.by_list: dict[ReferenceList, dict[str, Holding]] = {}
        visible = {one: is_visible(one.request.place) for one in lists}

        def standing(one: ReferenceList) -> tuple[bool, ...]:
            request = one.request
            is_local = request.scope is not Scope.PROJECT
            return not visible[one], request.form != "citation", is_local, not one.serves_citations

        for one in sorted(lists, key=standing):
            self.by_list[one] = {}
            for entry in one.document.entries:
                anchor = anchors.for_entry(entry.key, one.request, library.settings.cite_id)
                holding = Holding(one, entry, anchor, visible[one])
                self.by_list[one].setdefault(entry.key, holding)
                self._by_key[holding.key.lower()].append(holding)
                if holding.visible and one.serves_citations and one.request.form == "citation":
                    self._by_label[holding.label].append(holding)

    def foremost(self) -> Iterator[Holding]:
        """For each key, the entry that speaks for the project."""
        return (holdings[0] for holdings in self._by_key.values())

    def nearest(self, key: str, place: Place, cited_at: Location | None = None) -> Holding | None:
        """The entry that `key` means at `place`. With `cited_at`, what is ambiguous is reported."""
        holdings = self._by_key.get(key.lower())
        if not holdings:
            return None
        distances = [_distance(holding, key, place) for holding in holdings]
        least = min(distances)
        best, *rivals = (h for h, far in zip(holdings, distances, strict=True) if far == least)
        if cited_at and best.label and best.list.request.form == "citation":
            self._check_entry(best, rivals, cited_at)
            self._check_label(best, place)
        return best

    def _check_entry(self, best: Holding, rivals: Sequence[Holding], cited_at: Location) -> None:
        if rival := next((one for one in rivals if one.label != best.label), None):
            problem = (
                f"'{best.key}' is [{best.label}] in the list at {_where(best)}, which is used, "
                f"and [{rival.label}] in the list at {_where(rival)}"
            )
            self._diagnostics.append(SphinxCode.DUPLICATE_CITATION.diagnostic(problem, *cited_at))

    def _check_label(self, holding: Holding, place: Place) -> None:
        """Report a label that a reader at `place` could take for another entry's."""
        request = holding.list.request
        # Lists with a keyprefix are the old way to have local lists, each for a page of its own.
        circles = [(request.region, request.keyprefix), place]
        cited = [self._labels_in_use.setdefault((c, holding.label), holding) for c in circles]
        depth = request.region.depth if request.region.holds(place) else -1
        nearer = (
            other
            for other in self._by_label[holding.label]
            if other.list.request.region.depth > depth and other.list.request.region.holds(place)
        )
        for other in [*cited, *nearer]:
            if other.list is not holding.list and other.entry.key != holding.entry.key:
                problem = (
                    f"[{holding.label}] is the label of '{holding.key}', "
                    f"and of '{other.key}' in the list at {_where(other)}"
                )
                found = SphinxCode.DUPLICATE_LABEL.diagnostic(problem, *request.location)
                self._diagnostics.append(found)
                return


def _distance(holding: Holding, key: str, place: Place) -> tuple[int, ...]:
    request = holding.list.request
    region = request.region
    is_around = region.holds(place)
    return (
        holding.key != key,
        not holding.visible,
        request.form != "citation",
        not is_around,
        request.place.docname != place.docname,
        -region.depth if is_around else 0,
        not holding.list.serves_citations,
    )


def _where(holding: Holding) -> str:
    request = holding.list.request
    return f"{request.place.docname}:{request.location.line}"
