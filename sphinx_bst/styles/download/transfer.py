"""Getting one file over HTTP or HTTPS, within limits of size and time."""

from __future__ import annotations

import time
from collections.abc import Callable
from http.client import HTTPException, HTTPResponse
from typing import Any, NamedTuple
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.styles.download.codes import DownloadCode
from sphinx_bst.version import __version__

#: How long the server may be silent, and how long a whole file may take.
TIMEOUT_SECONDS = 30.0
MAX_SECONDS = 900.0

_CHUNK_BYTES = 1 << 16


class FetchedFile(NamedTuple):
    """The content of a file, and its URL after all redirects."""

    url: str
    data: bytes


def fetch(url: str, max_bytes: int, progress: Callable[[int, int], None]) -> FetchedFile:
    """Download `url`. `progress` gets the bytes so far and the total, which is 0 if not known."""
    try:
        # A new opener reads the current proxy settings.
        opener = build_opener(_SecureRedirectHandler)
        request = Request(url, headers={"User-Agent": f"sphinx-bst/{__version__}"})
        with opener.open(request, timeout=TIMEOUT_SECONDS) as response:
            return FetchedFile(response.url, _read(response, max_bytes, progress))
    except HTTPError as error:
        error.close()
        url, reason = error.filename, f"HTTP {error.code} ({' '.join(str(error.reason).split())})"
    except URLError as error:
        reason = _describe(error.reason)
    except (OSError, HTTPException, ValueError) as error:
        reason = _describe(error)
    raise BstError(DownloadCode.DOWNLOAD_FAILED.diagnostic(f"cannot download {url}: {reason}"))


class _SecureRedirectHandler(HTTPRedirectHandler):
    """Never leaves HTTPS, which is the only protection of the checksums in the index."""

    def redirect_request(self, request: Request, *details: Any) -> Request | None:
        response, *_, new_url = details
        if urlsplit(new_url).scheme not in ("https", request.type):
            response.close()
            raise URLError(f"it redirects to {new_url}, which is not HTTPS")
        return super().redirect_request(request, *details)


def _read(response: HTTPResponse, max_bytes: int, progress: Callable[[int, int], None]) -> bytes:
    total = response.length or 0
    deadline = time.monotonic() + MAX_SECONDS
    data = bytearray()
    # read1 returns what has arrived, so a server that sends single bytes cannot evade the deadline.
    while max(total, len(data)) <= max_bytes and (chunk := response.read1(_CHUNK_BYTES)):
        data += chunk
        progress(len(data), total)
        if time.monotonic() > deadline:
            raise URLError(f"it takes more than {MAX_SECONDS:g} seconds")
    if max(total, len(data)) > max_bytes:
        raise URLError(f"it is too large: the limit is {max_bytes:,} bytes")
    if len(data) < total:
        raise URLError(f"the connection was closed after {len(data):,} of {total:,} bytes")
    return bytes(data)


def _describe(error: object) -> str:
    if isinstance(error, TimeoutError):
        return f"timed out: no answer for {TIMEOUT_SECONDS:g} seconds"
    if isinstance(error, HTTPException):
        return f"the answer is incomplete or not valid HTTP ({type(error).__name__})"
    return getattr(error, "strerror", None) or str(error)
