"""From the directives to formatted lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_bst.diagnostics import BstError
from sphinx_bst.document import Document, Entry
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import BibliographyRequest, DocumentInfo
from sphinx_bst.extension.resolve import grouping, numbering, repeated_authors
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.selection import EntrySelector
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.listing import citations_in


def make_lists(
    documents: Mapping[str, DocumentInfo], sources: ProjectSources
) -> list[FormattedBibliography]:
    """The lists of `pages`, in reading order."""
    requests = [request for document_info in documents.values() for request in document_info.lists]
    selector = EntrySelector(documents, sources)
    made = []
    for sharing in _by_numbering(requests, sources):
        lists = list(_formatted(sharing, selector, sources))
        numbering.label(lists)
        made += lists
    for one in made:
        if one.request.reversed:
            one.document = grouping.backwards(one.document)
        one.document = repeated_authors.restore_after_reordering(
            one.document, one.listing.document, one.spelled_out
        )
    position = {request: number for number, request in enumerate(requests)}
    made.sort(key=lambda one: position[one.request])
    numbering.count_on(one for one in made if one.request.form == "enumerated")
    return made


def _by_numbering(
    requests: Iterable[BibliographyRequest], sources: ProjectSources
) -> list[list[BibliographyRequest]]:
    groups: defaultdict[Hashable, list[BibliographyRequest]] = defaultdict(list)
    for request in requests:
        if request.bbl or request.labelprefix or request.keyprefix or request.form != "citation":
            groups[request].append(request)
        else:
            groups[request.scope_range, sources.style(request.style, request.location)].append(
                request
            )
    return list(groups.values())


def _formatted(
    requests: Sequence[BibliographyRequest], selector: EntrySelector, sources: ProjectSources
) -> Iterator[FormattedBibliography]:
    """Run the style once for all of `requests`, so that no two entries get the same label."""
    first = requests[0]
    if first.bbl:
        yield from _ready_made(first, first.bbl, selector, sources)
        return
    for request in requests:
        for path in request.files:
            sources.read(path, request.location)
    files = [path for request in requests for path in request.files or sources.bibfiles]
    style = sources.style(first.style, first.location)
    formatter = sources.formatter(style, files)
    selections = [set(selector.from_database(request, formatter)) for request in requests]
    if not (wanted := set().union(*selections)):
        return
    cited = selector.cited(first, formatter.keys, formatter.contents.every_key)
    order = dict.fromkeys(cited if wanted <= cited.keys() else [*cited, *formatter.keys])
    listing = formatter.listing(key for key in order if key in wanted)
    sources.diagnostics += listing.diagnostics
    if listing.document.content and not listing.document.entries:
        problem = f"the style '{style}' wrote no entry for this list"
        sources.diagnostics.append(SphinxCode.NO_LIST_WRITTEN.diagnostic(problem, *first.location))
    # A crossref or another entry may have brought in entries that no page cites.
    if added := {entry.key for entry in listing.document.entries} - wanted:
        for request, keys in zip(requests, selections, strict=True):
            keys.update(
                added.intersection(selector.from_database(request, formatter, as_cited=added))
            )
        _share_out_additions(listing.document.entries, selections, formatter)

    spelled_out = repeated_authors.spell_out(listing.document.entries, formatter)
    for request, keys in zip(requests, selections, strict=True):
        document = _only(listing.document, keys)
        if request.group_by:
            document = grouping.grouped(document, request, formatter.records)
        yield FormattedBibliography(request, document, listing, formatter, spelled_out)


def _ready_made(
    request: BibliographyRequest, path: str, selector: EntrySelector, sources: ProjectSources
) -> Iterator[FormattedBibliography]:
    try:
        listing = sources.bbl(path, request.style, request.location)
    except BstError as error:
        sources.diagnostics.append(error.diagnostic)
        return
    keys = set(selector.from_keys(request, [entry.key for entry in listing.document.entries]))
    sources.diagnostics += [d for d in listing.diagnostics if d.key is None or d.key in keys]
    document = _only(listing.document, keys)
    if request.group_by:
        document = grouping.grouped(document, request, records={})
    yield FormattedBibliography(request, document, listing)


def _share_out_additions(
    entries: Sequence[Entry], selections: list[set[str]], formatter: CachedFormatter
) -> None:
    """Put each entry that passes no list's filter beside one that cites it."""
    additions = {entry.key for entry in entries}.difference(*selections)
    if not additions:
        return
    for keys in selections:
        citations = (c for entry in entries if entry.key in keys for c in citations_in(entry))
        nested = (formatter.keys.find(key) for citation in citations for key in citation.keys)
        keys.update(taken := additions.intersection(filter(None, nested)))
        additions -= taken
    next(keys for keys in selections if keys).update(additions)


def _only(document: Document, keys: set[str]) -> Document:
    """The entries of `keys`. What the style prints around them goes only with a whole list."""
    entries = tuple(entry for entry in document.entries if entry.key in keys)
    is_whole = len(entries) == len(document.entries)
    return document if is_whole else replace(document, content=entries)
