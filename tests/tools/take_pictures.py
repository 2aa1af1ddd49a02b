"""Take the manual's pictures of live citations in JupyterLab, in the light and the dark theme.

python -m tests.tools.take_pictures
"""

import shutil
import tempfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests.support.jupyterlab import ROOT, chromium, command, open_page, running_server

CELLS = [
    new_markdown_cell(
        "# Dikes and tides\n\n@hale1987 measured the tides, and waves can be counted quickly "
        "[@ford2015, p. 104]. Clay dikes leak all the same [@ito2010]."
    ),
    new_code_cell("depth = tide(hours=6)"),
    new_markdown_cell("Storms make it worse [@"),
]
METADATA = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
SIZE = {"width": 940, "height": 600}


def take(page, theme):
    command(page, "apputils:change-theme", theme=f"JupyterLab {theme.title()}")
    expect(page.locator("body")).to_have_attribute(
        "data-jp-theme-light", str(theme == "light").lower()
    )
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 2")
    command(page, "notebook:enter-edit-mode")
    page.locator(".jp-MarkdownCell .cm-content").last.click()
    page.keyboard.press("End")
    page.keyboard.type("seep")
    page.keyboard.press("Tab")
    expect(page.locator(".bst-completions [role=option]")).to_have_count(2)
    page.locator("a[data-bst-card]").nth(1).hover()
    expect(page.locator(".bst-card")).to_be_visible()
    target = ROOT / f"docs/_static/jupyterlab-{theme}.png"
    page.locator(".jp-NotebookPanel").screenshot(path=target, animations="disabled")
    for _ in "seep":
        page.keyboard.press("Backspace")
    page.keyboard.press("Escape")
    page.mouse.move(0, 0)
    print(target.relative_to(ROOT))


def main(root, home):
    expect.set_options(timeout=120_000)
    shutil.copy(ROOT / "docs/example/refs.bib", root)
    nbformat.write(new_notebook(cells=CELLS, metadata=METADATA), root / "dikes.ipynb")
    with running_server(root, home) as server, chromium() as browser:
        page = open_page(
            browser, server, "lab/tree/dikes.ipynb", viewport=SIZE, device_scale_factor=1.5
        )
        expect(page.locator(".bst-footer mjx-container")).to_be_visible()
        page.evaluate("jupyterapp.shell.collapseLeft()")
        for theme in ("light", "dark"):
            take(page, theme)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root, tempfile.TemporaryDirectory() as home:
        main(Path(root), Path(home))
