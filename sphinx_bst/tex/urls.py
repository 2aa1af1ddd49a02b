"""Recognising URLs and DOIs in printed text."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from sphinx_bst.core.links import doi_url, trusted_url

_DOI = r"10\.\d{4,9}/"
_SHORT_DOI = r"10/[b-z2-9][a-z0-9]{2,9}\b"
# TeX prints the ~ of /~user as a tie.
_BARE = re.compile(
    r"(?<![\w/.@])(?:(?:https?://|ftp://|www\.(?=[\w-]+\.\w))(?:/\xa0(?=\w)|[^\s<>\"“”‘’⟨⟩，。])+"
    rf"|{_DOI}[^\s\"“”‘’⟨⟩，。]+|(?i:(?<=doi:)|(?<=doi:\s)|(?<=doi\s)){_SHORT_DOI})"
)
_WHOLE_DOI = re.compile(rf"(?:doi:\s*)?({_DOI}.+|{_SHORT_DOI})", re.IGNORECASE)
_RESOLVER_TWICE = re.compile(r"https?://(?:dx\.)?doi\.org/(?:doi:|(?=https?://))", re.IGNORECASE)
_RESOLVED_DOI = re.compile(rf"https?://(?:dx\.)?doi\.org/{_DOI}")
#: In the URL of a DOI, these belong to the DOI. They start no query and no fragment.
_PART_OF_DOI = re.compile(r"\?(?![\w-]+(?:=|%3D))|#\Z")
_WITH_HOST = re.compile(r"(?:[A-Za-z][\w-]*\.)+[A-Za-z]{2,}/|www\.")
_MAIL = re.compile(r"[\w.+-]+@[\w-]+\.[\w.-]+\Z")
_WITH_SCHEME_OR_PATH = re.compile(r"[A-Za-z][\w+.-]*:|\.{0,2}/")
_AS_TYPED = str.maketrans({"\xa0": "~", "–": "--", "—": "---"})
_OPENERS = {")": "(", "]": "[", "}": "{", ">": "<"}


def find_urls(text: str) -> Iterator[tuple[int, int, str]]:
    """Yield the start, the end and the link target of each URL or DOI in `text`."""
    if not ("://" in text or "www." in text or "10." in text or "10/" in text):
        return  # the pattern is slow
    for match in _BARE.finditer(text):
        printed = _without_punctuation(match[0])
        if url := trusted_url(full_url(printed.translate(_AS_TYPED)) or ""):
            yield match.start(), match.start() + len(printed), url


def full_url(printed: str) -> str | None:
    """Return the full URL for a printed URL, DOI or e-mail address, or None for other text."""
    if printed.startswith(("https://", "http://")) and "doi.org" not in printed.lower():
        return printed
    if (twice := _RESOLVER_TWICE.match(printed)) and twice.end() < len(printed):
        printed = printed[twice.end() :]  # a style put the resolver before a DOI that had one
    if doi := _WHOLE_DOI.fullmatch(printed):
        return doi_url(doi[1])
    if _RESOLVED_DOI.match(printed):
        return _PART_OF_DOI.sub(lambda sign: quote(sign[0]), printed)
    if _WITH_HOST.match(printed):
        return f"https://{printed}"
    if _MAIL.match(printed):
        return f"mailto:{printed}"
    return printed if _WITH_SCHEME_OR_PATH.match(printed) else None


def _without_punctuation(printed: str) -> str:
    """Strip the punctuation of the sentence, and closing brackets that the URL did not open."""
    surplus = {c: printed.count(c) - printed.count(opener) for c, opener in _OPENERS.items()}
    end = len(printed)
    while (last := printed[end - 1]) in ".,;:!?'" or surplus.get(last, 0) > 0:
        if last in surplus:
            surplus[last] -= 1
        end -= 1
    return printed[:end]
