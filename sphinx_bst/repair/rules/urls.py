"""Rules for URLs, DOIs and eprints, which exporters escape and most styles print verbatim."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeAlias

from sphinx_bst.core.links import doi_url, trusted_url
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.identifiers import (
    WEB_URL,
    WRAPPER,
    bare_arxiv_number,
    bare_doi,
    bare_url,
    eprint_url,
    unescaped,
    url_list,
    with_scheme,
)
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.text import lazy_pattern, sub_outside_braces, ungrouped
from sphinx_bst.repair.triggers import TEXT_FIELDS, Trigger

_PARENTHESES = r"\([^\s{}()]*\)"
_HAS_URL_IN_TEXT = Trigger(("howpublished", "note"), "://")
_URL_IN_TEXT = lazy_pattern(
    rf"(?<![^ (])(?:https?|ftp)://(?:[^\s{{}}()]|{_PARENTHESES})*"
    rf"(?:[^\s{{}}().,;:]|{_PARENTHESES})(?=[.,;:)]*(?: |$))"
)
_SPACED_URL = lazy_pattern(
    r"""
    (?: (?:https?|ftp):// | \b(?=www\.) )
    (?: [\w-]{1,63} \.[ ] ){1,6} (?!accessed|retrieved|visited|last) [a-z]{2,}\b   # the host
    (?: / (?: \S
            | (?<=[=?])[ ] | (?<=~\{\})[ ]
            | (?<=\.)[ ] (?=[a-z]{2,5}\b(?![ ]\w))                                 # a file's suffix
            | (?<=\d\.)[ ] (?=\d)
          )*
    )?
    """,
    re.VERBOSE,
)
#: Links that work only inside a reference manager, or that lack their host.
_PRIVATE_LINK = lazy_pattern(
    r"<?Go to \w+>?://|/pmc/articles/|(?:papers\d?|internal-pdf|zotero)://"
)
_NO_DOI = lazy_pattern(r"n/?a|none|null|-*", re.IGNORECASE)
#: What EndNote, PubMed and Web of Science put after a DOI.
_KNOWN_AFTER_DOI = lazy_pattern(
    r"[]).,;]* ?(?:$|\[doi\]|(?i:artn|unsp|pii|pmid)\b|\S+ \[pii\]|10\.)"
)

#: The characters of a URL that TeX may misread, depending on how the style prints it.
_TEX_CHARACTERS = "%~"
_Spelling: TypeAlias = Callable[[str], str]
#: The ways to write a URL with these characters, the simplest first.
_SPELLINGS: tuple[_Spelling, ...] = (
    lambda url: url,
    lambda url: url.replace("%", r"\%"),
    lambda url: url.replace("%", r"\%").replace("~", r"\textasciitilde{}"),
    lambda url: rf"\url{{{url}}}",
)


_HAS_EPRINT = Trigger(["eprint"])


@value_rule(
    Trigger({*TEXT_FIELDS, "url", "doi"}, r"\. (?<=www\. )|://[\w-]+\. \w", signs="."),
    level=RepairLevel.DAMAGE,
    problem="a URL has spaces after its periods",
    advice="remove the spaces",
)
def spaced_url(text: str) -> str:
    """Google Scholar's ``http://www. example. org`` loses its spaces."""
    return _SPACED_URL.sub(lambda url: url[0].replace(" ", ""), text)


@rule(
    Trigger(["doi"], r"^(?!10\.[0-9.]+/[\w./:;()-]+$)"),
    level=RepairLevel.DAMAGE,
    problem="the style expects a bare DOI",
    advice="write only the DOI, without escapes, as in doi = {10.1000/a_1}",
)
def doi_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""A DOI loses its TeX escapes (``10.5555/a\_1``), its URL encoding (``%2F``), a leading
    ``https://doi.org/`` or ``doi:``, and other words around it, such as EndNote's ``ARTN 1542``.
    Any other URL in ``doi`` moves to ``url``, or to ``note`` if that is taken. Under a template,
    only the escapes are removed.
    """
    written = entry.get("doi")
    if not (written and style.may_print(entry.type, "doi")):
        return
    doi = bare_doi(written)
    if entry.level is not RepairLevel.FULL:
        if doi and (text := unescaped(written)) != written:
            text = doi if "href" in written else text
            entry.fields["doi"] = _spelled_for(style, entry.type, "doi", text)
    elif not doi:
        _handle_non_doi(entry, style)
    elif "://" in written and _links_doi_as_written(entry.type, style):
        entry.fields["doi"] = doi_url(doi)
    else:
        entry.fields["doi"] = _spelled_for(style, entry.type, "doi", doi)
        is_guess = not _KNOWN_AFTER_DOI.match(unescaped(written).partition(doi)[2])
        if is_guess and style.prints(entry.type, "doi"):
            problem = "other text follows the DOI"
            entry.explain(problem, "write only the DOI, without spaces", RepairCode.GUESSED_REPAIR)


@rule(
    Trigger(["url"], r"^(?!https?://[^ \\%]*$)"),
    level=RepairLevel.DAMAGE,
    problem="url has items that lead nowhere outside a reference manager",
    advice="write one URL that begins with https://",
)
def several_urls(entry: Draft, style: StyleProbe) -> None:
    """Of a list in ``url``, only the web URLs are kept. EndNote's ``<Go to ISI>://…`` and
    Mendeley's ``/pmc/articles/…`` are also left out if they are alone. If the style can link only
    one URL, the first is printed, and the others are reported. Under a template, all are kept.
    """
    items = url_list(entry.get("url"))
    if "url" not in style.fields or (len(items) == 1 and not _PRIVATE_LINK.match(items[0])):
        return
    urls = list(dict.fromkeys(filter(WEB_URL.match, items)))
    if not urls:
        if any(map(_PRIVATE_LINK.match, items)):
            del entry.fields["url"]
        return
    if len(urls) > 1 and entry.level is RepairLevel.FULL and not _links_each_url(entry.type, style):
        if "url" not in style.hidden and style.prints(entry.type, "url"):
            advice = "keep one URL in url, and move the others to note"
            entry.explain("the style can link only one URL", advice, RepairCode.URL_LEFT_OUT)
        urls = urls[:1]
    if urls != items or (" " not in entry.fields["url"] and entry.level is RepairLevel.FULL):
        entry.fields["url"] = " ".join(urls)


@rule(
    Trigger(["url"], r"^(?!https?://[^\\{&%~$]*$)"),
    level=RepairLevel.DAMAGE,
    problem="the style would print or link this URL wrongly",
    advice="write the plain URL, with https://",
)
def url_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""A URL loses its TeX escapes (``a{\_}b``) and a ``\url`` or ``\href`` around it, and
    ``www.`` gets ``http://`` except under a template. If the style would then misread a ``%`` or
    ``~``, the URL is written in a form that the style prints and links correctly.
    """
    written = entry.get("url")
    if "url" in style.fields and len(url_list(written)) == 1 and (url := bare_url(written)):
        if entry.level is not RepairLevel.FULL:
            url = unescaped(written)
        was_wrapped = bool(WRAPPER.match(written))
        entry.fields["url"] = _spelled_for(style, entry.type, "url", url, was_wrapped=was_wrapped)
        if url == written:
            problem = "the style does not protect % and ~ in a URL from TeX"
            entry.explain(problem, "write it in that form for this style")


@value_rule(
    _HAS_URL_IN_TEXT,
    level=RepairLevel.FULL,
    problem="a URL is written as text",
    advice=r"write \url{...}",
)
def bare_address(text: str) -> str:
    r"""A URL in ``howpublished`` or ``note`` is put in ``\url``, which makes it a link."""

    def linked(match: re.Match[str]) -> str:
        url = bare_url(match[0])
        return rf"\url{{{url}}}" if url else match[0]

    # After a command such as \path|...|, it is not clear where plain text begins again.
    if re.search(r"\\(?:path|verb|url)[^{]", text):
        return text
    return sub_outside_braces(_URL_IN_TEXT, linked, text)


@rule(
    _HAS_EPRINT,
    level=RepairLevel.FULL,
    problem="the style expects a bare arXiv number",
    advice="write only the number",
)
def arxiv_number(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` such as ``arXiv:2101.00001 [cs]``, or its URL at arXiv, is reduced to the
    number if the style would otherwise make a broken link.
    """
    written = entry.get("eprint")
    number = bare_arxiv_number(written)
    if number not in ("", written) and _takes_eprint_for_arxiv(entry, style):
        entry.fields["eprint"] = number


@rule(
    _HAS_EPRINT,
    level=RepairLevel.FULL,
    problem="the style would take this eprint for an arXiv number",
    advice="write it in url or note",
)
def foreign_eprint(entry: Draft, style: StyleProbe) -> None:
    """An ``eprint`` that is a publisher's URL, or a number in another archive, is hidden from a
    style that would link it to arXiv. A URL fills an empty ``url``. A number joins the ``note``.
    """
    written = entry.get("eprint")
    archive = ungrouped(entry.get("archiveprefix", "eprinttype"))
    is_foreign = "://" in written or archive.lower() not in ("", "arxiv")
    # REVTeX's styles take the URL of another archive from the field "archive".
    if not (written and is_foreign) or bare_arxiv_number(written) or entry.get("archive"):
        return
    if _takes_eprint_for_arxiv(entry, style):
        del entry.fields["eprint"]
        if "://" not in written:
            entry.append("note", f"{{{archive}}}:{written}")
        elif entry.lacks("url") and entry.lacks("doi"):
            entry.fields["url"] = written


def _handle_non_doi(entry: Draft, style: StyleProbe) -> None:
    written = entry.get("doi")
    url = eprint_url("arxiv", written) or with_scheme(bare_url(written))
    if not style.prints(entry.type, "doi"):
        return
    if _NO_DOI.fullmatch(written):
        del entry.fields["doi"]
        entry.explain("doi holds a placeholder", "delete the field")
    elif not WEB_URL.match(url):
        entry.doubt("doi", written, "is not a DOI", "write a DOI such as 10.1000/a_1, or delete it")
    elif not _links_doi_as_written(entry.type, style):
        del entry.fields["doi"]
        entry.explain("doi holds a URL that is not a DOI", "write it in url")
        if entry.lacks("url") and style.prints(entry.type, "url"):
            entry.fields["url"] = url
        elif url not in url_list(entry.get("url")) or not style.prints(entry.type, "url"):
            entry.append("note", rf"\url{{{url}}}")


def _links_each_url(entry_type: str, style: StyleProbe) -> bool:
    """Return whether the style makes a link of each URL in a list."""
    urls = (f"https://example.org/{MARK}", "https://example.org/b")
    return style.printed(entry_type, {"url": " ".join(urls)}).links == urls


def _links_doi_as_written(entry_type: str, style: StyleProbe) -> bool:
    """Return whether the style links ``doi`` without putting the resolver's URL before it."""
    doi = f"10.5555/{MARK}"
    bare, whole = (style.printed(entry_type, {"doi": spelling}) for spelling in (doi, doi_url(doi)))
    return "doi" not in bare.text.lower() and doi_url(doi) in whole.links


def _spelled_for(
    style: StyleProbe, entry_type: str, field: str, value: str, *, was_wrapped: bool = False
) -> str:
    """Return the simplest spelling of a URL or DOI that the style prints and links correctly."""
    characters = [character for character in _TEX_CHARACTERS if character in value]
    if not (characters or was_wrapped):
        return value
    start = "https://example.org/" if field == "url" else "10.5555/"
    sample = start + MARK + "".join(f"{character}41" for character in characters)

    def quality(spell: _Spelling) -> tuple[bool, bool]:
        printed = style.printed(entry_type, {field: spell(sample)})
        is_linked = bool(printed.links) and (field == "doi" or trusted_url(sample) in printed.links)
        is_garbled = MARK in printed.text and sample not in printed.text
        return not is_garbled and (is_linked or sample in printed.text), is_linked

    # A DOI is not a URL until the style puts the resolver before it, so it cannot go in \url.
    candidates = _SPELLINGS if field == "url" else _SPELLINGS[:-1]
    return max(candidates, key=quality)(value)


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
