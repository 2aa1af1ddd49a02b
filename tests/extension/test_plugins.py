"""Migrated projects that name a Python plug-in of pybtex or sphinxcontrib-bibtex."""

import re

import pytest

from sphinx_bst.extension.migration import plugins

LIST = "\n\n.. bibliography::\n"
CONF = 'extensions = ["sphinx_bst"]\nbibtex_bibfiles = ["refs.bib"]\n'


def test_an_unknown_style_has_one_substitute_in_the_setting_and_in_the_option(project):
    project.write("conf.py", CONF + 'bibtex_default_style = "short"')
    project.pages(":cite:`roy`" + LIST, local=f":cite:`roy`{LIST}   :scope: page\n   :style: brief")
    build = project.build(warns=True)
    assert build["index"].citations == build["local"].citations == ["[Roy05]"]
    assert [warning.split(": ")[0] for warning in build.warnings] == ["conf.py:3", "local.rst:6"]
    for warning in build.warnings:
        assert 'for initials, bst_style_options = {"names": "initials"}' in warning
        assert "The style 'alpha-web' is used in its place" in warning
        assert "did you mean" not in warning


@pytest.mark.parametrize(
    ("base", "body", "substitute"),
    [
        ("unsrt", "pass", "unsrt-web"),
        ("plain", "pass", "plain-web"),
        ("alpha", "pass", "alpha-web"),
        ("unsrt", "default_label_style = object", "unsrtalpha-web"),
        ("unsrt", "format_labels = None", "alpha-web"),
    ],
)
def test_a_registered_style_keeps_its_kind_of_label(base, body, substitute):
    registry = pytest.importorskip("pybtex.plugin")
    names = {"__name__": "conf"}
    exec(f"from pybtex.style.formatting.{base} import Style\nclass Own(Style): {body}", names)
    registry.register_plugin("pybtex.style.formatting", "registered", names["Own"], force=True)
    assert plugins.substitute_style("registered") == substitute


REGISTRATION = """
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing.super_ import SuperReferenceStyle
class Own(SuperReferenceStyle): pass
register_plugin("sphinxcontrib.bibtex.style.referencing", "raised", Own, force=True)
"""


@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        ("rounded", "", "(Roy, 2005)"),
        ("my_label", "", "[Roy05]"),
        ("raised", REGISTRATION, "Roy05"),
    ],
)
def test_a_referencing_plugin_keeps_its_kind_of_citation(project, name, code, expected):
    project.write("conf.py", f"{CONF}bibtex_reference_style = {name!r}\n{code}")
    project.pages(":cite:`roy`" + LIST)
    build = project.build(warns=True)
    assert build["index"].citations == [expected]
    assert build.warning().startswith("conf.py:3: WARNING: bibtex_reference_style: ")
    assert "bst_citation_format" in build.warning()


def test_a_plugin_for_footnotes(project):
    project.write("conf.py", CONF + 'bibtex_foot_reference_style = "own"')
    project.pages(":footcite:`roy`")
    assert "[bst.plugin_style]" in project.build(warns=True).warning()


def test_apa_is_built_in_unless_the_project_has_its_own(project):
    project.write("conf.py", CONF + 'bibtex_default_style = "apa"')
    project.pages(":cite:`roy`" + LIST)
    assert project.build()["index"].entries == ["Roy, A. (2005). Dikes. Northgate."]
    project.write(
        "apa.bst",
        r"""ENTRY {title} {} {} FUNCTION {book} {"\bibitem{roy} Own" write$ newline$}
        READ ITERATE {call.type$}""",
    )
    assert project.build()["index"].entries == ["[1] Own"]


def test_every_recommended_setting_is_valid(project):
    advice = [*plugins.FORMATTING_PURPOSES.values(), *plugins.REFERENCING_PURPOSES.values()]
    project.pages(":cite:`roy`" + LIST)
    for setting in filter(re.compile("bst_").match, advice):
        project.write("conf.py", CONF + setting)
        assert "Dikes" in project.build("text").text("index.txt")
