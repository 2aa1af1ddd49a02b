"""Diagnostics as Sphinx's warnings, of the type ``bst``. Repairs show under ``-v``."""

from __future__ import annotations

from collections.abc import Iterable

from sphinx.config import Config
from sphinx.util import logging

from sphinx_bst.characters import printable
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.extension.migration import is_suppressed

logger = logging.getLogger(__name__)


def report(diagnostics: Iterable[Diagnostic], config: Config) -> None:
    """Log each diagnostic once, however many lists have found it."""
    for found in dict.fromkeys(diagnostics):
        if found.severity == "note":
            logger.verbose("%s", found)
        elif not is_suppressed(found.code, config.suppress_warnings):
            # Sphinx takes a location without a colon for the name of a document.
            location = found.file and printable(f"{found.file}:{found.line or ''}")
            message = printable(found.message)
            logger.warning("%s", message, type="bst", subtype=found.code, location=location)
