"""Downloading styles from a TeX Live network repository. No other package uses the network.

`files` has the entry point. It asks a `repository` for each file, and writes it. The repository
finds the file's package in the `index`, and gets the package's archive with `transfer`.
"""

from sphinx_bst.styles.download.files import (
    DEFAULT_MIRROR,
    MIRROR_VARIABLE,
    Download,
    Downloader,
)
from sphinx_bst.styles.download.repository import DownloadProgress

__all__ = ["DEFAULT_MIRROR", "MIRROR_VARIABLE", "Download", "DownloadProgress", "Downloader"]
