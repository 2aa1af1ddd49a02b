"""Warns about citations whose labels could send a reader to the wrong entry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import DocPosition, PlacedCitation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry


class LabelChecker:
    """Checks the citations of a project, which it must be given in reading order."""

    def __init__(self, index: EntryIndex, diagnostics: list[Diagnostic]) -> None:
        self._diagnostics = diagnostics
        self._can_clash = len(index.by_bibliography) > 1
        #: The first entry that was cited with each label, in each context.
        self._first_cited: dict[tuple[Hashable, str], ListedEntry] = {}
        self._by_label: defaultdict[str, list[ListedEntry]] = defaultdict(list)
        for listed in index.visible_entries() if self._can_clash else ():
            if listed.bibliography.lists_only_cited and listed.bibliography.has_labels:
                self._by_label[listed.label].append(listed)

    def check(self, best_ranked: Sequence[ListedEntry], citation: PlacedCitation) -> None:
        """Check a citation that links to the first of the equally ranked `best_ranked`."""
        chosen, *rivals = best_ranked
        if not (self._can_clash and chosen.label and chosen.bibliography.has_labels):
            return
        if rival := next((listed for listed in rivals if listed.label != chosen.label), None):
            message = (
                f"'{chosen.key}' is [{chosen.label}] in the bibliography at {_location(chosen)}, "
                f"which is used, and [{rival.label}] in the one at {_location(rival)}"
            )
            self._diagnostics.append(
                SphinxCode.DUPLICATE_CITATION.diagnostic(message, *citation.location)
            )
        for other in self._with_same_label(chosen, citation.position):
            if (
                other.bibliography is not chosen.bibliography
                and other.entry.key != chosen.entry.key
            ):
                message = (
                    f"[{chosen.label}] is the label of '{chosen.key}', "
                    f"and of '{other.key}' in the bibliography at {_location(other)}"
                )
                location = chosen.bibliography.request.location
                self._diagnostics.append(SphinxCode.DUPLICATE_LABEL.diagnostic(message, *location))
                return

    def _with_same_label(self, chosen: ListedEntry, position: DocPosition) -> Iterator[ListedEntry]:
        """Yield the entries that a reader at `position` could take the label of `chosen` for."""
        scope_range = chosen.bibliography.scope_range
        # Two cited entries must not share a label in the same section, nor in the same scope.
        # A :keyprefix: counts as a scope, since that is how sphinxcontrib-bibtex makes local lists.
        contexts = [(scope_range, chosen.bibliography.request.keyprefix), position]
        yield from [
            self._first_cited.setdefault((context, chosen.label), chosen) for context in contexts
        ]
        # A reader also looks in any bibliography that is nearer than the one that is linked to.
        depth = scope_range.depth if scope_range.contains(position) else -1
        for other in self._by_label[chosen.label]:
            other_range = other.bibliography.scope_range
            if other_range.depth > depth and other_range.contains(position):
                yield other


def _location(listed: ListedEntry) -> str:
    request = listed.bibliography.request
    return f"{request.position.docname}:{request.location.line}"
