"""An incremental build equals a clean one, and rewrites no more than it must."""

import random
import re
import shutil
import subprocess
import sys

import pytest

from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.styles import builtin
from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::\n"
KEYS = ["hale", "roy", "itoa", "itob", "plas", "ford", "zell", "later"]
ROLES = ["cite", "cite:t", "cite:full", "footcite", "footcite:t", "any", "cite:empty"]
LISTS = [
    "",
    "\n\n.. only:: draft\n\n   :cite:`zell` :footcite:`roy`",
    LIST + "   :scope: page",
    LIST + "   :scope: folder\n   :style: alpha",
    LIST + '   :filter: cited and type == "book"',
    LIST + "   :all:\n   :group-by: year\n   :bibtex:\n   :labelprefix: P",
    LIST + "   :bbl: /paper.bbl\n   :scope: page",
]
SETTINGS = {
    "bst_citation_style": [None, "authoryear", "super"],
    "bst_compress": [True, False],
    "bst_max_authors": [None, 1],
    "bst_tooltips": [True, False],
    "bst_backrefs": [True, False],
    "bst_repair": [True, False],
    "bst_page_bibliographies": [None, True, False],
    "bibtex_footcite_id": [None, "foot-{key}"],
    "bst_citation_format": [None, {"et_al": "u. a."}],
}
PAGES = ["a", "b", "c", "part/d", "part/e", "f"]


class Editor:
    """Makes random edits of every kind that can change a citation."""

    def __init__(self, project, seed):
        self.project = project
        self.random = random.Random(seed)
        self.settings = {"bst_style": "own", "suppress_warnings": ["bst", "ref"]}
        self.order = [*PAGES, "refs"]
        project.write("refs.rst", f"Refs\n====\n{LIST}")
        for edit in (self.toctree, self.style, self.setting, self.bbl):
            edit()
        for name in PAGES:
            self.page(name)

    def edit(self):
        edits = [self.page, self.page, self.toctree, self.database, self.style, self.setting]
        self.random.choice([*edits, self.bbl])()

    def page(self, name=None):
        pick = self.random.choice
        name = name or pick(PAGES)
        # Sphinx itself leaves an edited title stale on other pages, so a title is never edited.
        title = "Title :cite:`roy`" if name == "b" else "Title"
        cites = (f":{pick(ROLES)}:`{pick(KEYS)}`" for _ in range(self.random.randrange(4)))
        self.project.write(
            f"{name}.rst", f"{title}\n{'=' * 20}\n\n{' '.join(cites)}{pick(LISTS)}\n"
        )

    def toctree(self):
        self.random.shuffle(self.order)
        self.project.pages(".. toctree::\n\n" + "".join(f"   {name}\n" for name in self.order))

    def database(self):
        changed = WORKS.replace("Roy", self.random.choice(["Roy", "Abel"]))
        later = "@misc{later, author = {Bo Beck}, title = {T}}" * self.random.randrange(2)
        self.project.write(
            "refs.bib", changed.replace("2001", "2003", self.random.randrange(2)) + later
        )

    def style(self):
        name = self.random.choice(["unsrt-web", "unsrt", "plain", "authoryear-web"])
        self.project.write("own.bst", builtin.assemble(name))

    def setting(self):
        name = self.random.choice(list(SETTINGS))
        self.settings[name] = self.random.choice(SETTINGS[name])
        self.project.configure(**self.settings)

    def bbl(self):
        items = "".join(rf"\bibitem{{{key}}} Ready." for key in self.random.sample(KEYS, 2))
        self.project.write(
            "paper.bbl", rf"\begin{{thebibliography}}{{9}}{items}\end{{thebibliography}}"
        )


def output(build, builder):
    """The pages' content. Their sidebars are Sphinx's, which lets them go stale by itself."""
    names = [*PAGES, "refs", "index"]
    if builder == "html":
        return {name: str(build[name].body) for name in names} | {
            "inventory": (build.out / "objects.inv").read_bytes()
        }
    files = [f"{name}.txt" for name in names] if builder == "text" else ["test.tex"]
    return {name: build.text(name) for name in files}


@pytest.mark.parametrize("seed", range(4))
def test_random_edits(project, seed):
    editor = Editor(project, seed)
    for step in range(8):
        for _ in range(editor.random.randint(1, 2)):
            editor.edit()
        builder = editor.random.choice(["html", "html", "text", "text", "latex"])
        tags = editor.random.choice([[], ["draft"]])
        incremental = project.build(builder, tags=tags, parallel=editor.random.choice([0, 0, 2]))
        shutil.rmtree(project.folder / "clean", ignore_errors=True)
        clean = project.build(builder, tags=tags, into="clean")
        assert output(incremental, builder) == output(clean, builder), f"step {step}"


@pytest.fixture
def built(project):
    project.configure(bst_style="unsrt")
    project.pages(a=":cite:`roy`", b=":cite:`hale`", c=":cite:`plas`", d="Nothing.", refs=LIST)
    project.build()
    return project


def test_only_the_pages_whose_citations_changed_are_written(built):
    assert built.build().written == set()
    built.write("b.rst", "B\n=\n\n:cite:`hale,ford`")
    build = built.build()
    assert (build.read, build.written) == ({"b"}, {"b", "c", "refs", "index"})
    assert build["c"].citations == ["[4]"]


def test_an_edit_to_a_database_reads_no_page(built):
    built.write("refs.bib", WORKS.replace("Polders", "Meadows"))
    build = built.build()
    assert (build.read, build.written) == (set(), {"c", "refs", "index"})


def test_an_edit_to_the_prose_runs_no_style(built, monkeypatch):
    monkeypatch.delattr(Formatter, "__init__")
    built.write("b.rst", "B\n=\n\nNew words :cite:`hale`.")
    assert built.build().written == {"b", "index"}


def test_a_new_citation_formats_only_the_list_of_its_page(project, monkeypatch):
    project.pages(a=":cite:`roy` :cite:`itoa` :cite:t:`itob` :cite:`hale,zell`", b=":cite:`hale`")
    project.build()
    project.write("b.rst", "B\n=\n\n:cite:`hale,ford`")
    runs, listing = [], Formatter.listing
    monkeypatch.setattr(
        Formatter,
        "listing",
        lambda self, cite, **more: runs.append(cite) or listing(self, cite, **more),
    )
    assert (project.build().written, runs) == ({"b", "index"}, [["hale", "ford"]])


def test_a_build_from_the_cache_imports_neither_engine_nor_typesetter(built):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "sphinx",
        "-q",
        built.source,
        built.folder / "out",
    ]
    first, second = (
        subprocess.run(command, capture_output=True, text=True).stderr for _ in range(2)
    )
    slow = re.compile(r"sphinx_bst\.(?:tex|engine\.compiler|repair)\b")
    assert slow.search(first)
    assert not slow.search(second)


def test_removing_a_document_removes_its_citations(built):
    (built.source / "a.rst").unlink()
    built.write("index.rst", re.sub(r"   a\n", "", (built.source / "index.rst").read_text()))
    build = built.build()
    assert (build["b"].citations, build["refs"].lists) == (["[1]"], ["[1] hale, [2] plas"])


def test_a_heading_s_new_label_reaches_every_sidebar(built):
    built.write("c.rst", "C :cite:`plas`\n==============")
    built.build()
    built.write("a.rst", "A\n=\n\n:cite:`roy,ford`")
    assert "C [4]" in built.build()["d"].soup.select_one(".sphinxsidebar").text


def test_an_interrupted_build_leaves_nothing_stale(built):
    conf = (built.source / "conf.py").read_text()
    crash = "def setup(app):\n    app.connect('html-collect-pages', lambda app: 1 / 0)\n"
    built.write("conf.py", conf + crash)
    built.write("refs.bib", WORKS.replace("Polders", "Meadows"))
    with pytest.raises(Exception, match="division by zero"):
        built.build()
    built.write("conf.py", conf)
    built.write("refs.bib", WORKS)
    assert "Polders" in built.build()["refs"].entries[2]


def test_a_damaged_record_changes_no_result(built):
    (record,) = (built.folder / "build/doctrees").glob("bst-*.json")
    record.write_text("[[")
    built.write("refs.bib", WORKS.replace("Polders", "Meadows"))
    assert "Meadows" in built.build()["refs"].entries[2]


def test_warnings_come_again_until_their_cause_is_gone(built):
    built.write("d.rst", "D\n=\n\n:cite:`later`")
    assert built.build(warns=True).warnings == built.build(warns=True).warnings
    built.write("refs.bib", WORKS + "@misc{later, title = {T}}")
    assert built.build()["d"].citations == ["[4]"]


def test_a_warning_follows_its_citation_to_a_new_line(project):
    project.write("paper.bbl", r"\begin{thebibliography}{}\bibitem{a} A\end{thebibliography}")
    for text, line in (("", 4), ("Words.\n\n", 6)):
        project.pages(f"{text}:cite:author:`a`", refs=LIST + "   :bbl: paper.bbl")
        assert project.build("dummy", warns=True).warning().startswith(f"index.rst:{line}:")


def test_a_changed_tag_is_seen(project):
    project.pages(":cite:`roy`", refs=".. only:: full\n\n   .. bibliography::")
    assert project.build(tags=["full"])["index"].links == ["refs.html#cite-roy"]
    assert project.build()["index"].links == []


def test_sphinx_runs_with_its_own_garbage_collector(project):
    project.write(
        "conf.py",
        """
        import gc
        extensions, bst_bibfiles = ["sphinx_bst"], ["refs.bib"]
        def state():
            return gc.isenabled(), gc.get_freeze_count(), gc.get_threshold()
        def check(*arguments, before=state()):
            assert state() == before
        def setup(app):
            for event in ("doctree-read", "doctree-resolved", "build-finished"):
                app.connect(event, check)
        """,
    )
    project.pages(":cite:`roy`" + LIST)
    assert project.build()["index"].lists == ["[1] roy"]
