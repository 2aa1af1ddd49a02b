"""Keeping a trusted notebook trusted.

Jupyter runs the HTML and JavaScript outputs of a notebook only if it has signed that exact content
before. The signature also covers the Markdown, so resolving a citation would make it invalid.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from nbformat.sign import TrustNotebookApp
from traitlets import TraitError

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookFile


def carry_over_trust(original: NotebookFile, result: NotebookFile) -> Iterator[Diagnostic]:
    """Sign `result` if, and only if, `original` is signed. Yield a warning if that fails."""
    try:
        # This is the application behind `jupyter trust`, so the same configuration applies.
        application = TrustNotebookApp()
        application.load_config_file()
        has_key = Path(application.data_dir, "notebook_secret").exists()
        if not has_key and not application.config.NotebookNotary:
            return  # Nothing was ever signed, and asking would create a key and a database.
        notary = application.notary
        with closing(notary.store):
            if notary.check_signature(original.notebook):  # type: ignore[no-untyped-call]
                notary.sign(result.notebook)  # type: ignore[no-untyped-call]
    except (OSError, UnicodeError, TraitError, sqlite3.Error) as error:
        problem = f"cannot keep Jupyter's trust ({error}); if you trust it, run: jupyter trust"
        yield NotebookCode.TRUST_NOT_KEPT.diagnostic(problem, result.name)
