"""Which pages must be written again, although nobody has edited them.

Each builder and output folder has a record of the plan that each page was last written from.
It is a file of its own, because Sphinx saves the environment before it writes.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress

from sphinx.application import Sphinx

from sphinx_bst.cache import code_fingerprint
from sphinx_bst.diagnostics import BstError
from sphinx_bst.extension.cache import digest
from sphinx_bst.extension.resolve.results import ResolvedProject
from sphinx_bst.files import write_atomically


class OutdatedDocs:
    def __init__(self, app: Sphinx, plan: ResolvedProject) -> None:
        self._file = app.doctreedir / f"bst-{digest(app.builder.name, str(app.outdir))[:16]}.json"
        # Any page may show another's heading, in its sidebar or in a cross-reference.
        headings = [(docname, text) for (docname, _), text in plan.in_headings.items()]
        common = digest(code_fingerprint(), headings)
        self._planned = {
            name: digest(document_info, common) for name, document_info in plan.documents.items()
        }
        recorded = self._load()
        self._current = {
            docname: signature
            for docname, signature in self._planned.items()
            if recorded.get(docname) == signature
        }
        self.outdated = [docname for docname in self._planned if docname not in self._current]
        self._written: set[str] = set()
        # Should the build be cut off, the outdated pages are neither old nor new.
        self._save(self._current)

    def note_written(self, docnames: Iterable[str]) -> None:
        self._written.update(docnames)

    def finish(self) -> None:
        written = {name: self._planned[name] for name in self._planned if name in self._written}
        self._save({**self._current, **written})

    def _load(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _save(self, signatures: dict[str, str]) -> None:
        with suppress(BstError):
            write_atomically(self._file, json.dumps(signatures).encode())
