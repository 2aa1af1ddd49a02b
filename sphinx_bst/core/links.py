"""Checking URLs, and naming the anchors of entries."""

import re
from hashlib import sha256
from urllib.parse import quote

_TRUSTED_SCHEMES = frozenset({"http", "https", "ftp", "mailto"})
_SCHEME = re.compile(r"([^/?#]*):")
_NEEDS_NO_QUOTING = re.compile(r"https?://[A-Za-z0-9/:?#&+,;=~._-]+")
_LONE_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
_UNSAFE_IN_ANCHOR = re.compile(r"[^A-Za-z0-9_-]+")


def trusted_url(url: str) -> str | None:
    """Return `url` in printable ASCII, or None if its scheme is not trusted.

    Trusted URLs are http, https, ftp, mailto or relative. Every link passes this one check.
    """
    if _NEEDS_NO_QUOTING.fullmatch(url):
        return url
    url = url.strip()
    scheme = _SCHEME.match(url)
    if not url or (scheme and scheme[1].lower() not in _TRUSTED_SCHEMES):
        return None
    return quote(_LONE_PERCENT.sub("%25", url), safe="%/:?#[]@!$&'()*+,;=~", errors="replace")


def doi_url(doi: str) -> str:
    """Return the URL for a bare DOI, in which ``#``, ``?`` and ``%`` are ordinary characters."""
    return "https://doi.org/" + quote(doi.strip(), safe="/:;(),+=@", errors="replace")


def anchor_for(key: str) -> str:
    """Return an entry's anchor. It depends only on the key, so other edits do not change it."""
    safe = _UNSAFE_IN_ANCHOR.sub("-", key)
    if safe == key:
        return f"cite-{key}"
    digest = sha256(key.encode(errors="backslashreplace")).hexdigest()[:8]
    return f"cite-{name}-{digest}" if (name := safe.strip("-")) else f"cite-{digest}"
