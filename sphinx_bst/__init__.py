"""Use any BibTeX style in Sphinx, in Jupyter and from the shell, without TeX.

The names in ``__all__`` are public; every module below this one is private. They are imported
when first used, so that ``sphinx-bst bibtex`` starts quickly.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.version import __version__

if TYPE_CHECKING:
    from sphinx_bst.api import format_bibliography, read_bbl
    from sphinx_bst.extension import setup
    from sphinx_bst.formatting.bibliography import Bibliography, FormattedEntry

__all__ = [
    "Bibliography",
    "BstError",
    "Diagnostic",
    "FormattedEntry",
    "__version__",
    "format_bibliography",
    "load_ipython_extension",
    "read_bbl",
    "setup",
]

_DEFINING_MODULES = {
    "Bibliography": "sphinx_bst.formatting.bibliography",
    "FormattedEntry": "sphinx_bst.formatting.bibliography",
    "format_bibliography": "sphinx_bst.api",
    "read_bbl": "sphinx_bst.api",
    "setup": "sphinx_bst.extension",
}


def load_ipython_extension(shell: object) -> None:
    """Register ``%bst`` and ``%%bst``. IPython calls this on ``%load_ext``."""
    from importlib.util import find_spec

    # A notebook's directory comes first on sys.path.
    if (spec := find_spec("ipython_ext")) and not spec.submodule_search_locations:
        raise ImportError(f"{spec.origin} hides the package ipython_ext of sphinx-bst; rename it")
    import_module("ipython_ext").load_ipython_extension(shell)


def __getattr__(name: str) -> object:
    if name not in _DEFINING_MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_DEFINING_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
