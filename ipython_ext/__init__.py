"""The notebook front end.

`magic` is ``%bst`` and ``%%bst``, and `notebook` is what ``sphinx-bst notebook`` does to a file.
Both find and resolve citations with `markdown`. Only `load_ipython_extension` is public.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

__all__ = ["load_ipython_extension"]


def load_ipython_extension(shell: InteractiveShell) -> None:
    """Register ``%bst`` and ``%%bst``. IPython calls this on ``%load_ext``."""
    from ipython_ext.magic.magics import BstMagics

    # The extension has two names, and loading the second must not lose the styles kept so far.
    if not any(isinstance(other, BstMagics) for other in shell.configurables):
        shell.register_magics(BstMagics)
