"""The ``.bst`` language: it runs a style on the `records` of a database, as BibTeX does.

`language` parses a style, `compiler` translates it to Python, and `style` caches both results.
`selection` chooses and orders the cited entries. `runtime` runs the style, with the string
functions of `text`. `codes` lists the diagnostics.

The entry point is `api`. Its names are imported on first use, so that a command starts faster.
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
