"""The diagnostics of the magic, the ``notebook`` command and the nbconvert preprocessor."""

from collections.abc import Iterator
from contextlib import contextmanager

from sphinx_bst.core.diagnostics import BstError, Code


class NotebookCode(Code):
    """Problems with notebooks and their cells."""

    EXTRA_MISSING = (
        "error",
        "A package that notebooks need is not installed.",
        'Run pip install "sphinx-bst[notebook]".',
    )
    CELL_UNRECOGNISED = (
        "error",
        "A %%bst cell contains nothing that the magic recognises.",
        "Name its content with --as, or add --eval for a fragment of a style.",
    )
    TEXT_AMONG_ENTRIES = (
        "warning",
        "A %%bst cell with --as bib also has text with citations. Only the entries are shown.",
        "Remove --as bib.",
    )
    PASTED_ENTRY_HIDDEN = (
        "warning",
        "A cited key is in a database file, and was also pasted with other fields. The file wins.",
        "Add --save FILE to the cell with the entry, or give the pasted entry another key.",
    )
    CITATION_NOT_RESOLVED = (
        "warning",
        "Text in a Markdown cell looks like a citation, but is malformed, has a form that is not "
        "supported, or is inside a formula. It stays as it was typed.",
        "Use one of the supported forms. To show the text itself, put it in backticks.",
    )
    MISTYPED_KEY = (
        "warning",
        "A bare @word is no key, but is close to one. It stays as it was typed.",
        "Correct the key. If the word is no citation, write \\@word.",
    )
    GENERATED_TEXT_EDITED = (
        "error",
        "Text that sphinx-bst notebook wrote, in a citation or the bibliography, has been edited. "
        "Rewriting it would lose the edit, so the notebook is not written.",
        "Move your words out of the citation or the list, and run with --discard-edits.",
    )
    STORED_TEXT_KEPT = (
        "warning",
        "A resolved notebook names a file that cannot be read here, so its stored text is shown.",
        "Put the file where the notebook expects it, or name another one.",
    )
    SETTINGS_NOT_STORED = (
        "information",
        "A notebook has resolved citations but no stored settings, so the default style is used.",
        "Name the style and its options again.",
    )
    NOTEBOOK_UNREADABLE = (
        "error",
        "A file is not a notebook of format 4, in JSON and UTF-8.",
        "Open it in Jupyter and save it. If Jupyter refuses it too, look for a merge conflict.",
    )
    NOTEBOOK_TOO_NEW = (
        "error",
        "A notebook's citations are stored in a format that this release does not know.",
        "Upgrade sphinx-bst.",
    )
    NOTEBOOK_DAMAGED = (
        "error",
        "A citation, bibliography or setting that sphinx-bst notebook stored cannot be read.",
        "Put back the text that the message names, or delete the whole citation or bibliography.",
    )
    NOT_IN_PROJECT = (
        "information",
        "Sphinx has no database for a resolved notebook, so it shows the text that is stored.",
        "Add the notebook's database to bst_bibfiles.",
    )
    SECOND_MARKER = (
        "warning",
        "A notebook has <!-- bibliography --> more than once. Only the first one is used.",
        "Remove the others.",
    )
    PAIR_OUT_OF_SYNC = (
        "error",
        "The text file that jupytext pairs with a notebook has newer changes. Nothing is written.",
        "Run jupytext --sync on the notebook, then run the command again.",
    )
    PAIR_NOT_UPDATED = (
        "warning",
        "A notebook is paired by jupytext, but its text file could not be updated.",
        "Run jupytext --sync on the notebook, or Jupyter will refuse to open it.",
    )
    TRUST_NOT_KEPT = (
        "warning",
        "Jupyter's database of trusted notebooks could not be used.",
        "If you trust the notebook, run jupyter trust on it.",
    )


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
