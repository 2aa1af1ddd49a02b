"""Projects that were written for sphinxcontrib-bibtex."""

import importlib.util
import subprocess
import sys

import pytest
from sphinx.errors import ConfigError

from sphinx_bst.core.diagnostics import Code
from sphinx_bst.extension import migration
from sphinx_bst.extension.migration import NEW_WARNINGS, REQUIRED_FIELDS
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


ACCEPTED_BY_PYBTEX = r"""
@article{c, author={Ana Reed, Bo Ware, Cy Young}, title={T}, journal={J}, year=2000}
@article{d, author={Reed, A. & Ware, B.}, title={T}, journal={J}, year=2000}
@article{e
  author={Ana Reed}, title={T}, journal={J}, year=2000}
@misc{f, author={Ana Reed}, title={On \pond{} and $x}, note={See \cite{nobody}}}
@inbook{g, author={Ana Reed}, title={T}, publisher={P}, year=2000, crossref={gone}}
@misc{h, keywords={none}}
"""


def test_what_pybtex_accepted_is_information(project):
    project.write("refs.bib", ACCEPTED_BY_PYBTEX)
    project.pages(":cite:`c,d,e,f,g,h`" + LIST)
    migrated(project, needs_extensions={"sphinxcontrib.bibtex": "2.0"}, bibtex_styles="plain")
    log = project.build("dummy").log
    for code in ("guessed_repair", "missing_comma", "unknown_macro", "style_warning"):
        assert f"[{code}]" in log
    migrated(project, suppress_warnings=["bst.unknown_macro"])
    assert "[unknown_macro]" not in project.build("dummy").log
    project.configure()
    assert "[bst.unknown_macro]" in "".join(project.build("dummy", warns=True).warnings)


def test_a_field_that_pybtex_requires_is_still_a_warning(project):
    project.write("refs.bib", "@article{a, author={Ana Reed}, journal={J}, year=2000}")
    project.pages(":cite:`a`" + LIST)
    migrated(project)
    assert "empty title in a" in project.build("dummy", warns=True).warning()


def test_only_the_first_work_with_a_key_is_listed(project):
    project.write("refs.bib", "@misc{a, key={A}, title={One}}\n@misc{a, key={B}, title={Two}}")
    project.pages(LIST + "   :all:")
    migrated(project, suppress_warnings=["bibtex.bibfile_data_error"])
    assert project.build()["index"].entries == ["[A] One."]


@pytest.mark.parametrize(
    "expression",
    ["docname in docnames", "cited and (type != 'x' and docname in docnames)"],
)
def test_a_list_for_each_page_is_numbered_on_its_own(project, expression):
    local = f"{LIST}   :filter: {expression}"
    project.pages(
        a=":cite:`zell,roy`" + local, b=":cite:`plas` :cite:`roy`" + local, g=":cite:`roy`", z=LIST
    )
    project.configure(bst_style="unsrt-web", suppress_warnings=["bst"])
    build = project.build()
    assert build["b"].lists == ["[2] roy, [3] plas"]
    assert build["g"].links[0].startswith("z.html")
    migrated(project, bibtex_default_style="unsrt")
    build = project.build()
    assert build["a"].lists == ["[1] zell, [2] roy"]
    assert build["b"].lists == ["[1] plas, [2] roy"]
    assert build["g"].links == ["z.html#cite-roy"]


def test_a_list_for_a_page_still_knows_the_citations_of_other_pages(project):
    migrated(project)
    only_here = LIST + "   :filter: docname in docnames and 'b' not in docnames"
    project.pages(a=":cite:`zell,roy`" + only_here, b=":cite:`roy`" + LIST)
    assert project.build()["a"].lists == ["[Zel21] zell"]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, "[1; 2, p. 3; 3]"), ({"bst_citation_format": {"sort": False}}, "[3; 2, p. 3; 1]")],
)
def test_keys_are_sorted_with_their_notes(project, settings, expected):
    migrated(project, bibtex_default_style="plain", **settings)
    project.pages(":cite:`zell,roy{p. 3},hale`" + LIST)
    assert project.build()["index"].citations == [expected]


def test_footnotes_keep_their_anchors_where_those_are_unique(project):
    migrated(project)
    project.write("refs.bib", WORKS.replace("{roy,", "{Roy_05,"))
    project.pages(a=":footcite:`Roy_05`", b=":footcite:`Roy_05` :footcite:`Roy_05`")
    build = project.build()
    assert {*build["a"].values("a.bst-footcite", "href")} == {"#footcite-roy-05"}
    assert {*build["b"].values("a.bst-footcite", "href")} == {"#footcite-roy-05"}
    single = project.build("singlehtml")
    assert single["index"].values("aside.footnote", "id") == [
        "footcite-roy-05",
        "footcite-roy-05--b",
    ]
    single.check_links()


def test_each_page_keeps_the_anchor_that_the_template_gives(project):
    migrated(project, bibtex_cite_id="ref-{key}")
    local = f":cite:`roy`{LIST}   :filter: docname in docnames"
    project.pages(a=local, b=local)
    build = project.build()
    assert [len(build[name].texts("#ref-roy")) for name in "ab"] == [1, 1]
    assert len(project.build("singlehtml")["index"].texts("#ref-roy")) == 1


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
    assert set(NEW_WARNINGS) <= known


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


LOADER = "def setup(app):\n    app.setup_extension('sphinxcontrib.bibtex')\n"


@needs_peer
def test_an_extension_that_loads_the_old_one_is_named(project, monkeypatch):
    monkeypatch.syspath_prepend(project.source)
    monkeypatch.delitem(sys.modules, "styles", raising=False)
    project.write("styles.py", LOADER)
    project.write("conf.py", "extensions = ['styles', 'sphinx.ext.todo', 'sphinx_bst']")
    with pytest.raises(ConfigError, match=r"cannot both be loaded.*Remove 'styles' from"):
        project.build()


@needs_peer
@pytest.mark.parametrize("entry_type", REQUIRED_FIELDS)
def test_the_required_fields_are_those_of_pybtex(entry_type):
    from pybtex.database import parse_string
    from pybtex.style.formatting.unsrt import Style
    from pybtex.style.template import FieldIsMissing

    def is_accepted(names):
        fields = ", ".join(f"{name} = {{1}}" for name in names)
        entry = parse_string(f"@{entry_type}{{k, {fields}}}", "bibtex").entries["k"]
        try:
            return bool(Style().format_entry("", entry))
        except FieldIsMissing:
            return False

    required = [names.split("|")[-1] for names in REQUIRED_FIELDS[entry_type].split()]
    assert is_accepted(required)
    assert [name for name in required if is_accepted(set(required) - {name})] == []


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


NAMESAKES = """
@article{c, author={Al Sand and Zo Young and Yu Zell}, title={C}, journal={J}, year=2010}
@article{d, author={Di Sutton and Al Abel and Bo Bell}, title={D}, journal={J}, year=2011}
@article{e, author={Ed Shaw}, title={E}, journal={J}, year=2012}
@article{f, author={Al Sand and Al Abel and Yu Zell}, title={F}, journal={J}, year=2019}
@article{g, author={Al Sand and Bo Bell and Yu Zell}, title={G}, journal={J}, year=2010}
@article{h, author={Ed Shaw}, title={H}, journal={J}, year=2012}
"""


@pytest.mark.parametrize("style", [None, "plain"])
def test_an_author_year_list_is_alphabetical_and_its_years_have_letters(project, style):
    migrated(project, bibtex_reference_style="author_year", bibtex_default_style=style)
    project.write("refs.bib", NAMESAKES)
    project.pages(":cite:p:`c,d,e,f,g,h`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["(Sand et al., 2010a,b, 2019; Shaw, 2012a,b; Sutton et al., 2011)"]
    years = [entry.split()[-1] for entry in page.entries]
    assert years == ["2019.", "2010a.", "2010b.", "2012a.", "2012b.", "2011."]
