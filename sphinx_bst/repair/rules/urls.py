"""URLs and DOIs, which exporters escape for TeX and styles mostly print verbatim."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeAlias
from urllib.parse import unquote

from sphinx_bst.links import doi_url, trusted_url
from sphinx_bst.repair.braces import sub_outside_braces, ungrouped
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import Draft
from sphinx_bst.tex.accents import with_plain_letters

_NAMED_CHARACTERS = {
    "textunderscore": "_",
    "textasciitilde": "~",
    "texttildelow": "~",
    "sim": "~",
    "textless": "<",
    "less": "<",
    "textgreater": ">",
    "greater": ">",
    "mathsemicolon": ";",
    "textdollar": "$",
    "textendash": "--",
}
_ANY_ESCAPE = re.compile(r"[\\{&]")
_ESCAPE = re.compile(
    rf"\$?\\(?P<name>{'|'.join(_NAMED_CHARACTERS)})(?:\$| )?|\\\\?(?P<character>[_%&#$~^=/])"
)
_ENTITIES = {"&amp;": "&", "&lt;": "<", "&gt;": ">"}
_WRAPPER = re.compile(r"\\(?:url|doi|path|texttt) ?(?=\{)")
_NEXT_ADDRESS = re.compile(r" (?:https?|ftp)://")
_DOI_PREFIX = re.compile(  # a library's proxy makes doi-org.proxy.example.edu of the resolver
    r"(?:(?:https?://)?(?:dx[.-]|www\.)?doi[.-]org(?:[.:][\w.:-]+)?/|doi:? ?)+(?=10\.)", re.I
)
_PARENTHESIS = r"\([^\s{}()]*\)"
_ADDRESS_IN_TEXT = re.compile(
    rf"(?<![^ (])(?:https?|ftp)://(?:[^\s{{}}()]|{_PARENTHESIS})*"
    rf"(?:[^\s{{}}().,;:]|{_PARENTHESIS})(?=[.,;:)]*(?: |$))"
)
_ARXIV_NUMBER = re.compile(
    r"(?:arxiv: ?|https?://(?:www\.)?arxiv\.org/(?:abs|pdf)/)?"
    r"(?P<number>(?:[0-9]{4}\.[0-9]{4,5}|[a-z.-]+/[0-9]{7})(?:v[0-9]+)?)(?:\.pdf| ?\[[^][]*\])?",
    re.IGNORECASE,
)
_HAZARDS = "%~"
_Spelling: TypeAlias = Callable[[str], str]
#: Ways to get an address with hazards through a style, the plainest first.
_SPELLINGS: tuple[_Spelling, ...] = (
    lambda address: address,
    lambda address: address.replace("%", r"\%"),
    lambda address: address.replace("%", r"\%").replace("~", r"\textasciitilde{}"),
    lambda address: rf"\url{{{address}}}",
)


def doi_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""A DOI loses its TeX escapes (``10.5555/a\_1``), and a ``https://doi.org/`` or ``doi:``
    before it, which the style would add again.
    """
    written = entry.get("doi")
    if not (written and "doi" in style.fields and (doi := bare_doi(written))):
        return
    if "://" in written and _links_only_addresses(entry.type, style):
        entry.fields["doi"] = doi_url(doi)
    else:
        entry.fields["doi"] = _spelled_for(style, entry.type, "doi", doi)


def url_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""A URL loses its TeX escapes (``a{\_}b``) and a ``\url`` around it, of several the first
    is kept, and ``www.`` gets its ``http://``. Where the style would then take its ``%`` or ``~``
    for TeX, it is given in a form that the style prints and links correctly.
    """
    written = entry.get("url")
    if "url" in style.fields and (url := bare_url(written)):
        was_wrapped = bool(_WRAPPER.match(written))
        entry.fields["url"] = _spelled_for(style, entry.type, "url", url, was_wrapped=was_wrapped)


def arxiv_number(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` such as ``arXiv:2101.00001 [cs]``, or arXiv's address for it, is cut down to
    the number where the style would make a broken link of it.
    """
    written = entry.get("eprint")
    number = bare_arxiv_number(written)
    if number not in ("", written) and _takes_eprint_for_arxiv(entry, style):
        entry.fields["eprint"] = number


def foreign_eprint(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` that is a publisher's URL, or the number of another archive, is kept from a
    style that would take it for arXiv's. A URL fills an empty ``url``; a number joins the ``note``.
    """
    written = entry.get("eprint")
    archive = ungrouped(entry.get("archiveprefix", "eprinttype"))
    is_foreign = "://" in written or archive.lower() not in ("", "arxiv")
    # REVTeX's styles take the address of another archive from a field of that name.
    if not (written and is_foreign) or bare_arxiv_number(written) or entry.get("archive"):
        return
    if _takes_eprint_for_arxiv(entry, style):
        del entry.fields["eprint"]
        if "://" not in written:
            entry.append("note", f"{{{archive}}}:{written}")
        elif entry.lacks("url") and entry.lacks("doi"):
            entry.fields["url"] = written


def bare_address(entry: Draft, style: StyleProbe) -> None:
    r"""An address in ``howpublished`` or ``note`` is put in ``\url``, which makes it a link."""

    def linked(address: re.Match[str]) -> str:
        url = bare_url(address[0])
        return rf"\url{{{url}}}" if url else address[0]

    for name in ("howpublished", "note"):
        value = entry.fields.get(name, "")
        # After a command such as \path|...| there is no telling where plain text begins.
        if "://" in value and not re.search(r"\\(?:path|verb|url)[^{]", value):
            entry.fields[name] = sub_outside_braces(_ADDRESS_IN_TEXT, linked, value)


def bare_url(written: str) -> str:
    """The address that `written` stands for, or nothing if it is not plainly one."""
    url = _unescaped(written)
    if further := _NEXT_ADDRESS.search(url):
        url = url[: further.start()].rstrip(";, ")
    if url.startswith("<") and url.endswith(">"):
        url = url[1:-1]
    if url.startswith("www."):
        url = f"http://{url}"
    return "" if "\\" in url or " " in url else url


def bare_doi(written: str) -> str:
    """The DOI that `written` gives, perhaps as a URL, or nothing if it gives none."""
    doi = _unescaped(written)
    if prefix := _DOI_PREFIX.match(doi):
        doi = unquote(doi[prefix.end() :]) if "/" in prefix[0] else doi[prefix.end() :]
    return doi if re.fullmatch(r"10\.[0-9.]+/[^\s\\{}]+", doi) else ""


def bare_arxiv_number(written: str) -> str:
    """The number of the preprint that `written` gives, or nothing if it gives none."""
    found = _ARXIV_NUMBER.fullmatch(ungrouped(written))
    return found["number"] if found else ""


def _links_only_addresses(kind: str, style: StyleProbe) -> bool:
    """Whether the style links ``doi`` as it stands, and puts no resolver before it."""
    doi = f"10.5555/{MARK}"
    bare, whole = (style.printed(kind, {"doi": spelling}) for spelling in (doi, doi_url(doi)))
    return "doi" not in bare.text.lower() and doi_url(doi) in whole.links


def _takes_eprint_for_arxiv(entry: Draft, style: StyleProbe) -> bool:
    if "eprint" not in style.fields:
        return False
    fields = {"eprint": MARK}
    for name in ("archiveprefix", "eprinttype"):
        if archive := entry.get(name):
            fields[name] = "arXiv" if archive.lower() == "arxiv" else "other"
    printed = style.printed(entry.type, fields)
    shown = " ".join([printed.text, *printed.links]).lower()
    return f"arxiv.org/abs/{MARK}" in shown or f"arxiv:{MARK}" in shown


def _unescaped(written: str) -> str:
    if not _ANY_ESCAPE.search(written):
        return written
    text = with_plain_letters(written)
    text = _ESCAPE.sub(lambda m: m["character"] or _NAMED_CHARACTERS[m["name"]], text)
    text = ungrouped(_WRAPPER.sub("", text))
    return re.sub("|".join(_ENTITIES), lambda entity: _ENTITIES[entity[0]], text)


def _spelled_for(
    style: StyleProbe, kind: str, field: str, address: str, *, was_wrapped: bool = False
) -> str:
    """`address` in the plainest spelling that comes through the style unharmed."""
    hazards = "".join(hazard for hazard in _HAZARDS if hazard in address)
    if not (hazards or was_wrapped):
        return address
    start = "https://example.org/" if field == "url" else "10.5555/"
    sample = start + MARK + "".join(f"{hazard}41" for hazard in hazards)

    def quality(spell: _Spelling) -> tuple[bool, bool]:
        printed = style.printed(kind, {field: spell(sample)})
        is_linked = bool(printed.links) and (field == "doi" or trusted_url(sample) in printed.links)
        is_garbled = MARK in printed.text and sample not in printed.text
        return not is_garbled and (is_linked or sample in printed.text), is_linked

    # A DOI is no address until the style has put a resolver before it, so it cannot go in \url.
    candidates = _SPELLINGS if field == "url" else _SPELLINGS[:-1]
    return max(candidates, key=quality)(address)
