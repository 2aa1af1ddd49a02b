"""Read URLs, DOIs and arXiv numbers from fields, where exporters have escaped and wrapped them."""

from __future__ import annotations

import re
from urllib.parse import unquote

from sphinx_bst.repair.text import group_pattern, lazy_pattern, ungrouped
from sphinx_bst.tex.accents import with_plain_letters

_NAMED_CHARACTERS = {
    **dict.fromkeys(("textasciitilde", "texttildelow", "sim"), "~"),
    **dict.fromkeys(("textless", "less"), "<"),
    **dict.fromkeys(("textgreater", "greater"), ">"),
    "textunderscore": "_",
    "mathsemicolon": ";",
    "textdollar": "$",
    "textendash": "--",
}
_ANY_ESCAPE = lazy_pattern(r"[\\{&]|\$[<>]|</a>|\]\(")
_ESCAPE = lazy_pattern(
    rf"\$?\\(?P<name>{'|'.join(_NAMED_CHARACTERS)})(?:\$| )?"
    r"|(?:\$\\backslash\$|\\\\?)\{?\\?(?P<character>[_%&#$~^=/])"
    r"|(?:\$|\\ensuremath\{)(?P<angle>[<>])[$}]"
)
_ENTITIES = {"&amp;": "&", "&lt;": "<", "&gt;": ">"}
#: A command that some exporters put around a whole URL or DOI.
WRAPPER = lazy_pattern(r"\\(?:url|href|doi|path|texttt|nolinkurl) ?(?=\{)")
#: A link with a text of its own, in TeX, HTML or Markdown.
_LINK_WITH_TEXT = lazy_pattern(
    rf"\\href ?({group_pattern(3)}) ?{group_pattern(4)}"
    r"""|<a href=["']([^"']*)["'][^<>]*>[^<>]*</a>|\[[^][]*\]\((https?://\S*)\)"""
)

WEB_URL = lazy_pattern(r"(?:https?|ftp)://", re.IGNORECASE)
_STARTS_WITH_HOST = lazy_pattern(r"(?:[\w-]+\.)+(?:[a-z]{2,}/|(?:com|org|net|edu|gov|io)$)")
_ARCHIVES = {
    "arxiv": "https://arxiv.org/abs/",
    "hal": "https://hal.science/",
    **dict.fromkeys(("hdl", "handle"), "https://hdl.handle.net/"),
    "jstor": "https://www.jstor.org/stable/",
    **dict.fromkeys(("pubmed", "pmid"), "https://pubmed.ncbi.nlm.nih.gov/"),
    **dict.fromkeys(("pmcid", "pmc"), "https://pmc.ncbi.nlm.nih.gov/articles/"),
}
#: Mendeley also joins URLs with a \n that it has escaped.
_URL_SEPARATOR = lazy_pattern(
    r"(?:[;,]? +|%5Cn|(?:\$\\backslash\$|\\)n)(?=<Go to |[A-Za-z][\w+-]{1,20}://|www\.|/\w)"
)

# A library's proxy turns the resolver into doi-org.proxy.example.edu.
DOI_PREFIX = r"(?i:(?:https?://)?(?:dx[.-]|www\.)?doi[.-]org(?:[.:][\w.:-]+)?/|(?:info:)?doi[:/] ?)"
_DOI = lazy_pattern(
    rf"(?<![^\s\[(])(?P<prefix>{DOI_PREFIX}{{0,3}})"
    r"(?P<doi>10\.[0-9.]+(?:/ ?|%2[Ff])\S+|10/[b-z2-9][a-z0-9]{2,9}(?![\w/]))"
)
#: The codes of ( ) / : ; < > [ ], which show that a DOI was copied from a URL.
_PERCENT_CODE = lazy_pattern("%(?:2[89F]|3[ABCE]|5[BD])", re.IGNORECASE)
_ARXIV_NUMBER = lazy_pattern(
    r"(?:arxiv: ?|https?://(?:www\.)?arxiv\.org/(?:abs|pdf)/)?"
    r"(?P<number>(?:[0-9]{4}\.[0-9]{4,5}|[a-z.-]+/[0-9]{7})(?:v[0-9]+)?)(?:\.pdf| ?\[[^][]*\])?",
    re.IGNORECASE,
)


def url_list(written: str) -> list[str]:
    """Return the items of a ``url`` field without TeX escapes. Some of them may not be URLs."""
    items = []
    for item in _URL_SEPARATOR.split(unescaped(written)):
        url = item[1:-1] if item.startswith("<") and item.endswith(">") else item
        items.append(f"http://{url}" if url.startswith("www.") else url)
    return items


def bare_url(written: str) -> str:
    """Return the first web URL in `written`, or else its only item. Return "" if that is no URL."""
    items = url_list(written)
    url = next(filter(WEB_URL.match, items), items[0] if len(items) == 1 else "")
    return "" if "\\" in url or " " in url else url


def with_scheme(url: str) -> str:
    """Put ``https://`` before a URL that begins with its host, such as ``example.org/tides``."""
    return f"https://{url}" if _STARTS_WITH_HOST.match(url) else url


def bare_doi(written: str) -> str:
    """Return the first DOI in `written`, which may be a resolver's URL. Return "" if none."""
    text = unescaped(written)
    if not (match := _DOI.search(text)):
        # The DOI may be the text of a link to the publisher.
        _, is_link, shown = written.partition("}{")
        return bare_doi(shown.removesuffix("}")) if is_link and "}{" not in shown else ""
    doi = match["doi"].replace(" ", "").removesuffix("[doi]")
    if match[0] != text or match["prefix"].endswith((":", " ")):
        doi = doi.rstrip(".,;")
        if doi.endswith(("]", ")")) and text[: match.start()].count({"]": "[", ")": "("}[doi[-1]]):
            doi = doi[:-1]
    if "/" in match["prefix"] or _PERCENT_CODE.search(doi):
        doi = unquote(doi)
    return "" if re.search(r"[\s\\{}]", doi) else doi


def bare_arxiv_number(written: str) -> str:
    """Return the arXiv number that `written` gives, or "" if it gives none."""
    match = _ARXIV_NUMBER.fullmatch(unescaped(written).strip())
    return match["number"] if match else ""


def eprint_url(archive: str, written: str) -> str:
    """Return the URL of an eprint, or "" if `archive` is not well known. The default is arXiv."""
    archive, number = ungrouped(archive).lower() or "arxiv", unescaped(written)
    if archive == "arxiv":
        number = bare_arxiv_number(written)
    is_known = archive in _ARCHIVES and re.fullmatch(r"[\w./-]+", number)
    return _ARCHIVES[archive] + number if is_known else ""


def unescaped(written: str) -> str:
    """Return a URL or DOI without TeX escapes, braces, HTML entities and the text of a link."""
    if not _ANY_ESCAPE.search(written):
        return written
    text = _LINK_WITH_TEXT.sub(r"\1\2\3", written)
    text = _ESCAPE.sub(_character, with_plain_letters(text))
    text = ungrouped(WRAPPER.sub("", text))
    return re.sub("|".join(_ENTITIES), lambda entity: _ENTITIES[entity[0]], text)


def _character(escape: re.Match[str]) -> str:
    return escape["character"] or escape["angle"] or _NAMED_CHARACTERS[escape["name"]]
