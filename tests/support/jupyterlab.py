"""A Jupyter server on 127.0.0.1 with this checkout's extension, opened in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from jupyter_server.auth import Authorizer
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
_SETTINGS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
    # Nothing may reach the network.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LanguageServerManager.autodetect=False",
]
_DIRECTORIES = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
_SECONDS_TO_START = 300


@contextmanager
def opened_in_jupyterlab(notebook, home):
    """Yield a Playwright page that shows `notebook`. Jupyter keeps its own files in `home`."""
    with running_server(notebook.parent, home) as server, chromium() as browser:
        page = open_page(browser, server, f"doc/tree/{notebook.name}")
        page.wait_for_selector(".jp-Notebook .jp-Cell")
        yield page


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser
        browser.close()


def open_page(browser, server, path, **options):
    """Return a new page at `path`, when its application has started."""
    page = browser.new_page(**{"viewport": {"width": 1200, "height": 800}, **options})
    page.set_default_timeout(120_000)
    page.route(re.compile(f"^(?!{re.escape(server['url'])})"), lambda route: route.abort())
    page.goto(f"{server['url']}{path}?token={server['token']}")
    page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
    page.evaluate("async () => { await jupyterapp.restored }")
    return page


def command(page, name, **arguments):
    page.evaluate(
        "async ([n, a]) => { await jupyterapp.commands.execute(n, a) }", [name, arguments]
    )


@contextmanager
def running_server(root, home, *flags):
    """Yield the description of a server for JupyterLab and Notebook, with its url and token."""
    settings = home / "lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    quiet = {"fetchNews": "false", "checkForUpdates": False}
    (settings / "notification.jupyterlab-settings").write_text(json.dumps(quiet))
    _install_shared_data(home)
    environment = {
        **os.environ,
        **dict.fromkeys(_DIRECTORIES, str(home)),
        "JUPYTER_PATH": str(home / "share/jupyter"),
        "JUPYTER_CONFIG_PATH": str(home / "etc/jupyter"),
        "PYTHONPATH": str(ROOT),
    }
    arguments = [sys.executable, "-m", "jupyterlab", *_SETTINGS, *flags]
    with subprocess.Popen(arguments, cwd=root, env=environment) as process:
        try:
            deadline = time.monotonic() + _SECONDS_TO_START
            # The server writes this page after its description.
            while not (home / f"jpserver-{process.pid}-open.html").exists():
                assert process.poll() is None and time.monotonic() < deadline, "no server started"
                time.sleep(0.2)
            server = json.loads((home / f"jpserver-{process.pid}.json").read_text())
            yield {**server, "url": f"http://127.0.0.1:{server['port']}{server['base_url']}"}
        finally:
            process.terminate()


def _install_shared_data(prefix):
    """Copy what the wheel installs for Jupyter. The copy of an editable install may be old."""
    table = (ROOT / "pyproject.toml").read_text("utf-8").partition("shared-data]")[2]
    for source, target in re.findall(r'"(.+)" = "(.+)"', table.partition("\n\n")[0]):
        (prefix / target).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (ROOT / source).is_dir() else shutil.copy)(
            ROOT / source, prefix / target
        )


class WithoutReading(Authorizer):
    """Takes the right to read contents from a request that has the header X-No-Reading."""

    def is_authorized(self, handler, user, action, resource):
        is_reading = (action, resource) == ("read", "contents")
        return not (is_reading and "X-No-Reading" in handler.request.headers)
