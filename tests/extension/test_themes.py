"""The layout in Chromium, with scripts off."""

import pytest

from tests.support.browser import chromium, opened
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
    with chromium() as browser:
        yield browser


def boxes(page, selector):
    return [element.bounding_box() for element in page.query_selector_all(selector)]


@pytest.mark.parametrize("theme", ["alabaster", "furo", "sphinx_rtd_theme", "pydata_sphinx_theme"])
def test_labels_hang_in_their_own_column(project, browser, theme):
    project.configure(html_theme=theme)
    project.write("refs.bib", WORKS + LONG)
    project.pages(PAGE)
    path, first = project.build().out / "index.html", ".bst-bibliography:has(#cite-roy)"
    with opened(browser, path, 1200, java_script_enabled=False) as page:
        labels, texts = boxes(page, f"{first} .bst-label"), boxes(page, f"{first} .bst-text")
        assert len(labels) == len(texts) == 4
        assert len({round(text["x"]) for text in texts}) == 1
        for label, text in zip(labels, texts, strict=True):
            assert 2 < text["x"] - (label["x"] + label["width"]) < 20
            assert abs(label["y"] - text["y"]) < 6
    with opened(browser, path, 360, java_script_enabled=False, color_scheme="dark") as page:
        assert all(box["x"] + box["width"] <= 360 for box in boxes(page, ".bst-text, .bst-text a"))
        # A phone has no room for a column of such labels.
        labels, texts = boxes(page, f"{first} .bst-label"), boxes(page, f"{first} .bst-text")
        assert min(text["x"] for text in texts) < labels[0]["x"] + 30
        # An entry is set in the type of the prose around it.
        look = "e => ['color', 'fontSize', 'fontFamily'].map(name => getComputedStyle(e)[name])"
        prose, entry = page.locator("p:has(> .bst-citation)").first, page.locator(".bst-text").first
        assert entry.evaluate(look) == prose.evaluate(look)
