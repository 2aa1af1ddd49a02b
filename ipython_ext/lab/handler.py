"""The server's side of live citations: who may ask, what may be read, and on which thread.

A notebook may come from a stranger, and opening it sends its settings here. So all work runs
confined to the server's root. The formatter is imported on first use, not when Jupyter starts.
"""

from __future__ import annotations

import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler
from jupyter_server.utils import url_path_join
from tornado import web
from tornado.ioloop import IOLoop

from sphinx_bst.core.confinement import Confinement, confined
from sphinx_bst.core.diagnostics import BstError

if TYPE_CHECKING:
    from jupyter_server.serverapp import ServerApp

_ACTIONS = ("display", "changed", "complete", "choices", "preview", "restore")
#: One thread, because the formatter's caches are not shared safely, and Python runs one at a time.
_WORKER = ThreadPoolExecutor(1, "sphinx-bst")


class CitationsHandler(APIHandler):
    """Answers ``POST /sphinx-bst/ACTION``. No action writes a file or uses the network."""

    auth_resource = "contents"

    @web.authenticated
    @authorized("read")  # type: ignore[untyped-decorator]
    async def post(self, action: str) -> None:
        root = getattr(self.contents_manager, "root_dir", None)
        if not root or not os.path.isdir(root):  # noqa: PTH112
            raise web.HTTPError(501, "this server does not keep its notebooks in a directory")
        confinement = Confinement(
            Path(os.path.realpath(root)), allows_hidden=self.contents_manager.allow_hidden
        )
        work = action, self.get_json_body(), confinement
        reply = await IOLoop.current().run_in_executor(_WORKER, answer, *work)
        await self.finish(json.dumps(reply))


def add_handler(server: ServerApp) -> None:
    route = url_path_join(server.base_url, "sphinx-bst", f"({'|'.join(_ACTIONS)})")
    server.web_app.add_handlers(".*$", [(route, CitationsHandler)])  # type: ignore[no-untyped-call]


def answer(action: str, body: Any, confinement: Confinement) -> dict[str, object]:
    """Return the reply to one request.

    :raises HTTPError: If the request is malformed, or the ``notebook`` extra is missing.
    """
    from sphinx_bst.notebook.codes import needing_extra
    from sphinx_bst.styles.search import installed_directories

    try:
        with needing_extra():
            from ipython_ext.lab import display, editing
            from ipython_ext.lab.request import NotebookRequest
    except BstError as error:
        raise web.HTTPError(501, "%s", error.diagnostic.message) from None
    try:
        request = NotebookRequest(body, confinement)
    except ValueError as error:
        raise web.HTTPError(400, "%s", error) from None

    actions = {
        "display": display.display,
        "changed": display.changed,
        "complete": editing.complete,
        "choices": editing.choices,
        "preview": editing.preview,
        "restore": editing.restore,
    }
    confinement.installed = installed_directories()
    with confined(confinement):
        try:
            return {"problems": [], **actions[action](request)}
        except BstError as error:
            return {"problems": request.problems([error.diagnostic])}
