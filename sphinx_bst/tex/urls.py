"""Recognising web addresses and DOIs in printed text."""

import re
from collections.abc import Iterator

from sphinx_bst.links import doi_url, trusted_url

_DOI = r"10\.\d{4,9}/"
# TeX prints the ~ of /~user as a tie.
_BARE = re.compile(
    r"(?<![\w/.@])(?:(?:https?://|ftp://|www\.(?=[\w-]+\.\w))(?:/\xa0(?=\w)|[^\s<>\"“”‘’⟨⟩，。])+"
    rf"|{_DOI}[^\s\"“”‘’⟨⟩，。]+)"
)
_WHOLE_DOI = re.compile(rf"(?:doi:\s*)?({_DOI}.+)", re.IGNORECASE)
_RESOLVER_TWICE = re.compile(r"https?://(?:dx\.)?doi\.org/(?:doi:|(?=https?://))", re.IGNORECASE)
_RESOLVED_DOI = re.compile(rf"(https?://(?:dx\.)?doi\.org/)({_DOI}.*#)\Z")
_WITH_HOST = re.compile(r"(?:[A-Za-z][\w-]*\.)+[A-Za-z]{2,}/|www\.")
_MAIL = re.compile(r"[\w.+-]+@[\w-]+\.[\w.-]+\Z")
_WITH_SCHEME_OR_PATH = re.compile(r"[A-Za-z][\w+.-]*:|\.{0,2}/")
_AS_TYPED = str.maketrans({"\xa0": "~", "–": "--", "—": "---"})
_OPENERS = {")": "(", "]": "[", "}": "{", ">": "<"}


def find_addresses(text: str) -> Iterator[tuple[int, int, str]]:
    """The start, end and target of each address in `text`."""
    for match in _BARE.finditer(text):
        address = _without_punctuation(match[0])
        if url := trusted_url(completed(address.translate(_AS_TYPED)) or ""):
            yield match.start(), match.start() + len(address), url


def completed(address: str) -> str | None:
    """The full address that a printed one stands for. None if it does not look like one."""
    if (twice := _RESOLVER_TWICE.match(address)) and twice.end() < len(address):
        address = address[twice.end() :]  # a style put the resolver before a DOI that had one
    if doi := _WHOLE_DOI.fullmatch(address):
        return doi_url(doi[1])
    if resolved := _RESOLVED_DOI.match(address):
        return resolved[1] + resolved[2].replace("#", "%23")
    if _WITH_HOST.match(address):
        return f"https://{address}"
    if _MAIL.match(address):
        return f"mailto:{address}"
    return address if _WITH_SCHEME_OR_PATH.match(address) else None


def _without_punctuation(address: str) -> str:
    """Leave to the sentence its full stop, and any bracket that the address did not open."""
    surplus = {c: address.count(c) - address.count(opener) for c, opener in _OPENERS.items()}
    end = len(address)
    while (last := address[end - 1]) in ".,;:!?'" or surplus.get(last, 0) > 0:
        if last in surplus:
            surplus[last] -= 1
        end -= 1
    return address[:end]
