"""Finds the bibliography that a citation links to, when several list the same key."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sphinx_bst.core.document import Blocks, Entry, plain_text
from sphinx_bst.extension.anchors import AnchorAllocator
from sphinx_bst.extension.document_info import DocPosition, Scope
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography


class ListedEntry(NamedTuple):
    """An entry as it appears in one bibliography."""

    bibliography: FormattedBibliography
    entry: Entry
    anchor: str
    #: False if ``only`` or ``ifconfig`` hides the bibliography in this build.
    visible: bool
    #: Its place in the order of all entries of all bibliographies.
    order: tuple[int, int]

    @property
    def key(self) -> str:
        """The key that a citation uses, which includes the bibliography's ``:keyprefix:``."""
        return self.bibliography.request.keyprefix + self.entry.key

    @property
    def label(self) -> str:
        return plain_text(self.entry.label or ())

    @property
    def standalone_body(self) -> Blocks:
        """The text for use outside the bibliography, with no dash in place of the authors."""
        return self.bibliography.spelled_out.get(self.entry.key, self.entry).body


class LinkRank(NamedTuple):
    """How unsuitable an entry is as the target of a citation. The lowest rank wins.

    Ranks compare field by field, so each field only breaks ties among the fields before it.
    """

    #: The citation spells the key in another case.
    key_case_differs: bool
    #: The bibliography is hidden in this build, so a link to it would be dead.
    is_hidden: bool
    #: The bibliography is a bulleted or an enumerated list.
    lacks_labels: bool
    #: The citation is outside the bibliography's scope.
    is_out_of_scope: bool
    #: The bibliography is in another document than the citation.
    is_in_other_document: bool
    #: The bibliography is in another document, and its filter selects entries for that document.
    is_for_other_document: bool
    #: Lower for a narrower scope. It is 0 for the whole project, and outside the scope.
    scope_width: int
    #: The bibliography can list uncited works, as a publication list does.
    lists_uncited: bool

    @classmethod
    def of(cls, listed: ListedEntry, key: str, position: DocPosition) -> LinkRank:
        """Return the rank of `listed` for a citation of `key` at `position`."""
        bibliography = listed.bibliography
        is_in_scope = bibliography.scope_range.contains(position)
        is_elsewhere = bibliography.request.position.docname != position.docname
        return cls(
            key_case_differs=listed.key != key,
            is_hidden=not listed.visible,
            lacks_labels=not bibliography.has_labels,
            is_out_of_scope=not is_in_scope,
            is_in_other_document=is_elsewhere,
            is_for_other_document=is_elsewhere and bibliography.filters_by_docname,
            scope_width=-bibliography.scope_range.depth if is_in_scope else 0,
            lists_uncited=not bibliography.lists_only_cited,
        )


class _Precedence(NamedTuple):
    """The order in which bibliographies get anchors. The lowest gets the plain ``cite-KEY``."""

    is_hidden: bool
    lacks_labels: bool
    is_local: bool
    lists_uncited: bool


class EntryIndex:
    """The entries of all bibliographies, with their anchors, indexed by key."""

    def __init__(
        self,
        bibliographies: Sequence[FormattedBibliography],
        anchors: AnchorAllocator,
        is_visible: Callable[[DocPosition], bool],
    ) -> None:
        #: The entries of each bibliography, by their keys without the prefix.
        self.by_bibliography: dict[FormattedBibliography, dict[str, ListedEntry]] = {}
        self._by_key: defaultdict[str, list[ListedEntry]] = defaultdict(list)
        self._by_alias: defaultdict[str, list[ListedEntry]] = defaultdict(list)
        precedence = {
            bibliography: _Precedence(
                is_hidden=not is_visible(bibliography.request.position),
                lacks_labels=not bibliography.has_labels,
                is_local=bibliography.request.scope is not Scope.PROJECT
                or bibliography.filters_by_docname,
                lists_uncited=not bibliography.lists_only_cited,
            )
            for bibliography in bibliographies
        }
        by_precedence = sorted(enumerate(bibliographies), key=lambda item: precedence[item[1]])
        for number, bibliography in by_precedence:
            entries = self.by_bibliography[bibliography] = {}
            visible = not precedence[bibliography].is_hidden
            for index, entry in enumerate(bibliography.document.entries):
                anchor = anchors.for_entry(entry.key, bibliography.request)
                listed = ListedEntry(bibliography, entry, anchor, visible, (number, index))
                entries.setdefault(entry.key, listed)
                self._by_key[listed.key.lower()].append(listed)
            for alias, key in bibliography.listing.aliases.items():
                if key in entries:
                    self._by_alias[bibliography.request.keyprefix.lower() + alias] += [entries[key]]

    def visible_entries(self) -> Iterator[ListedEntry]:
        for entries in self.by_bibliography.values():
            yield from (listed for listed in entries.values() if listed.visible)

    def primary_entries(self) -> Iterator[ListedEntry]:
        """Yield, for each key, the entry that is exported to ``objects.inv``."""
        return (candidates[0] for candidates in self._by_key.values())

    def nearest(self, key: str, position: DocPosition) -> ListedEntry | None:
        """Return the entry that a citation of `key` at `position` links to."""
        return next(iter(self.best_ranked(key, position)), None)

    def best_ranked(self, key: str, position: DocPosition) -> Sequence[ListedEntry]:
        """Return all entries that share the lowest `LinkRank`. The first is the one to use."""
        candidates = self._by_key.get(key.lower()) or self._by_alias.get(key.lower(), [])
        if len(candidates) < 2:
            return candidates
        ranks = [LinkRank.of(listed, key, position) for listed in candidates]
        lowest = min(ranks)
        return [listed for listed, rank in zip(candidates, ranks, strict=True) if rank == lowest]
