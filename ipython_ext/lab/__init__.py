"""Live citations in JupyterLab and Notebook 7. The notebook stays as it was typed.

The browser parses and formats nothing. It posts the cells' text to `handler`, and renders the
Markdown that `display` returns in place of each cell's own. `editing` answers the completion, the
dialog and the command that restores a resolved notebook. `request` is what they are asked.
``static/`` is the JupyterLab extension: plain ES modules, which need no build.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jupyter_server.serverapp import ServerApp


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    from ipython_ext.lab.handler import add_handler

    add_handler(server)
