"""Which lists hold a key, and which of them a citation goes to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from sphinx_bst.document import Blocks, Entry, plain_text
from sphinx_bst.extension.anchors import AnchorAllocator
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import DocPosition, Scope, SourceLocation
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.sources import ProjectSources


class ListedEntry(NamedTuple):
    """An entry in a list."""

    list: FormattedBibliography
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
    def standalone_body(self) -> Blocks:
        """Its text, fit to stand outside the list."""
        return self.list.spelled_out.get(self.entry.key, self.entry).body


class EntryIndex:
    def __init__(
        self,
        lists: Sequence[FormattedBibliography],
        anchors: AnchorAllocator,
        sources: ProjectSources,
        is_visible: Callable[[DocPosition], bool],
    ) -> None:
        self._diagnostics = sources.diagnostics
        self._by_key: defaultdict[str, list[ListedEntry]] = defaultdict(list)
        self._labels_in_use: dict[tuple[Hashable, str], ListedEntry] = {}
        self._by_label: defaultdict[str, list[ListedEntry]] = defaultdict(list)
        self.by_list: dict[FormattedBibliography, dict[str, ListedEntry]] = {}
        visible = {one: is_visible(one.request.position) for one in lists}

        def standing(one: FormattedBibliography) -> tuple[bool, ...]:
            request = one.request
            is_local = request.scope is not Scope.PROJECT
            return not visible[one], request.form != "citation", is_local, not one.serves_citations

        for one in sorted(lists, key=standing):
            self.by_list[one] = {}
            for entry in one.document.entries:
                anchor = anchors.for_entry(entry.key, one.request, sources.settings.cite_id)
                listed = ListedEntry(one, entry, anchor, visible[one])
                self.by_list[one].setdefault(entry.key, listed)
                self._by_key[listed.key.lower()].append(listed)
                if listed.visible and one.serves_citations and one.request.form == "citation":
                    self._by_label[listed.label].append(listed)

    def primary_entries(self) -> Iterator[ListedEntry]:
        """For each key, the entry that speaks for the project."""
        return (listed_entries[0] for listed_entries in self._by_key.values())

    def nearest(
        self, key: str, position: DocPosition, cited_at: SourceLocation | None = None
    ) -> ListedEntry | None:
        """The entry that `key` means at `place`. With `cited_at`, what is ambiguous is reported."""
        listed_entries = self._by_key.get(key.lower())
        if not listed_entries:
            return None
        distances = [_distance(listed, key, position) for listed in listed_entries]
        least = min(distances)
        best, *rivals = (
            h for h, far in zip(listed_entries, distances, strict=True) if far == least
        )
        if cited_at and best.label and best.list.request.form == "citation":
            self._check_entry(best, rivals, cited_at)
            self._check_label(best, position)
        return best

    def _check_entry(
        self, best: ListedEntry, rivals: Sequence[ListedEntry], cited_at: SourceLocation
    ) -> None:
        if rival := next((one for one in rivals if one.label != best.label), None):
            problem = (
                f"'{best.key}' is [{best.label}] in the list at {_where(best)}, which is used, "
                f"and [{rival.label}] in the list at {_where(rival)}"
            )
            self._diagnostics.append(SphinxCode.DUPLICATE_CITATION.diagnostic(problem, *cited_at))

    def _check_label(self, listed: ListedEntry, position: DocPosition) -> None:
        """Report a label that a reader at `place` could take for another entry's."""
        request = listed.list.request
        # Lists with a keyprefix are the old way to have local lists, each for a page of its own.
        circles = [(request.scope_range, request.keyprefix), position]
        cited = [self._labels_in_use.setdefault((c, listed.label), listed) for c in circles]
        depth = request.scope_range.depth if request.scope_range.holds(position) else -1
        nearer = (
            other
            for other in self._by_label[listed.label]
            if other.list.request.scope_range.depth > depth
            and other.list.request.scope_range.holds(position)
        )
        for other in [*cited, *nearer]:
            if other.list is not listed.list and other.entry.key != listed.entry.key:
                problem = (
                    f"[{listed.label}] is the label of '{listed.key}', "
                    f"and of '{other.key}' in the list at {_where(other)}"
                )
                found = SphinxCode.DUPLICATE_LABEL.diagnostic(problem, *request.location)
                self._diagnostics.append(found)
                return


def _distance(listed: ListedEntry, key: str, position: DocPosition) -> tuple[int, ...]:
    request = listed.list.request
    scope_range = request.scope_range
    is_around = scope_range.holds(position)
    return (
        listed.key != key,
        not listed.visible,
        request.form != "citation",
        not is_around,
        request.position.docname != position.docname,
        -scope_range.depth if is_around else 0,
        not listed.list.serves_citations,
    )


def _where(listed: ListedEntry) -> str:
    request = listed.list.request
    return f"{request.position.docname}:{request.location.line}"
