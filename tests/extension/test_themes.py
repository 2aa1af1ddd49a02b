"""The layout in Chromium, with scripts off."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.sphinx_project import WORKS

pytestmark = pytest.mark.needs("chromium")

LONG = "@misc{long, author = {Al Abel}, title = {T}, url = {https://example.org/%s}}" % ("x" * 120)
PAGE = """
Text :cite:`roy,hale,long`, :cite:t:`ford` and a note.\\ :footcite:`plas`

.. bibliography::
   :style: alpha-web

.. bibliography::
   :style: authoryear-web
   :filter: key in {"itoa", "hale"}
   :keyprefix: y-

.. bibliography::
   :filter: author % "Ito"
   :labelprefix: P
   :group-by: year
   :reversed:
   :highlight: Ito
   :bibtex:
"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def boxes(page, selector):
    return [element.bounding_box() for element in page.query_selector_all(selector)]


@pytest.mark.parametrize("theme", ["alabaster", "furo", "sphinx_rtd_theme", "pydata_sphinx_theme"])
def test_labels_hang_in_their_own_column(project, browser, theme):
    project.configure(html_theme=theme)
    project.write("refs.bib", WORKS + LONG)
    project.pages(PAGE)
    url = (project.build().out / "index.html").as_uri()
    for width, scheme in [(1200, "light"), (360, "dark")]:
        size = {"width": width, "height": 800}
        page = browser.new_page(viewport=size, color_scheme=scheme, java_script_enabled=False)
        page.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
        page.goto(url)
        first = ".bst-bibliography:has(#cite-roy)"
        labels, texts = boxes(page, f"{first} .bst-label"), boxes(page, f"{first} .bst-text")
        assert len(labels) == len(texts) == 4
        assert len({round(text["x"]) for text in texts}) == 1
        for label, text in zip(labels, texts, strict=True):
            assert 2 < text["x"] - (label["x"] + label["width"]) < 20
            assert abs(label["y"] - text["y"]) < 6
        assert all(
            box["x"] + box["width"] <= width for box in boxes(page, ".bst-text, .bst-text a")
        )
        # An entry is set in the type of the prose around it.
        look = "e => ['color', 'fontSize', 'fontFamily'].map(name => getComputedStyle(e)[name])"
        prose, entry = page.locator("p:has(> .bst-citation)").first, page.locator(".bst-text").first
        assert entry.evaluate(look) == prose.evaluate(look)
        page.close()
