"""A JupyterLab server on 127.0.0.1, opened in Chromium."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

_SETTINGS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.expose_app_in_browser=True",
    # Nothing may reach the network.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
_DIRECTORIES = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")


@contextmanager
def opened_in_jupyterlab(notebook, home):
    """Yield a Playwright page that shows `notebook`. Jupyter keeps its own files in `home`."""
    with _server(notebook.parent, home) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.set_default_timeout(120_000)
        base_url = f"http://127.0.0.1:{server['port']}/"
        page.route(lambda url: not url.startswith(base_url), lambda route: route.abort())
        page.goto(f"{base_url}doc/tree/{notebook.name}?token={server['token']}")
        page.wait_for_selector(".jp-Notebook .jp-Cell")
        yield page
        browser.close()


def command(page, name, **arguments):
    page.evaluate(
        "async ([n, a]) => { await jupyterapp.commands.execute(n, a) }", [name, arguments]
    )


@contextmanager
def _server(root, home):
    settings = home / "lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    quiet = {"fetchNews": "false", "checkForUpdates": False}
    (settings / "notification.jupyterlab-settings").write_text(json.dumps(quiet))
    environment = {**os.environ, **dict.fromkeys(_DIRECTORIES, str(home))}
    arguments = [sys.executable, "-m", "jupyterlab", *_SETTINGS]
    with subprocess.Popen(arguments, cwd=root, env=environment) as process:
        try:
            # The server writes this page after its description, once it is listening.
            while not (home / f"jpserver-{process.pid}-open.html").exists():
                assert process.poll() is None, "JupyterLab did not start"
                time.sleep(0.2)
            yield json.loads((home / f"jpserver-{process.pid}.json").read_text())
        finally:
            process.terminate()
