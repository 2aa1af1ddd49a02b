"""Logs diagnostics through Sphinx. Warnings and errors become warnings of the type ``bst``."""

from __future__ import annotations

from collections.abc import Iterable

from sphinx.config import Config
from sphinx.util import logging

from sphinx_bst.core.diagnostics import Diagnostic, summarized
from sphinx_bst.core.text import printable
from sphinx_bst.extension.migration import is_suppressed

logger = logging.getLogger(__name__)


def report(diagnostics: Iterable[Diagnostic], config: Config) -> None:
    """Log each diagnostic once, even if several bibliographies have produced it."""
    for diagnostic in summarized(diagnostics):
        if diagnostic.severity == "note":
            logger.verbose("%s", diagnostic)
        elif diagnostic.severity == "information":
            if not _is_suppressed(diagnostic, config):
                logger.info("%s", diagnostic)
        elif not is_suppressed(diagnostic.code, config.suppress_warnings):
            # Sphinx takes a location without a colon for the name of a document.
            location = diagnostic.file and printable(f"{diagnostic.file}:{diagnostic.line or 1}")
            message = printable(diagnostic.message)
            logger.warning("%s", message, type="bst", subtype=diagnostic.code, location=location)


def _is_suppressed(information: Diagnostic, config: Config) -> bool:
    """Return whether ``suppress_warnings`` names `information`. Sphinx checks only warnings."""
    names = config.suppress_warnings
    is_named = logging.is_suppressed_warning("bst", information.code, names)
    return is_named or is_suppressed(information.code, names)
