"""Install the project as a user would, in a fresh venv outside the checkout, and use it.

python -m tests.tools.check_package [wheel] [sdist] [git]
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parents[2]
ENTRY = "@book{ash, author = {Ida Ash}, title = {An Invented Book}, publisher = {P}, year = 2001}"
EXAMPLE = "Vale, E., Holt, U., 1998. Sheep on hills. Upland Review 12, 45-67."


def requirement(kind, directory):
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    build = [sys.executable, "-m", "build", f"--{kind}", "--outdir", directory / "dist", ROOT]
    subprocess.run(build, check=True, capture_output=True)
    [built] = (directory / "dist").iterdir()
    return built


def check(kind, directory):
    venv.create(directory / "venv", with_pip=True)
    programs = directory / "venv/bin"
    install = [programs / "pip", "install", "-q", "--disable-pip-version-check"]
    subprocess.run([*install, requirement(kind, directory)], check=True)

    def run(*command, status=0):
        without_tex = {"PATH": str(programs), "HOME": str(directory), "LANG": "C.UTF-8"}
        done = subprocess.run(
            command, cwd=directory, env=without_tex, capture_output=True, text=True
        )
        assert done.returncode == status, f"{command}: {done.stdout}{done.stderr}"
        return done.stdout + done.stderr

    (directory / "refs.bib").write_text(ENTRY)
    assert run("sphinx-bst", "--version").startswith("sphinx-bst ")
    [entry] = json.loads(run("sphinx-bst", "render", "refs.bib", "--to", "json"))["entries"]
    assert entry["text"] == "Ida Ash. An Invented Book. P, 2001."
    run("sphinx-bst", "styles", "--gallery", "gallery.html")
    assert "authoryear-web" in (directory / "gallery.html").read_text("utf-8")

    assert "elsarticle-harv" in run("sphinx-bst", "styles", "--like", EXAMPLE)
    assert "--filter" in run("sphinx-bst-pandoc", "--help")
    assert "wrote sphinx-bst.mjs" in run("sphinx-bst-myst", "--init")

    (directory / "empty.ipynb").write_text("{}")
    complaint = run("sphinx-bst", "notebook", "empty.ipynb", "--bib", "refs.bib", status=1)
    assert "[notebook]" in complaint and "Traceback" not in complaint

    shutil.copytree(ROOT / "docs/example", directory / "example", ignore=lambda *_: ["_build"])
    run("sphinx-build", "-q", "-W", "example", "site")
    assert list((directory / "site/_static").glob("*bst*.css"))
    assert any('id="cite-' in page.read_text("utf-8") for page in directory.glob("site/*.html"))
    extension = directory / "venv/share/jupyter/labextensions/sphinx-bst"
    wanted = [path.name for path in (ROOT / "ipython_ext/lab/static").iterdir()]
    assert all((extension / name).is_file() for name in [*wanted, "card/sphinx-bst-card.js"])
    assert (directory / "venv/etc/jupyter/jupyter_server_config.d/sphinx-bst.json").is_file()
    [packages] = directory.glob("venv/lib/*/site-packages")
    assert all((packages / name / "py.typed").exists() for name in ("sphinx_bst", "ipython_ext"))


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)
    for kind in sys.argv[1:] or ["wheel", "sdist", "git"]:
        with tempfile.TemporaryDirectory() as scratch:
            check(kind, Path(scratch))
        print(f"installed from the {kind}: works")
