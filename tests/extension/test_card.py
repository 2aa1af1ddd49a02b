"""The preview card, the filter box and the copy button: in the HTML, and in Chromium."""

import json

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect
from traitlets.config import Config

from sphinx_bst import format_bibliography
from tests.support.browser import chromium, opened
from tests.support.sphinx_project import WORKS, Project, listed

NOTE = r"""@misc{note, author = {Al Abel}, title = {<img src=x onerror=alert(1)> $\sqrt{x}$ ponds},
  note = {See \cite{roy}}, url = {https://example.org/"note}, year = 2020}"""
TEXT = ":cite:`note` :cite:`ford,hale,itoa` :footcite:`zell` `End <https://example.org/end>`_"
in_chromium = pytest.mark.needs("chromium")


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("site"))
    project.configure(html_theme="furo", bst_compress=True)
    project.write("refs.bib", WORKS + NOTE)
    everything = listed(":all:", ":keyprefix: x", ":group-by: year", ":filter-box:", ":bibtex:")
    project.pages(listed(), part__text=TEXT, papers=everything)
    return project.build()


def test_the_card_changes_neither_the_text_nor_the_search_index(project):
    project.pages(":cite:`hale` :footcite:`roy`", refs=listed())
    on = project.build()
    project.configure(bst_tooltips=False)
    off = project.build(into="off")
    assert "sphinx-bst-card.js" in on.text("index.html")
    assert "bst-card" not in off.text("index.html") + on.text("refs.html")
    assert on["index"].soup.get_text().split() == off["index"].soup.get_text().split()
    assert on.text("searchindex.js") == off.text("searchindex.js")


def test_citations_and_lists_have_dpub_roles(site):
    assert set(site["part/text"].values(".bst-citation a.internal", "role")) == {"doc-biblioref"}
    roles = ("bibliography] > [role=list", "biblioentry", "backlink")
    assert site["index"].texts(" ".join(f"[role=doc-{role}]" for role in roles))


def test_a_link_back_names_its_section_or_page(project):
    project.pages(":cite:`roy`\n\nTides\n-----\n\n:cite:`roy` :cite:`roy`\n\nEnd\n---" + listed())
    project.write("a/index.rst", ":orphan:\n\nDikes\n=====\n\nClay\n----\n\n:cite:`roy`")
    page = project.build()["index"]
    assert page.values(".bst-backlinks a", "data-name") == [None, "Tides", None, "Dikes"]
    places = ["Index", "Index › Tides", "Index › Tides", "Dikes › Clay"]
    assert page.values(".bst-backlinks a", "title") == [f"Cited in {place}" for place in places]


@in_chromium
def test_by_mouse(browser, site):
    with opened(browser, site.out / "part/text.html", color_scheme="dark") as page:
        card, links = page.locator(".bst-card"), page.locator(".bst-citation a")
        links.first.hover()
        expect(card).to_contain_text("[1] Al Abel. <img src=x onerror=alert(1)>")
        assert card.locator("msqrt").count() == 1
        assert links.first.get_attribute("title") is None
        colour = "element => getComputedStyle(element).color"
        assert card.evaluate(colour) == page.locator("article").evaluate(colour)
        links.nth(1).hover()
        expect(card.locator(".bst-label")).to_have_text(["[2]", "[3]", "[4]"])
        page.mouse.move(0, 0)
        expect(card).to_have_count(0)
        page.locator("a.bst-footcite").hover()
        expect(card).to_contain_text("Zell")
        page.mouse.move(0, 0)
        links.first.hover()
        card.get_by_text("5", exact=True).click()
        expect(page.locator(":target")).to_have_id("cite-roy")


@in_chromium
def test_by_keyboard(browser, site):
    with opened(browser, site.out / "part/text.html") as page:
        card, links = page.locator(".bst-card"), page.locator(".bst-citation a")
        links.first.focus()
        expect(card).to_contain_text("Abel")
        for stop in [*card.locator("a").all(), links.nth(1)]:
            page.keyboard.press("Tab")
            expect(stop).to_be_focused()
        page.keyboard.press("Tab")
        expect(card.locator("a").first).to_be_focused()
        page.keyboard.press("Escape")
        expect(card).to_have_count(0)
        expect(links.nth(1)).to_be_focused()


@in_chromium
@pytest.mark.parametrize("second", [".bst-citation a", ".bst-card-go"])
def test_by_touch_on_a_phone(browser, site, second):
    with opened(browser, site.out / "part/text.html", 320, has_touch=True, is_mobile=True) as page:
        page.locator(".bst-citation a").first.tap()
        box = page.locator(".bst-card").bounding_box()
        assert 0 < box["x"] < box["x"] + box["width"] < 320
        page.locator(second).first.tap()
        expect(page.locator(":target")).to_have_id("cite-note")


@in_chromium
def test_a_card_that_a_page_has_written_is_only_text_fonts_and_links(browser, site):
    html = (
        '<div id="a" style="position:fixed"><img src="x"><i onclick="f()">a</i><script>f()</script>'
        '<a href="javascript:f()">b</a><math href="x"><mi onclick="f()">c</mi></math></div>'
    )
    with opened(browser, site.out / "part/text.html") as page:
        link = page.locator(".bst-citation a").first
        link.evaluate(f"link => link.dataset.bstCard = {json.dumps(html)}")
        link.hover()
        shown = page.locator(".bst-card").inner_html()
    assert shown == "<div><i>a</i><a>b</a><math><mi>c</mi></math></div>"


@in_chromium
def test_the_filter_box_and_the_copy_button(browser, site):
    permissions = ["clipboard-read", "clipboard-write"]
    with opened(browser, site.out / "papers.html", permissions=permissions) as page:
        page.locator(".bst-filter input").fill("oyen 1987")
        expect(page.locator(".bst-entry:visible")).to_have_id("cite-xhale")
        expect(page.locator(".bst-group:visible")).to_have_count(1)
        page.get_by_role("button", name="Copy BibTeX").click()
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert [entry.key for entry in format_bibliography(text=copied)] == ["hale"]
        page.locator(".bst-entry:visible summary").click()
        buttons = page.locator(".bst-entry:visible :is(summary, button)").all()
        assert len({button.bounding_box()["y"] for button in buttons}) == 1


@in_chromium
def test_without_scripts_there_are_tooltips_and_no_dead_controls(browser, site):
    assert "Abel" in site["part/text"].values(".bst-citation a", "title")[0]
    with opened(browser, site.out / "papers.html", java_script_enabled=False) as page:
        assert page.locator(".bst-bibliography :is(input, button)").count() == 0
        page.locator("summary").first.click()
        expect(page.locator("pre").first).to_be_visible()


@in_chromium
def test_a_standalone_page_has_the_card_if_it_has_citations(browser, tmp_path):
    assert "<script" not in format_bibliography(text=WORKS).render(standalone=True)
    path = tmp_path / "references.html"
    path.write_text(format_bibliography(text=WORKS + NOTE).render(standalone=True), "utf-8")
    with opened(browser, path) as page:
        page.locator("a[href='#cite-roy']").hover()
        expect(page.locator(".bst-card")).to_contain_text("Roy")


@in_chromium
def test_the_html_of_nbconvert_has_the_card(browser, tmp_path):
    (tmp_path / "refs.bib").write_text(WORKS, "utf-8")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("See [@hale].")])
    config = Config(
        Exporter={"preprocessors": ["sphinx_bst.nbconvert.Citations"]},
        Citations={"bib": [str(tmp_path / "refs.bib")]},
    )
    path = tmp_path / "notebook.html"
    path.write_text(HTMLExporter(config=config).from_notebook_node(notebook)[0], "utf-8")
    with opened(browser, path) as page:
        page.locator("a[href='#cite-hale']").hover()
        expect(page.locator(".bst-card")).to_contain_text("Hale")
        assert "use strict" not in page.locator("main").inner_text()


def test_a_standalone_page_has_the_language_of_its_style():
    page = format_bibliography(text=WORKS, style_options={"language": "de"}).render(standalone=True)
    assert '<html lang="de">' in page
    assert "<h1>Literatur</h1>" in page
