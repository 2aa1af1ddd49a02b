"""BibTeX: it reads databases, compiles styles to Python, and runs them.

`api` is the engine in memory, and `job` the engine on the files of a LaTeX build. The names of
`api` are imported when first used, so that ``sphinx-bst bibtex`` does not pay for them.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx_bst.engine.api import (
        Evaluation,
        Run,
        evaluate,
        format_name,
        load_style,
        read_database,
        run_style,
        split_names,
    )
    from sphinx_bst.engine.runtime.tracing import StackValue, Step, Trace
    from sphinx_bst.engine.style import Style

__all__ = [
    "Evaluation",
    "Run",
    "StackValue",
    "Step",
    "Style",
    "Trace",
    "evaluate",
    "format_name",
    "load_style",
    "read_database",
    "run_style",
    "split_names",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api"), name)
