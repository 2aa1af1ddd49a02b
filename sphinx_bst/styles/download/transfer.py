"""Getting one file over HTTP or HTTPS, within limits of size and time."""

from __future__ import annotations

import ssl
import time
from collections.abc import Callable
from http.client import BadStatusLine, IncompleteRead
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.exceptions import HTTPError

from sphinx_bst.core.diagnostics import BstError, Code
from sphinx_bst.version import __version__

#: How long the server may be silent, and how long a whole file may take.
TIMEOUT_SECONDS = 30.0
MAX_SECONDS = 900.0

_CHUNK_BYTES = 1 << 16
_MAX_REDIRECTS = 10


class DownloadCode(Code):
    """Problems with downloading a file from TeX Live."""

    NOT_IN_TEX_LIVE = (
        "error",
        "No package of TeX Live contains a file of that name.",
        "Check the spelling, which is case-sensitive. Otherwise get the file from the journal.",
    )
    DOWNLOAD_FAILED = (
        "error",
        "The mirror cannot be reached, refuses the request, or does not send the whole file.",
        "Check the connection and the proxy settings, and try again, or use --mirror.",
    )
    DOWNLOAD_DAMAGED = (
        "error",
        "The mirror sent a damaged index or archive, or an archive with the wrong checksum.",
        "The mirror may be in the middle of an update. Try again later, or use --mirror.",
    )
    NOTHING_TO_GET = (
        "information",
        "A paper has every file that its bibliography needs, or your TeX installation has.",
        "To fetch a file all the same, name it.",
    )
    RELATED_FILE = (
        "information",
        "The package of a downloaded style has a class of the same name.",
        "Download the class too if you use the journal's template.",
    )
    MIRROR_SKIPPED = (
        "information",
        "One mirror failed, so another was asked.",
        "None is needed. To choose a mirror yourself, use --mirror.",
    )


class FetchedFile(NamedTuple):
    """The content of a file, and its URL after all redirects."""

    url: str
    data: bytes


def fetch(url: str, max_bytes: int, progress: Callable[[int, int], None]) -> FetchedFile:
    """Download `url`. `progress` gets the bytes so far and the total, which is 0 if not known.

    :raises BstError: With the URL that failed, after any redirects, as its subject.
    """
    with requests.Session() as session:
        session.mount("https://", _SystemCertificates())
        session.headers.update(
            {"User-Agent": f"sphinx-bst/{__version__}", "Accept-Encoding": "identity"}
        )
        # Otherwise requests would send a mirror the default password in ~/.netrc.
        session.auth = lambda request: request
        try:
            for _ in range(_MAX_REDIRECTS):
                with _request(session, url) as response:
                    if response.status_code == requests.codes.ok:
                        return FetchedFile(url, _read(response, max_bytes, progress))
                    reason = f"HTTP {response.status_code} ({' '.join(response.reason.split())})"
                    if not response.is_redirect:
                        break
                    # HTTPS is the only protection of the checksums in the index.
                    allowed = ("https", urlsplit(url).scheme)
                    url = urljoin(url, response.headers["Location"])
                    if urlsplit(url).scheme not in allowed:
                        reason = "a redirect leads there, but it is not HTTPS"
                        break
        except (OSError, HTTPError, ValueError) as error:
            reason = _describe(error)
    problem = f"cannot download {url}: {reason}"
    raise BstError(DownloadCode.DOWNLOAD_FAILED.diagnostic(problem, subject=url))


class _SystemCertificates(HTTPAdapter):
    """Trusts the system's certificates, such as an institution's own, as well as certifi's."""

    def init_poolmanager(self, *arguments: Any, **options: Any) -> None:
        super().init_poolmanager(*arguments, **options, ssl_context=ssl.create_default_context())

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        return super().proxy_manager_for(proxy, **options, ssl_context=ssl.create_default_context())


def _request(session: requests.Session, url: str) -> requests.Response:
    """Send one request. The session itself would read the whole body of a redirect."""
    request = session.prepare_request(requests.Request("GET", url))
    settings: Any = session.merge_environment_settings(url, {}, True, None, None)
    return session.get_adapter(url).send(request, timeout=TIMEOUT_SECONDS, **settings)


def _read(
    response: requests.Response, max_bytes: int, progress: Callable[[int, int], None]
) -> bytes:
    total = response.raw.length_remaining or 0
    deadline = time.monotonic() + MAX_SECONDS
    data = bytearray()
    # read1 returns what has arrived, so a server that sends single bytes cannot evade the deadline.
    while max(total, len(data)) <= max_bytes and (chunk := response.raw.read1(_CHUNK_BYTES)):
        data += chunk
        progress(len(data), total)
        if time.monotonic() > deadline:
            raise OSError(f"it takes more than {MAX_SECONDS:g} seconds")
    if max(total, len(data)) > max_bytes:
        raise OSError(f"it is too large: the limit is {max_bytes:,} bytes")
    return bytes(data)


def _describe(error: BaseException) -> str:
    """Return the innermost cause, because requests wraps it in the names of several objects."""
    while not isinstance(error, BadStatusLine) and (cause := error.__cause__ or error.__context__):
        error = cause
    if isinstance(error, TimeoutError):
        return f"timed out: no answer for {TIMEOUT_SECONDS:g} seconds"
    if isinstance(error, IncompleteRead):
        return "the connection was closed before the end of the file"
    if isinstance(error, BadStatusLine):
        return "the answer is missing, or is not valid HTTP"
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message})"
    return getattr(error, "strerror", None) or str(error)
