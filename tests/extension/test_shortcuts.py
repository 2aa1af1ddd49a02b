"""Each shortcut that makes a build faster gives the same result as the long way."""

import gc
import pickle

import pytest

from sphinx_bst.core.reading import from_text
from sphinx_bst.extension.cache import pickled
from sphinx_bst.extension.resolve import cached_formatter
from sphinx_bst.extension.resolve.resolver import ProjectResolver
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.styles.reading import read_style
from tests.support.sample_documents import EVERY_NODE

NOTES = {3: r"note={\cite{k19,k2}}", 7: r"note={\cite{k15}}", 8: r"annote={\cite{k16}}"}
NOTES |= {15: r"note={\cite{K18,nobody}}", 19: r"note={\cite{k17}}"}
CHAINS = "".join(
    f"@misc{{k{n}, author={{A{n % 3}}}, title={{T}}, {NOTES.get(n, '')}}}\n" for n in range(20)
)


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize("style", ["unsrt-web", "alpha"])
def test_finding_nested_citations_first_gives_the_same_bibliography(style, repair):
    options = Options(repair=repair)
    formatter = Formatter([from_text("a.bib", CHAINS)], read_style(style, [], options), options)
    keys = [f"k{n}" for n in range(13, -1, -1)]
    assert {*cached_formatter._cited_by_entries(formatter, keys)} == {"k15", "k17", "k18", "k19"}
    assert cached_formatter._listing(formatter, keys).bbl == formatter.listing(keys).bbl


LIST = "\n\n.. bibliography::\n"


def test_an_edit_that_changes_no_citation_resolves_nothing(project, monkeypatch):
    project.pages(a=":cite:`roy`", b=":cite:`hale`", refs=LIST)
    project.build()
    project.write("b.rst", "B\n=\n\nA new line moves the citation.\n\n:cite:`hale`")
    clean = project.build(into="clean")
    monkeypatch.delattr(ProjectResolver, "resolve")
    build = project.build()
    assert str(build["b"].body) == str(clean["b"].body)
    assert build.text("b.html").count("Tidal mixing") == 1


def test_a_warning_follows_its_citation_to_a_new_line(project):
    project.write("paper.bbl", r"\begin{thebibliography}{}\bibitem{a} A\end{thebibliography}")
    for text, line in (("", 4), ("Words.\n\n", 6)):
        project.pages(f"{text}:cite:author:`a`", refs=LIST + "   :bbl: paper.bbl")
        assert project.build("dummy", warns=True).warning().startswith(f"index.rst:{line}:")


def test_a_changed_tag_resolves_the_project_again(project):
    project.pages(":cite:`roy`", refs=".. only:: full\n\n   .. bibliography::")
    assert project.build(tags=["full"])["index"].links == ["refs.html#cite-roy"]
    assert project.build()["index"].links == []


def test_every_node_survives_pickling():
    assert pickle.loads(pickled(EVERY_NODE)) == EVERY_NODE
    assert pickled(pickle.loads(pickle.dumps(EVERY_NODE))) == pickled(EVERY_NODE)


def test_a_build_leaves_the_garbage_collector_as_it_was(project):
    project.pages(":cite:`roy`" + LIST)
    before = gc.isenabled(), gc.get_freeze_count(), gc.get_threshold()
    project.build("dummy")
    assert (gc.isenabled(), gc.get_freeze_count(), gc.get_threshold()) == before
