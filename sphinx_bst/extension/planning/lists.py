"""From the directives to formatted lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_bst.diagnostics import BstError
from sphinx_bst.document import Document, Entry
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.planning import dashes, grouping, numbering
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.reference_list import ReferenceList
from sphinx_bst.extension.planning.selection import Selector
from sphinx_bst.extension.planning.shelf import Shelf
from sphinx_bst.extension.requests import ListRequest, Page
from sphinx_bst.formatting.listing import citations_in


def make_lists(pages: Mapping[str, Page], library: Library) -> list[ReferenceList]:
    """The lists of `pages`, in reading order."""
    requests = [request for page in pages.values() for request in page.lists]
    selector = Selector(pages, library)
    made = []
    for sharing in _by_numbering(requests, library):
        lists = list(_formatted(sharing, selector, library))
        numbering.label(lists)
        made += lists
    for one in made:
        if one.request.reversed:
            one.document = grouping.backwards(one.document)
        one.document = dashes.mended(one.document, one.listing.document, one.whole)
    position = {request: number for number, request in enumerate(requests)}
    made.sort(key=lambda one: position[one.request])
    numbering.count_on(one for one in made if one.request.form == "enumerated")
    return made


def _by_numbering(requests: Iterable[ListRequest], library: Library) -> list[list[ListRequest]]:
    groups: defaultdict[Hashable, list[ListRequest]] = defaultdict(list)
    for request in requests:
        if request.bbl or request.labelprefix or request.keyprefix or request.form != "citation":
            groups[request].append(request)
        else:
            groups[request.region, library.style(request.style, request.location)].append(request)
    return list(groups.values())


def _formatted(
    requests: Sequence[ListRequest], selector: Selector, library: Library
) -> Iterator[ReferenceList]:
    """Run the style once for all of `requests`, so that no two entries get the same label."""
    first = requests[0]
    if first.bbl:
        yield from _ready_made(first, first.bbl, selector, library)
        return
    for request in requests:
        for path in request.files:
            library.read(path, request.location)
    files = [path for request in requests for path in request.files or library.bibfiles]
    style = library.style(first.style, first.location)
    shelf = library.shelf(style, files)
    selections = [set(selector.from_shelf(request, shelf)) for request in requests]
    if not (wanted := set().union(*selections)):
        return
    cited = selector.cited(first, shelf.keys, shelf.contents.every_key)
    order = dict.fromkeys(cited if wanted <= cited.keys() else [*cited, *shelf.keys])
    listing = shelf.listing(key for key in order if key in wanted)
    library.diagnostics += listing.diagnostics
    if listing.document.content and not listing.document.entries:
        problem = f"the style '{style}' wrote no entry for this list"
        library.diagnostics.append(SphinxCode.NO_LIST_WRITTEN.diagnostic(problem, *first.location))
    # A crossref or another entry may have brought in entries that no page cites.
    if added := {entry.key for entry in listing.document.entries} - wanted:
        for request, keys in zip(requests, selections, strict=True):
            keys.update(added.intersection(selector.from_shelf(request, shelf, as_cited=added)))
        _share_out_additions(listing.document.entries, selections, shelf)

    whole = dashes.written_out(listing.document.entries, shelf)
    for request, keys in zip(requests, selections, strict=True):
        document = _only(listing.document, keys)
        if request.group_by:
            document = grouping.grouped(document, request, shelf.records)
        yield ReferenceList(request, document, listing, shelf, whole)


def _ready_made(
    request: ListRequest, path: str, selector: Selector, library: Library
) -> Iterator[ReferenceList]:
    try:
        listing = library.bbl(path, request.style, request.location)
    except BstError as error:
        library.diagnostics.append(error.diagnostic)
        return
    keys = set(selector.from_keys(request, [entry.key for entry in listing.document.entries]))
    library.diagnostics += [d for d in listing.diagnostics if d.key is None or d.key in keys]
    document = _only(listing.document, keys)
    if request.group_by:
        document = grouping.grouped(document, request, records={})
    yield ReferenceList(request, document, listing)


def _share_out_additions(
    entries: Sequence[Entry], selections: list[set[str]], shelf: Shelf
) -> None:
    """Put each entry that passes no list's filter beside one that cites it."""
    additions = {entry.key for entry in entries}.difference(*selections)
    if not additions:
        return
    for keys in selections:
        citations = (c for entry in entries if entry.key in keys for c in citations_in(entry))
        nested = (shelf.keys.find(key) for citation in citations for key in citation.keys)
        keys.update(taken := additions.intersection(filter(None, nested)))
        additions -= taken
    next(keys for keys in selections if keys).update(additions)


def _only(document: Document, keys: set[str]) -> Document:
    """The entries of `keys`. What the style prints around them goes only with a whole list."""
    entries = tuple(entry for entry in document.entries if entry.key in keys)
    is_whole = len(entries) == len(document.entries)
    return document if is_whole else replace(document, content=entries)
