"""The plug-in in the real mystmd. A stub takes the place of the theme, which is a download."""

import json
import shutil
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("node")
pytest.importorskip("mystmd_py", reason="needs the package mystmd")

CONFIG = """\
version: 1
project:
  plugins: [{plugin}]
  {more}
  options:
    bst-style: {style}
  toc: [{{file: index.md}}, {{title: Part, children: [{{pattern: "page*"}}]}}]
site:
  template: theme
"""
INDEX = """\
# Tides

(sec:here)=
## Here

Mixing[^note] [see @hale1987, p. 3; @ford2015], as {cite:t}`plas2005` and @ito2001 say in @sec:here.
Not [@hale1978].

[^note]: Also [-@okafor2019].
"""


def nodes_in(tree, kind=None):
    if kind in (None, tree["type"]):
        yield tree
    for child in tree.get("children", ()):
        yield from nodes_in(child, kind)


def text_of(node):
    return "".join(part.get("value", "") for part in nodes_in(node)).replace("\xa0", " ")


def page(slug):
    return json.loads(Path(f"_build/site/content/{slug}.json").read_text("utf-8"))


def entries(slug):
    paragraphs = nodes_in(page(slug)["mdast"], "paragraph")
    return {node["html_id"]: text_of(node) for node in paragraphs if "html_id" in node}


@pytest.fixture
def book(run):
    def write(style="unsrt-web", plugin="sphinx-bst.mjs", more="", **pages):
        run("sphinx-bst-myst", "--init")
        Path("theme").mkdir(exist_ok=True)
        Path("theme/template.yml").write_text("jtex: v1\nkind: site\nfiles: []\n")
        Path("myst.yml").write_text(CONFIG.format(style=style, plugin=plugin, more=more))
        for name, text in {"index": INDEX, **pages}.items():
            Path(f"{name}.md").write_text(text, "utf-8")

    return write


def test_a_book(run, book, requests_made):
    book(
        page1="# One\n\n[@ito2001; @nobody]\n\n```{bibliography}\n```\n\n## After\n",
        page2="# Cited\n\n```{bst-bibliography}\n```\n",
        page3="# All\n\n[@survey2021]\n\n```{bst-bibliography}\n:all:\n```\n",
        page4="# Own\n\n```{bst-bibliography} _own.bib\n```\n",
        more="bibliography: refs.bib",
    )
    Path("_own.bib").write_text("@misc{own, title={<b>Invented & *plain*}, year=2020, key={a}}")
    cell = {"cell_type": "markdown", "metadata": {}, "source": ["# Nb\n", "\n", "@ito2001storm"]}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    Path("page5.ipynb").write_text(json.dumps(notebook))
    done = run("myst", "build", "--site")

    index = page("index")
    assert "Mixing [see 2, p. 3; 3], as ter Plas [4] and Ito [5] say in Here." in text_of(
        index["mdast"]
    )
    assert entries("index")["cite-okafor2019"].startswith("[1] Ngozi Okafor")
    assert index["references"]["cite"]["order"] == []
    urls = [link["url"] for link in nodes_in(index["mdast"], "link")]
    assert "https://doi.org/10.5555/jsw.1987.41" in urls
    assert all("<math" in node["html"] for node in nodes_in(index["mdast"], "inlineMath"))
    assert not [path for path in requests_made if "mystmd" not in path]
    messages = done.stdout + done.stderr
    assert "no entry has the key 'hale1978'; did you mean 'hale1987'?" in messages
    assert "no entry has the key 'nobody'" in messages
    assert "sec:here" not in messages

    one = page("page1")["mdast"]
    (link,) = nodes_in(one, "crossReference")
    assert (link["html_id"], link.get("url")) == ("cite-ito2001", None)
    assert text_of(one).endswith("2001.After")
    keys = ["hale1987", "ford2015", "plas2005", "ito2001", "okafor2019", "ito2001storm"]
    assert sorted(entries("page2")) == sorted(f"cite-{key}" for key in [*keys, "survey2021"])
    assert len(entries("page3")) == 7
    assert "[1] <b>invented & *plain*" in text_of(page("page4")["mdast"]).lower()
    assert list(entries("page5")) == ["cite-ito2001storm"]


def test_the_command_itself_is_an_executable_plug_in(run, book):
    path = json.dumps(shutil.which("sphinx-bst-myst", path=Path(sys.executable).parent))
    book("apa-web", f"{{type: executable, path: {path}}}")
    run("myst", "build", "--site")
    assert "(see Hale et al., 1987, p. 3; Ford & García, 2015)" in text_of(page("index")["mdast"])


def test_a_missing_style_gives_our_message(run, book):
    book("apa-wbe")
    done = run("myst", "build", "--site", status=1)
    assert "[style_not_found]" in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("switch", "expected"),
    [("on", r"Ford~\&~García"), ("off", r"\citep{hale1987, ford2015}")],
)
def test_a_latex_export(run, book, switch, expected):
    export = "---\nexports: [{format: tex, template: null, output: out/a.tex}]\n---\n"
    book("apa-web", index=export + INDEX)
    run("myst", "build", "--tex", SPHINX_BST_MYST=switch)
    tex = Path("out/a.tex").read_text("utf-8")
    assert expected.replace("~", " ") in tex.replace("~", " ")
    assert ("Tidal mixing" in tex) == (switch == "on")


@pytest.mark.parametrize("text", ["", "[]", "{"])
def test_input_that_is_no_tree_gives_a_message(run, text):
    done = run("sphinx-bst-myst", "--transform", "citations", input=text, status=1)
    assert "not a document tree" in done.stderr
