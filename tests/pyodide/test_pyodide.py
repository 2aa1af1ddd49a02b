"""The engine and the magic in Pyodide, which JupyterLite runs. Node.js stands for the browser.

Pyodide's own packages are a download, so it imports the pure Python of this environment's.
"""

import json
import subprocess
import sysconfig
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PYODIDE = ROOT / "node_modules/pyodide"

pytestmark = pytest.mark.needs("node", PYODIDE)


def test_the_engine_and_the_magic():
    command = ["node", HERE / "run.mjs", HERE / "session.py", ROOT, sysconfig.get_path("purelib")]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    output = " ".join(done.stdout.split())
    assert "platform: emscripten engine: Quill, É. (2020). Tides of" in output
    assert "formula: True" in output
    assert "magic: Quill [1, p. 3]" in output
    assert "elsarticle-harv" in output


def test_pyodide_ships_versions_that_we_accept():
    packages = json.loads((PYODIDE / "pyodide-lock.json").read_text())["packages"]
    shipped = {canonicalize_name(name): package["version"] for name, package in packages.items()}
    wanted = [Requirement(text) for text in requires("sphinx-bst")]
    accepted = {
        item.name: item.specifier.contains(shipped[name], prereleases=True)
        for item in wanted
        if (name := canonicalize_name(item.name)) in shipped
        and (item.marker is None or item.marker.evaluate({"extra": "notebook"}))
    }
    assert {"charset-normalizer", "ipython"} <= accepted.keys()
    assert [name for name in accepted if not accepted[name]] == []
