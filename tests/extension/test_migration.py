"""Projects that were written for sphinxcontrib-bibtex."""

import importlib.util
import subprocess
import sys

import pytest

from sphinx_bst.diagnostics import Code
from sphinx_bst.extension import migration
from tests.support.sphinx_project import WORKS, Page

LIST = "\n\n.. bibliography::\n"


def migrated(project, **settings):
    project.configure(bst_bibfiles=None, bibtex_bibfiles=["refs.bib"], **settings)


def test_the_default_stays_alpha_with_links(project):
    migrated(project)
    project.pages(":cite:`hale`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["[HQÖ87]"]
    assert page.values(".bst-entry a.external", "href") == ["https://doi.org/10.5555/jsw.41"]


@pytest.mark.parametrize(
    ("settings", "option", "has_link"),
    [
        ({"bibtex_default_style": "plain"}, "", True),
        ({}, "   :style: unsrt", True),
        ({"bibtex_default_style": "alpha", "bst_style": "plain"}, "", False),
    ],
)
def test_old_style_names_keep_their_links(project, settings, option, has_link):
    migrated(project, **settings, bst_link_titles=False)
    project.pages(":cite:`hale`" + LIST + option)
    page = project.build()["index"]
    assert page.citations == ["[1]"]
    assert bool(page.texts(".bst-entry a.external")) == has_link


@pytest.mark.parametrize(
    ("old", "expected"), [("label", "[Roy05]"), ("author_year", "(Roy, 2005)"), ("super", "Roy05")]
)
def test_reference_styles(project, old, expected):
    migrated(project, bibtex_reference_style=old, bibtex_foot_reference_style="foot")
    project.pages(":cite:`roy`" + LIST)
    assert project.build()["index"].citations == [expected]


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("bibtex_default_style", "put a .bst file beside conf.py"),
        ("bibtex_reference_style", "bst_citation_format"),
        ("bibtex_foot_reference_style", "bst_citation_format"),
    ],
)
def test_a_plug_in_says_what_to_use(project, setting, advice):
    migrated(project, **{setting: "my_own"})
    project.pages(":cite:`roy`" + LIST)
    build = project.build(warns=True)
    assert build.warning().startswith("conf.py:4: WARNING: ")
    assert advice in build.warning()
    assert len(build["index"].entries) == 1


def test_author_year_takes_its_letters_from_the_alphabetic_labels(project):
    migrated(project, bibtex_reference_style="author_year")
    project.pages(":cite:`itoa,itob`" + LIST)
    assert project.build()["index"].citations == ["(Ito, 2001a,b)"]


def test_headers_anchors_and_tooltips(project):
    migrated(
        project,
        bibtex_bibliography_header=".. rubric:: Works",
        bibtex_cite_id="id-{bibliography_count}-{key}",
        bibtex_bibliography_id="list-{bibliography_count}",
        bibtex_footcite_id="note-{footbibliography_count}-{key}",
        bibtex_footbibliography_id="notes-{footbibliography_count}",
        bibtex_tooltips_style="abbrv",
    )
    project.pages(f":cite:`roy` :footcite:`plas`{LIST}\n.. footbibliography::")
    page = project.build()["index"]
    assert page.texts(".rubric") == ["Works"]
    assert page.links == ["#id-1-roy"]
    assert len(page.texts("#list-1 #id-1-roy, #notes-1 #note-1-plas")) == 2
    assert page.values(".bst-citation a", "title") == ["A. Roy. Dikes. Northgate, 2005."]


FAULTS = {
    "key_not_found": ({}, ":cite:`nobody`"),
    "filter_overrides": ({}, LIST + "   :all:\n   :filter: False"),
    "filter_syntax_error": ({}, LIST + "   :filter: ("),
    "list_type_error": ({}, LIST + "   :list: table"),
    "bibfile_error": ({}, ".. bibliography:: none.bib"),
    "missing_field": ({"bst_style": "plain"}, ":cite:`bare`" + LIST),
    "bibfile_data_error": ({}, ":cite:`twice`" + LIST),
    "duplicate_id": ({"bibtex_cite_id": "same"}, ":cite:`roy,hale`" + LIST),
    "duplicate_citation": ({}, f":cite:`roy`{LIST}{LIST}   :style: plain"),
    "duplicate_local_citation": ({}, f":cite:`roy`{LIST}{LIST}   :style: plain"),
    "duplicate_label": (
        {},
        f":cite:`roy,hale`{LIST}   :style: plain\n   :filter: key == 'roy'"
        f"{LIST}   :style: unsrt\n   :filter: key == 'hale'",
    ),
}


@pytest.mark.parametrize("name", migration.WARNINGS)
def test_old_warning_names(project, name):
    settings, text = FAULTS[name]
    faulty = "@book{bare, title={T}}\n@misc{twice, key={K}, title={A}}\n@misc{twice, title={B}}"
    project.write("refs.bib", WORKS + faulty)
    project.pages(text)
    migrated(project, **settings)
    project.build("dummy", warns=True)
    migrated(project, **settings, suppress_warnings=[f"bibtex.{name}"])
    project.build("dummy", freshenv=True)


def test_the_old_warning_names_stand_for_codes_that_exist():
    known = {member.code for family in Code.__subclasses__() for member in family}
    assert {code for codes in migration.WARNINGS.values() for code in codes} <= known


def sphinx_build(project, out):
    command = [sys.executable, "-m", "sphinx", "-q", project.source, project.folder / out]
    return subprocess.run(command, capture_output=True, text=True)


needs_peer = pytest.mark.skipif(
    not importlib.util.find_spec("pybtex"), reason="needs sphinxcontrib-bibtex"
)


@needs_peer
@pytest.mark.parametrize("step", [1, -1])
def test_loading_both_is_refused(project, step):
    migrated(project, extensions=["sphinx_bst", "sphinxcontrib.bibtex"][::step])
    project.pages()
    done = sphinx_build(project, "out")
    assert done.returncode != 0
    assert "Remove 'sphinxcontrib.bibtex' from extensions" in done.stderr
    assert "Traceback" not in done.stderr


@needs_peer
def test_labels_and_selections_are_those_of_sphinxcontrib_bibtex(project):
    project.write("refs.bib", WORKS.partition("@online")[0])
    project.pages(
        f":cite:`roy,hale` :cite:label:`plas` :cite:year:`roy` :cite:`{{see}}plas{{p. 3}}`{LIST}"
        f"   :style: unsrt\n\n   itoa\n{LIST}   :keyprefix: x-\n   :labelprefix: X\n"
        '   :style: plain\n   :filter: author % "Ford" or (year < "2002" and type == "article")'
    )
    shown = []
    for extension in ("sphinxcontrib.bibtex", "sphinx_bst"):
        migrated(project, extensions=[extension])
        assert sphinx_build(project, extension).returncode == 0
        page = Page(project.folder / extension / "index.html")
        labels = page.texts("div.citation > .label, .bst-label")
        beginnings = [text[:10] for text in page.texts("div.citation > p, .bst-text")]
        shown.append([page.texts("p")[0], *zip(labels, beginnings, strict=True)])
    assert shown[0] == shown[1]
    assert len(shown[0]) == 9
