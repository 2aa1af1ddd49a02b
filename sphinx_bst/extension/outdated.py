"""Finds the documents whose output is outdated although their source has not changed.

A citation's label depends on other documents and on the databases. So for each builder and output
directory, a file records a digest of what was last written into each document. The digests cannot
be in the environment, because Sphinx saves that before it writes.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress

from sphinx.application import Sphinx

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import write_atomically
from sphinx_bst.extension.resolve.inputs import digest
from sphinx_bst.extension.resolve.results import ResolvedProject


class OutdatedDocs:
    """Compares the resolved documents with those that the previous build wrote."""

    def __init__(self, app: Sphinx, project: ResolvedProject) -> None:
        self._file = app.doctreedir / f"bst-{digest(app.builder.name, str(app.outdir))[:16]}.json"
        # Any document can show the heading of another, in its sidebar or in a cross-reference.
        headings = [(docname, text) for (docname, _), text in project.heading_citations.items()]
        common = digest(code_fingerprint(), headings, project.groups)
        self._digests = {
            docname: digest(own, common) for docname, own in project.documents.digests.items()
        }
        recorded = self._load()
        self._up_to_date = {
            docname for docname in self._digests if recorded.get(docname) == self._digests[docname]
        }
        #: The documents that must be written.
        self.docnames = [name for name in self._digests if name not in self._up_to_date]
        # Forget the outdated documents now: an interrupted build leaves them in an unknown state.
        self._save()

    def note_written(self, docnames: Iterable[str]) -> None:
        self._up_to_date.update(docnames)

    def finish(self) -> None:
        """Record the written documents, after a build that succeeded."""
        self._save()

    def _load(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _save(self) -> None:
        digests = {name: value for name, value in self._digests.items() if name in self._up_to_date}
        with suppress(BstError):
            write_atomically(self._file, json.dumps(digests).encode())
