"""The diagnostics of ``sphinx-bst get``."""

from sphinx_bst.core.diagnostics import Code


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
