"""Rules that show a work's link exactly once, if readers cannot find the work without it."""

from __future__ import annotations

import re

from sphinx_bst.core.links import doi_url, trusted_url
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.identifiers import (
    DOI_PREFIX,
    bare_arxiv_number,
    bare_doi,
    bare_url,
    eprint_url,
    with_scheme,
)
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.rules.entry_types import DATA_SETS, PROGRAMS, WEB_PAGES
from sphinx_bst.repair.text import is_balanced, lazy_pattern
from sphinx_bst.repair.triggers import TYPE, Trigger

_LINKED_TYPES = frozenset((*WEB_PAGES, *PROGRAMS, *DATA_SETS, "misc"))
#: For each type, the field that says where a work is published. Without it, it is a preprint.
_VENUE_FIELDS = {
    **dict.fromkeys(("inproceedings", "conference", "incollection"), "booktitle"),
    **dict.fromkeys(("phdthesis", "mastersthesis"), "school"),
    "article": "journal",
    "book": "publisher",
    "techreport": "institution",
    "unpublished": "note",
}
_PREPRINT_SERVER = lazy_pattern(
    r"(?:arxiv|corr)(?:\.org| e-?prints?| pre-?prints?)?", re.IGNORECASE
)
_IS_PUBLISHED_ARTICLE = (
    Trigger([TYPE], "^article$"),
    Trigger(["journal"], "(?i)^(?!{*(?:arxiv|corr|$))"),
)
_SAMPLES = {"doi": f"10.5555/{MARK}", "url": f"https://example.org/{MARK}"}
#: The fields that can hold a link, the most suitable first.
_LINK_FIELDS = ("url", "howpublished", "note", "title")
_LINK_IN_TEXT = lazy_pattern(r"\\(?:url|href)\{([^{}]*)\}")
_HAS_DOI_IN_TEXT = Trigger(("note", "howpublished"), r"10\.[0-9]")
_DOI_IN_TEXT = lazy_pattern(
    rf"(?:[.,;] | |^)(?P<bracket>\()?(?:\{{?(?i:doi)\}}?:?[ ~]?)?"
    rf"(?:\\(?:url|doi|href)\{{(?P<argument>[^{{}}]*)\}}(?:\{{[^{{}}]*\}})?"
    rf"|(?P<text>{DOI_PREFIX}?10\.[0-9.]+/\S*[^\s.,;]))(?(bracket)\))"
)


@rule(
    Trigger(("doi", "url", "repository", "eprint", "arxivid"), unless=_IS_PUBLISHED_ARTICLE),
    level=RepairLevel.FULL,
    problem="the style would show no link by which to find this work",
    advice=r"write \url{...} in howpublished or note",
)
def visible_link(entry: Draft, style: StyleProbe) -> None:
    """A web page, program, data set, ``@misc`` or entry of an unknown type shows a link to its DOI,
    URL or eprint, once. So does a preprint, such as an ``@article`` without a ``journal``.
    If the style would make no link, it goes into ``url``, ``howpublished`` or ``note``, or takes
    the place of the missing journal.
    """
    if not (_needs_link(entry, style) and (urls := _urls(entry, style))):
        return
    linked = _linked_by_style(entry, style, urls)
    in_text = _linked_in_text(entry, style, urls)
    if not (linked or in_text):
        _add_link(entry, style, urls)
        return
    entry.explain("the same link would be printed twice", "give it in one field only")
    if len(linked) == 2 and _are_same(*urls.values()):
        del entry.fields[linked.pop()]
    for name in in_text.intersection(linked):
        del entry.fields[name]


@rule(
    _HAS_DOI_IN_TEXT,
    level=RepairLevel.FULL,
    problem="the DOI would be printed twice",
    advice="give it only in doi",
)
def repeated_doi(entry: Draft, style: StyleProbe) -> None:
    """A DOI in ``note`` or ``howpublished`` is removed if the style also prints it from ``doi`` or
    ``url``.
    """
    for name in ("doi", "url"):
        doi = "" if name in style.hidden else bare_doi(entry.get(name))
        if doi and _HAS_DOI_IN_TEXT.matches(entry, style) and style.prints(entry.type, name):
            _remove_from_text(entry, doi)


def _needs_link(entry: Draft, style: StyleProbe) -> bool:
    if entry.type in _LINKED_TYPES or entry.original.type in _LINKED_TYPES:
        return True
    if entry.type != "article" and not style.knows_type(entry.type):
        return True
    venue = _VENUE_FIELDS.get(entry.type)
    if venue is None or entry.parent:
        return False
    text = entry.fields.get(venue)
    return not text or venue == "note" or bool(_PREPRINT_SERVER.fullmatch(text.strip("{}")))


def _urls(entry: Draft, style: StyleProbe) -> dict[str, str]:
    """Return the URLs of the work, by the field that gives each, the most durable first."""
    urls = {}
    if "doi" not in style.hidden and (doi := bare_doi(entry.get("doi"))):
        urls["doi"] = doi_url(doi)
    written = entry.get("url", "repository")
    url = with_scheme(bare_url(written) or bare_url(written.replace(" ", "%20")))
    if trusted_url(url) and "://" in url and "url" not in style.hidden:
        urls["url"] = url
    if urls or "eprint" in style.hidden:
        return urls
    eprint = entry.get("eprint", "arxivid")
    url = eprint_url(entry.get("eprinttype", "archiveprefix"), eprint)
    number = bare_arxiv_number(eprint) or eprint
    is_shown = entry.mentions(number, "journal", "volume", "pages", "howpublished", "note")
    return {"eprint": url} if url and not is_shown else {}


def _linked_by_style(entry: Draft, style: StyleProbe, urls: dict[str, str]) -> list[str]:
    """Return the fields of `urls` that the style links, when an entry has all of them."""
    samples = {
        name: f"{_SAMPLES.get(name, MARK)}.{name}"
        for name in urls
        if name in style.fields and name in entry.fields
    }
    if not samples:
        return []
    archive = entry.get("eprinttype", "archiveprefix") or "arXiv"
    beside = (
        {"archiveprefix": archive, "eprinttype": archive.lower()} if "eprint" in samples else {}
    )
    if len(samples) == 2 and _are_same(*urls.values()):
        # Some styles leave out a URL that only repeats the DOI.
        samples["url"] = doi_url(samples["doi"])
        links = style.printed(entry.type, samples).links
        return list(samples)[: sum(MARK in link for link in links)]
    printed = style.printed(entry.type, samples | beside)
    # An eprint's number is enough to find a work, even as plain text.
    places = [*printed.links, printed.text] if beside else printed.links
    return [name for name in samples if any(f"{MARK}.{name}" in place for place in places)]


def _linked_in_text(entry: Draft, style: StyleProbe, urls: dict[str, str]) -> set[str]:
    """Return the fields of `urls` that a link in a text field repeats."""
    return {
        name
        for field in ("howpublished", "note", "title", _VENUE_FIELDS.get(entry.type, "note"))
        for link in _LINK_IN_TEXT.findall(entry.get(field))
        for name, url in urls.items()
        if _are_same(url, link) and _can_hold_link(style, entry.type, field)
    }


def _add_link(entry: Draft, style: StyleProbe, urls: dict[str, str]) -> None:
    fields: tuple[str, ...] = _LINK_FIELDS
    if entry.type == "article" and entry.lacks("journal"):
        fields = ("journal", *fields)
    target = next((field for field in fields if _can_hold_link(style, entry.type, field)), None)
    if target is None:
        return
    name, url = next(iter(urls.items()))
    for field, other in urls.items():
        # The style would print the same URL again, as plain text.
        if (field == name or _are_same(url, other)) and style.prints(entry.type, field):
            entry.fields.pop(field, None)
    if doi := bare_doi(url):
        _remove_from_text(entry, doi)
    if target == "url":
        entry.fields["url"] = url
    else:
        entry.append(target, _link(url, target))


def _remove_from_text(entry: Draft, doi: str) -> None:
    def without_doi(match: re.Match[str]) -> str:
        is_same = bare_doi(match["argument"] or match["text"] or "").lower() == doi.lower()
        return "" if is_same and is_balanced(match[0]) else match[0]

    for name in _HAS_DOI_IN_TEXT.fields:
        text = entry.get(name)
        if (rest := _DOI_IN_TEXT.sub(without_doi, text)) == text:
            continue
        if rest := rest.lstrip(".,; "):
            entry.fields[name] = rest
        else:
            del entry.fields[name]


def _can_hold_link(style: StyleProbe, entry_type: str, field: str) -> bool:
    sample = _SAMPLES["url"]
    if field not in style.fields:
        return False
    value = sample if field == "url" else _link(sample, field)
    return sample in style.printed(entry_type, {field: value}).links


def _link(url: str, field: str) -> str:
    # Two pairs of braces protect the URL from a change of case.
    return rf"{{{{\url{{{url}}}}}}}" if field in ("title", "journal") else rf"\url{{{url}}}"


def _are_same(first: str, second: str) -> bool:
    doi = bare_doi(first).lower()
    return bare_url(first) == bare_url(second) or (doi != "" and doi == bare_doi(second).lower())
