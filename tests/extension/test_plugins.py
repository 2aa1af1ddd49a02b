"""Migrated projects that name a Python plug-in of pybtex or sphinxcontrib-bibtex."""

import re
from pathlib import Path

import pytest

LIST = "\n\n.. bibliography::\n"
CONF = 'extensions = ["sphinx_bst"]\nbibtex_bibfiles = ["refs.bib"]\n'


@pytest.fixture(autouse=True)
def _own_registries(monkeypatch):
    """A plug-in that a test registers must not reach another test."""
    for module in ("pybtex.plugin", "sphinxcontrib.bibtex.plugin"):
        registry = pytest.importorskip(module)
        name = "_RUNTIME_PLUGINS" if module == "pybtex.plugin" else "_runtime_plugins"
        copy = {group: dict(plugins) for group, plugins in getattr(registry, name).items()}
        monkeypatch.setattr(registry, name, copy)


def test_an_unknown_style_has_one_substitute_in_the_setting_and_in_the_option(project):
    project.write("conf.py", CONF + 'bibtex_default_style = "short"')
    project.pages(":cite:`roy`" + LIST, local=f":cite:`roy`{LIST}   :scope: page\n   :style: brief")
    build = project.build(warns=True)
    assert build["index"].citations == build["local"].citations == ["[Roy05]"]
    setting, option = build.warnings
    assert re.match(r'conf.py:3: .*`sphinx-bst get short`.* bst_style = "alpha-web"', setting)
    assert re.match(r"local.rst:6: .* :style: alpha-web", option)


def test_a_plugin_from_a_package_that_is_gone_is_known_by_its_name(project):
    project.write("conf.py", CONF + 'bibtex_default_style = "unsrt_et_al"')
    project.pages(":cite:`roy,hale`" + LIST)
    assert project.build(warns=True)["index"].lists == ["[1] roy, [2] hale"]


INITIALS = '; bst_style_options = {"names": "initials"}'
PASSED_ON = "label_style=None, abbreviate_names=True): super().__init__(label_style=label_style"


@pytest.mark.parametrize(
    ("name", "base", "body", "lines"),
    [
        ("own", "unsrt", "pass", '"unsrt-web"'),
        ("own", "plain", "pass", '"plain-web"'),
        ("own", "alpha", "pass", '"alpha-web"'),
        ("own", "unsrt", "default_label_style = object", '"unsrtalpha-web"'),
        ("own", "unsrt", "format_labels = None", '"alpha-web"'),
        ("own", "unsrt", "def __init__(self): self.label_style = object", '"unsrtalpha-web"'),
        (
            "own",
            "plain",
            "def __init__(self): super().__init__(label_style='alpha')",
            '"alpha-web"',
        ),
        ("own", "unsrt", f"def __init__(self, {PASSED_ON})", '"unsrt-web"' + INITIALS),
        (
            "unsrt",
            "unsrt",
            "def __init__(self, **kw): super().__init__(**{**kw, 'abbreviate_names': True})",
            '"unsrt-web"' + INITIALS,
        ),
    ],
)
def test_the_warning_has_the_lines_that_replace_a_style(project, name, base, body, lines):
    code = (
        f"from pybtex.style.formatting.{base} import Style\nclass Own(Style):\n    {body}\n"
        "from pybtex.plugin import register_plugin\n"
        f"register_plugin('pybtex.style.formatting', {name!r}, Own, force=True)"
    )
    project.write("conf.py", f"{CONF}bibtex_default_style = {name!r}\n{code}")
    project.pages(":cite:`roy,hale`" + LIST)
    before = project.build(warns=True)
    assert before.warning().endswith(f"by: bst_style = {lines} [bst.plugin_style]")
    assert len(before.warning()) < 250
    project.write("conf.py", f"{CONF}bst_style = {lines}")
    assert project.build(into="after")["index"].entries == before["index"].entries


REGISTRATION = """
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing.super_ import SuperReferenceStyle
class Own(SuperReferenceStyle): pass
register_plugin("sphinxcontrib.bibtex.style.referencing", bibtex_reference_style, Own, force=True)
"""


@pytest.mark.parametrize(
    ("name", "code", "expected", "kind"),
    [
        ("rounded", "", "(Roy, 2005)", "authoryear"),
        ("my_label", "", "[Roy05]", "numeric"),
        ("raised", REGISTRATION, "Roy05", "super"),
        ("label", REGISTRATION, "Roy05", "super"),
    ],
)
def test_a_referencing_plugin_keeps_its_kind_of_citation(project, name, code, expected, kind):
    project.write("conf.py", f"{CONF}bibtex_reference_style = {name!r}\n{code}")
    project.pages(":cite:`roy`" + LIST)
    build = project.build(warns=True)
    assert build["index"].citations == [expected]
    assert build.warning().startswith("conf.py:3: WARNING: bibtex_reference_style: ")
    assert f'bst_citation_style = "{kind}"' in build.warning()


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


def test_every_setting_that_the_manual_recommends_is_valid(project):
    manual = (Path(__file__).parents[2] / "docs/migrating.rst").read_text("utf-8")
    settings = set(re.findall(r"``(bst_\w+ = .*?)``", manual))
    assert len(settings) > 10
    project.pages(":cite:`roy`" + LIST)
    for setting in settings:
        project.write("conf.py", CONF + setting)
        assert "Dikes" in project.build("text").text("index.txt")
