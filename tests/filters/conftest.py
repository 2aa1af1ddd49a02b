"""A directory with the example's database, and hosts that can reach no server but our own."""

import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from tests.support.texlive import TESTS


class _Refusal(BaseHTTPRequestHandler):
    """Refuses every request, whether as a registry or as a proxy, and records it."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.send_error(404)

    do_CONNECT = do_HEAD = do_GET  # noqa: N815

    def log_message(self, *arguments):
        pass


@pytest.fixture
def requests_made():
    return []


@pytest.fixture
def run(tmp_path, monkeypatch, requests_made):
    """Run a host program. mystmd's check for updates cannot be turned off, so it is redirected."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(TESTS.parent / "docs/example/refs.bib", tmp_path)
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Refusal)
    server.requests = requests_made
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}"
    environment = {
        **{name: value for name, value in os.environ.items() if "proxy" not in name.lower()},
        **dict.fromkeys(["npm_config_registry", "NPM_CONFIG_REGISTRY", "API_URL"], url),
        **dict.fromkeys(["HTTP_PROXY", "HTTPS_PROXY"], url),
        "DENO_NO_UPDATE_CHECK": "1",
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
    }

    def run_host(*command, status=0, input=None, **variables):
        done = subprocess.run(
            command,
            env=environment | variables,
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert "Traceback" not in done.stdout + done.stderr
        assert (done.returncode != 0) == (status != 0), done.stdout + done.stderr
        return done

    yield run_host
    server.shutdown()
    server.server_close()
