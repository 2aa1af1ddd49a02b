"""The extensions for IPython and Jupyter.

`lab` has the live citations of JupyterLab.

`magic` has ``%bst`` and ``%%bst`` with their completion, and `myst` is a plug-in that shows their
output in myst-nb. Only `load_ipython_extension` is public. Citations in Markdown are parsed by
`sphinx_bst.notebook`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

__all__ = ["load_ipython_extension"]


def load_ipython_extension(shell: InteractiveShell) -> None:
    """Register ``%bst`` and ``%%bst``. IPython calls this on ``%load_ext``."""
    from .magic.magics import BstMagics

    # The extension has two names. Loading the second must not lose the kept styles and entries.
    if not any(isinstance(other, BstMagics) for other in shell.configurables):
        shell.register_magics(BstMagics)
