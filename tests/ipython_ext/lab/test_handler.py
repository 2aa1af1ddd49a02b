"""The server's replies, and what a stranger's notebook can make it read."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings, strategies
from tornado.web import HTTPError

import ipython_ext.lab
from ipython_ext.lab import request
from ipython_ext.lab.handler import answer
from sphinx_bst import __version__
from sphinx_bst.cli import main
from sphinx_bst.core.confinement import Confinement
from sphinx_bst.formatting.options import OPTIONS
from tests.support.notebook_command import MARKER, REED, rendered
from tests.support.notebook_entries import DATABASE, STYLE, words
from tests.support.texlive import DATA

CODE = None
#: The files that are opened while a test listens. Python cannot remove an audit hook.
_opened = []
sys.addaudithook(lambda event, args: event == "open" and _opened and _opened.append(args[0]))


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    """The server's root is the working directory, and has a database."""
    (tmp_path / "root").mkdir()
    monkeypatch.chdir(tmp_path / "root")
    Path("refs.bib").write_text(DATABASE)
    return Path.cwd()


def ask(action, *sources, path="paper.ipynb", **body):
    cells = [
        {
            "type": "code" if source is CODE else "markdown",
            "source": source or "x" * (source is CODE),
        }
        for source in sources
    ]
    reply = answer(action, {"path": path, "cells": cells, **body}, Confinement(Path.cwd()))
    return json.loads(json.dumps(reply))


def shown(*sources, **body):
    """Return what a reader sees of each cell, and then of the footer."""
    reply = ask("display", *sources, **body)
    texts = [reply.get("cells", {}).get(str(at), source) for at, source in enumerate(sources)]
    return [text and words(rendered(text)) for text in [*texts, reply.get("footer", "")]]


def messages(reply):
    return [f"{problem['place']}: {problem['message']}" for problem in reply["problems"]]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["A", CODE], ["A", CODE, f"References [1] {REED}"]),
        ([f"{MARKER}\nA", CODE], [f"[1] {REED} A", CODE, ""]),
        (["# References", CODE, "B"], [f"References [1] {REED}", CODE, "B", ""]),
        (["# References", ""], [f"References [1] {REED}", "", ""]),
        (["# References\n# B"], [f"References [1] {REED} B", ""]),
    ],
)
def test_the_place_of_the_list(cells, expected):
    assert shown("[@reed]", *cells) == ["[1]", *expected]


def test_a_notebook_without_citations_or_databases_is_left_alone():
    def is_left_alone(text):
        reply = ask("display", text)
        return not (reply.get("cells") or reply.get("footer") or reply["problems"])

    Path("broken.bib").write_text("@book{a, title = {")
    assert is_left_alone("Ask @nobody or me@example.org for $5 and $6.")
    assert not is_left_alone("Ask @quil.")
    for name in ("broken.bib", "refs.bib"):
        Path(name).unlink()
    assert is_left_alone("[@reed]")


def test_a_problem_has_its_cell_or_its_file_and_line():
    Path("sub").mkdir()
    Path("sub/refs.bib").write_text(f"{DATABASE}\n@book{{ash, title = {{A}} year = 1}}")
    reply = ask("display", CODE, "[@ash] [@quil]", path="sub/paper.ipynb")
    places = [(p["place"], p.get("cell"), p.get("path")) for p in reply["problems"]]
    assert ("cell 2", 1, None) in places and ("refs.bib:7", None, "sub/refs.bib") in places


@pytest.mark.parametrize("name", ["refs.bib", "new.bib", "plain-web.bst"])
def test_a_changed_or_new_file_changes_the_stamp(name):
    os.utime(".", (0, 0))
    reply = ask("display", "[@reed]")
    assert ask("changed", watched=reply["watched"])["stamp"] == reply["stamp"]
    Path(name).write_text("% changed")
    assert ask("changed", watched=reply["watched"])["stamp"] != reply["stamp"]


def test_a_paper_gives_its_list_and_all_its_files_are_watched():
    Path("paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{part}"
        r"\bibliographystyle{unsrt}\bibliography{refs}\end{document}"
    )
    Path("part.tex").write_text(r"\cite{quill}")
    for _ in ("read", "from the cache"):
        assert shown("[@reed]", settings={"bib": ["paper.tex"]})[0] == "[2]"
        assert "part.tex" in ask("display", "[@reed]", settings={"bib": ["paper.tex"]})["watched"]
    assert ask("choices")["documents"] == ["paper.tex"]
    assert (
        ask("complete", settings={"bib": ["paper.tex"]}, word="ebb")["entries"][0]["key"] == "quill"
    )


def released(name):
    shutil.copy(DATA / "released-notebooks/refs.bib", "refs.bib")
    cells = json.loads((DATA / f"released-notebooks/{name}.ipynb").read_bytes())["cells"]
    return ["".join(c["source"]) if c["cell_type"] == "markdown" else CODE for c in cells]


def test_a_resolved_notebook_keeps_its_text_unless_its_settings_can_be_used():
    first, second = released("authoryear"), released("second-authoryear")
    assert "cells" not in ask("display", *first)
    assert "Salt Marshes" in ask("display", *first)["cards"]["cite-reed"]
    assert shown("[@quill]", *second)[0] == "(Quill, 1999)"
    Path("refs.bib").unlink()
    reply = ask("display", *second)
    assert "cells" not in reply and "cite-reed" in reply["cards"]
    assert messages(reply)[0].startswith("refs.bib: cannot read")


def test_an_edit_of_generated_text_stays_in_view_and_is_reported_before_restoring():
    *cells, references = released("second-plain")
    cells.append(references.replace("<!-- sphinx-bst end", "My letter.\n\n<!-- sphinx-bst end"))
    assert "My letter." in shown(*cells)[-2]
    assert "My letter." in messages(ask("restore", *cells))[0]


def test_a_preview_without_databases_uses_invented_entries():
    Path("refs.bib").unlink()
    reply = ask("preview", settings={"style": "alpha"})
    assert reply["style"] == "alpha" and reply["markdown"].count('id="cite-') >= 3


SECRET = "Confidential"
DOCUMENT = (
    r"\documentclass{%s}\begin{document}%s\bibliographystyle{%s}\bibliography{%s}\end{document}"
)
#: Each names something outside the root: the settings, and the text of paper.tex.
WAYS_OUT = {
    "parent": ({"bib": ["../outside/secret.bib"]}, ""),
    "absolute": ({"bib": ["{outside}/secret.bib"]}, ""),
    "home": ({"bib": ["~/secret.bib"]}, ""),
    "link": ({"bib": ["links/secret.bib"]}, ""),
    "linked directory": ({"bib": ["directory/secret.bib"]}, ""),
    "hidden": ({"bib": [".secret.bib"]}, ""),
    "style": ({"style": "../outside/secret"}, ""),
    "style's neighbour": ({"style": "../outside/secrex"}, ""),
    "style at home": ({"style": "~/secret.bst"}, ""),
    "linked style": ({"style": "links/secret.bst"}, ""),
    "style by variable": ({"style": "$HOME/secret"}, ""),
    "style beside a database": (
        {"bib": ["refs.bib", "directory/secret.bib"], "style": "secret"},
        "",
    ),
    "preamble": ({"preamble": "../outside/secret.tex"}, ""),
    "template": ({"template": "../outside/secret.tex"}, ""),
    "paper": ({"bib": ["directory/secret.tex"]}, ""),
    "input": ({"bib": ["paper.tex"]}, ("article", r"\input{../outside/secret}", "plain", "refs")),
    "linked input": ({"bib": ["paper.tex"]}, ("article", r"\input{links/secret}", "plain", "refs")),
    "class": ({"template": "paper.tex"}, ("directory/secret", "", "plain", "refs")),
    "paper's style": ({"bib": ["paper.tex"]}, ("article", "", "../outside/secret", "refs")),
    "paper's database": ({"bib": ["paper.tex"]}, ("article", "", "plain", "../outside/secret")),
    "aux": ({"bib": ["paper.aux"]}, ""),
}


@pytest.mark.parametrize(("values", "paper"), WAYS_OUT.values(), ids=WAYS_OUT)
def test_nothing_outside_the_root_is_opened_or_taken_from_a_cache(values, paper, root, monkeypatch):
    outside = root.parent / "outside"
    files = {
        "bib": f"@misc{{reed, title = {{{SECRET}}}}}",
        "bst": STYLE.replace('title "u" change.case$', f'"{SECRET}"'),
        "tex": rf"\usepackage{{{SECRET}}}\cite{{{SECRET}}}",
        "cls": rf"\RequirePackage{{{SECRET}}}\def\@biblabel#1{{{SECRET}}}",
        "aux": rf"\citation{{{SECRET}}}",
    }
    for directory in (outside, Path("links")):
        directory.mkdir()
    for suffix, text in files.items():
        (outside / f"secret.{suffix}").write_text(text)
        Path(f"links/secret.{suffix}").symlink_to(outside / f"secret.{suffix}")
    Path("directory").symlink_to(outside)
    Path(".secret.bib").write_text(files["bib"])
    Path("paper.tex").write_text(paper and DOCUMENT % paper)
    Path("paper.aux").write_text(
        "\\@input{../outside/secret.aux}\n\\bibstyle{plain}\n\\bibdata{../outside/secret}\n"
    )
    monkeypatch.setenv("HOME", str(outside))
    values = json.loads(json.dumps(values).replace("{outside}", str(outside)))

    # The command is not confined. It fills every cache with what the server must not show.
    cell = {"cell_type": "markdown", "metadata": {}, "source": "[@reed]"}
    notebook = {"cells": [cell], "metadata": {"sphinx_bst": values}, "nbformat": 4}
    Path("paper.ipynb").write_text(json.dumps(notebook))
    main(["notebook", "paper.ipynb", "--check"])

    _opened.append("")
    try:
        actions = ("display", "complete", "choices", "preview", "restore")
        replies = [ask(action, "[@reed]", settings=values) for action in actions]
        opened = [os.path.realpath(file) for file in _opened if not isinstance(file, int)]
    finally:
        _opened.clear()
    assert [file for file in opened if "secret." in file] == []
    assert SECRET.lower() not in json.dumps(replies).lower()
    assert "'secret'?" not in json.dumps(replies) and "secret" not in str(replies[2]["styles"])
    assert replies[0]["problems"]


def test_the_state_of_a_file_outside_the_root_is_not_told(root):
    stamp = ask("changed", watched=["../outside.bib"])["stamp"]
    (root.parent / "outside.bib").touch()
    assert ask("changed", watched=["../outside.bib"])["stamp"] == stamp


def test_a_style_on_the_search_path_may_be_read_but_no_database_there(root, monkeypatch):
    (root.parent / "texmf").mkdir()
    (root.parent / "texmf/house.bst").write_text(STYLE)
    (root.parent / "texmf/mine.bib").write_text(DATABASE)
    monkeypatch.setenv("BSTINPUTS", str(root.parent / "texmf"))
    assert "SALT MARSHES" in shown("[@reed]", settings={"style": "house"})[1]
    assert shown("[@reed]", settings={"bib": ["../texmf/mine.bib"]})[0] == "[@reed]"


@pytest.mark.needs("elsarticle.cls", "elsarticle-harv.bst")
def test_an_installed_class_and_style_may_be_read():
    text = r"\documentclass[authoryear]{elsarticle}\bibliographystyle{elsarticle-harv}"
    Path("journal.tex").write_text(text)
    values = {"bib": ["refs.bib"], "template": "journal.tex"}
    assert shown("[@reed]", settings=values)[0] == "(Reed, 2011)"


def test_a_pipe_is_not_opened():
    os.mkfifo("pipe.bib")
    assert "cannot read" in messages(ask("display", "[@reed]", settings={"bib": ["pipe.bib"]}))[0]


def test_a_notebook_cannot_raise_the_limits_or_keep_the_server_busy(monkeypatch):
    Path("refs.bib").write_text("@misc{reed, title = %s}" % ("{" * 2000 + "}" * 2000))
    reply = ask("display", "[@reed]", settings={"limit": {"nesting": 5000}})
    assert "nesting=1000; only sphinx-bst notebook can raise it" in " ".join(messages(reply))
    Path("refs.bib").write_text(DATABASE)
    assert "200,000 characters" in messages(ask("display", "[@reed]" + "<!--" * 60_000))[0]
    assert shown(f"[@reed] ![](data:image/png;base64,{'A' * 300_000})")[0] == "[1]"
    monkeypatch.setattr(request, "_LONGEST_SECONDS", -1)
    assert "takes over" in messages(ask("display", "[@reed]"))[0]


_texts = strategies.sampled_from(
    ["", "\0", "~\0", "\ud800", "a" * 5000, "-", ".", "/", "refs.bib", "a=b"]
)
_json = strategies.recursive(
    strategies.none() | strategies.booleans() | strategies.integers() | _texts,
    lambda inner: (
        strategies.lists(inner, max_size=2) | strategies.dictionaries(_texts, inner, max_size=2)
    ),
    max_leaves=3,
)


@settings(
    derandomize=True, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
@given(strategies.sampled_from([*OPTIONS, "version"]), _json)
def test_any_settings_get_a_reply(name, value):
    reply = ask("display", "[@reed]", settings={name: value})
    assert reply["problems"] or reply["cells"]


@pytest.mark.parametrize(
    "body", [None, [], {"path": 3}, {"path": "/etc/a.ipynb"}, {"path": "a", "cells": [{}]}]
)
def test_a_malformed_request_is_refused(body, root):
    with pytest.raises(HTTPError, match="400"):
        answer("display", body, Confinement(root))


def test_the_extension_has_the_version_of_the_package():
    manifest = Path(ipython_ext.lab.__file__).with_name("static") / "package.json"
    assert json.loads(manifest.read_bytes())["version"] == __version__
