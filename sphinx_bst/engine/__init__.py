"""Our BibTeX: it reads databases, and runs styles on them.

`database` reads ``.bib`` files into `records`. `language` parses a style, `compiler` translates it
to Python, and `style` caches both results. `runtime` runs the style, with the string functions of
`text`. `codes` lists the diagnostics.

There are two entry points: `api` works in memory, and `job` on the files of a LaTeX build. The
names of `api` are imported on first use, so that ``sphinx-bst bibtex`` starts faster.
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
        from_upbibtex_names,
        load_style,
        load_style_for_paper,
        run_style,
        split_names,
    )
    from sphinx_bst.engine.runtime.tracing import StackValue, Trace
    from sphinx_bst.engine.style import Style

__all__ = [
    "Evaluation",
    "Run",
    "StackValue",
    "Style",
    "Trace",
    "evaluate",
    "format_name",
    "from_upbibtex_names",
    "load_style",
    "load_style_for_paper",
    "run_style",
    "split_names",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api"), name)
