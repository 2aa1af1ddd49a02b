"""The link without which a web page, a program or a data set cannot be found."""

from __future__ import annotations

import re

from sphinx_bst.links import doi_url, trusted_url
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import Draft
from sphinx_bst.repair.rules.entry_types import DATA_SETS, PROGRAMS, WEB_PAGES
from sphinx_bst.repair.rules.urls import bare_arxiv_number, bare_doi, bare_url

_LINKED_TYPES = frozenset((*WEB_PAGES, *PROGRAMS, *DATA_SETS, "misc"))
_SAMPLES = {"doi": f"10.5555/{MARK}", "url": f"https://example.org/{MARK}"}
#: Fields that can carry a link, the most fitting first.
_CARRIERS = ("url", "howpublished", "note", "title")
_STARTS_WITH_HOST = re.compile(r"(?:[\w-]+\.)+(?:[a-z]{2,}/|(?:com|org|net|edu|gov|io)$)")
_LINK_IN_TEXT = re.compile(r"\\(?:url|href)\{([^{}]*)\}")


def visible_link(entry: Draft, style: StyleProbe) -> None:
    """A web page, program, data set, ``@misc`` or entry of an unknown type shows a link to its DOI
    or URL, once. Where the style would make none, the link goes into ``howpublished`` or ``note``.
    """
    if not {entry.type, entry.original.type} & _LINKED_TYPES and style.knows_type(entry.type):
        return
    addresses = _addresses(entry)
    if not addresses:
        return
    linked = _linked_by_style(entry, style, addresses)
    if len(linked) == 2 and _same(*addresses.values()):
        del entry.fields[linked.pop()]
    in_text = _linked_in_text(entry, style, addresses)
    for name in in_text.intersection(linked):
        del entry.fields[name]
    if not (linked or in_text):
        _add_link(entry, style, addresses)


def _addresses(entry: Draft) -> dict[str, str]:
    """Where the entry can be found, by the field that says so, the most lasting first."""
    addresses = {}
    if doi := bare_doi(entry.get("doi")):
        addresses["doi"] = doi_url(doi)
    written = entry.get("url", "repository")
    url = bare_url(written) or bare_url(written.replace(" ", "%20"))
    if _STARTS_WITH_HOST.match(url):
        url = f"https://{url}"
    if trusted_url(url) and "://" in url:
        addresses["url"] = url
    # A @misc on arXiv is a preprint, and that a style shows no link to one is its own choice.
    is_on_arxiv = entry.get("eprinttype", "archiveprefix").lower() == "arxiv"
    if not addresses and is_on_arxiv and entry.original.type != "misc":
        number = bare_arxiv_number(entry.get("eprint"))
        addresses = {"eprint": f"https://arxiv.org/abs/{number}"} if number else {}
    return addresses


def _linked_by_style(entry: Draft, style: StyleProbe, addresses: dict[str, str]) -> list[str]:
    """The fields of `addresses` that the style makes links of, when it is given them all."""
    samples = {
        name: f"{_SAMPLES.get(name, MARK)}.{name}"
        for name in addresses
        if name in style.fields and name in entry.fields
    }
    if not samples:
        return []
    beside = {"archiveprefix": "arXiv", "eprinttype": "arxiv"} if "eprint" in samples else {}
    if len(samples) == 2 and _same(*addresses.values()):
        # Some styles leave out a URL that only repeats the DOI.
        samples["url"] = doi_url(samples["doi"])
        links = style.printed(entry.type, samples).links
        return list(samples)[: sum(MARK in link for link in links)]
    links = style.printed(entry.type, samples | beside).links
    return [name for name in samples if any(f"{MARK}.{name}" in link for link in links)]


def _linked_in_text(entry: Draft, style: StyleProbe, addresses: dict[str, str]) -> set[str]:
    """The fields of `addresses` that a link in ``howpublished`` or ``note`` repeats."""
    return {
        name
        for carrier in ("howpublished", "note")
        for link in _LINK_IN_TEXT.findall(entry.get(carrier))
        for name, address in addresses.items()
        if _same(address, link) and _carries_link(style, entry.type, carrier)
    }


def _add_link(entry: Draft, style: StyleProbe, addresses: dict[str, str]) -> None:
    carrier = next((field for field in _CARRIERS if _carries_link(style, entry.type, field)), None)
    if carrier is None:
        return
    name, address = next(iter(addresses.items()))
    for field, other in addresses.items():
        # It would stand there a second time, as mere text.
        if (field == name or _same(address, other)) and style.prints(entry.type, field):
            entry.fields.pop(field, None)
    if carrier == "url":
        entry.fields["url"] = address
    else:
        entry.append(carrier, _link(address, carrier))


def _carries_link(style: StyleProbe, kind: str, field: str) -> bool:
    sample = _SAMPLES["url"]
    if field not in style.fields:
        return False
    value = sample if field == "url" else _link(sample, field)
    return sample in style.printed(kind, {field: value}).links


def _link(address: str, carrier: str) -> str:
    # Two pairs of braces keep a change of case away from the address.
    return rf"{{{{\url{{{address}}}}}}}" if carrier == "title" else rf"\url{{{address}}}"


def _same(one: str, other: str) -> bool:
    doi = bare_doi(one).lower()
    return bare_url(one) == bare_url(other) or (doi != "" and doi == bare_doi(other).lower())
