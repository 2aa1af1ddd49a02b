"""Telling the user what to install when the ``notebook`` extra is missing."""

from collections.abc import Iterator
from contextlib import contextmanager

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.notebook.codes import NotebookCode

_PACKAGES = {"markdown_it": "markdown-it-py", "nbformat": "nbformat", "traitlets": "traitlets"}


@contextmanager
def needing_extra() -> Iterator[None]:
    """Turn a failed import of one of the extra's packages into a `BstError`."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = _PACKAGES.get((error.name or "").partition(".")[0])
        if package is None:
            raise
        problem = f'this needs {package}; run: pip install "sphinx-bst[notebook]"'
        raise BstError(NotebookCode.EXTRA_MISSING.diagnostic(problem)) from None
