"""Links, formulas, trust and completion in a real JupyterLab, in Chromium."""

import re
from contextlib import closing, suppress

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect

from sphinx_bst.cli import main
from tests.support.jupyterlab import command, opened_in_jupyterlab
from tests.support.kernel import running_kernel
from tests.support.sample_notebook import executed_paper

pytestmark = pytest.mark.needs("chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return executed_paper(tmp_path_factory.mktemp("paper"))


@pytest.fixture(scope="module")
def page(paper, home):
    with opened_in_jupyterlab(paper, home) as page:
        yield page


def show(page, path):
    """Open a notebook, and return its panel."""
    command(page, "docmanager:open", path=path.name)
    page.wait_for_function(
        "name => jupyterapp.shell.currentWidget.title.label == name", arg=path.name
    )
    return page.locator(f"[id='{page.evaluate('jupyterapp.shell.currentWidget.id')}']")


def follow(link, target):
    """JupyterLab shows a link some time before it listens to it, and gives no sign when it does."""
    for _ in range(20):
        link.click()
        with suppress(AssertionError):
            expect(target).to_be_in_viewport(timeout=3000)
            return
    pytest.fail("the link does not lead to its target")


def test_links_formulas_and_themes(page, paper):
    panel = show(page, paper)
    citation = panel.locator(".jp-MarkdownCell a[href='#cite-reed']")
    entry = panel.locator(".jp-MarkdownCell p", has_text="Noor Reed. Salt Marshes.")
    expect(citation).to_be_in_viewport()
    expect(entry).not_to_be_in_viewport()
    follow(citation, entry)

    # MathJax has set the real formulas, and has left the text of entries alone.
    references = panel.locator(".jp-MarkdownCell .jp-RenderedMarkdown").last
    expect(references.locator("mjx-container").first).to_be_attached()
    expect(references).to_contain_text(r"$y+1$ \(z\) \begin{equation}w\end{equation}")
    expect(panel.locator(".jp-OutputArea .bst-entry mjx-container")).to_have_count(0)
    expect(panel.locator(".jp-OutputArea mjx-math mjx-mtr")).to_have_count(2)

    output = panel.locator(".bst-columns .bst-text").first
    light = output.evaluate("element => getComputedStyle(element).color")
    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(output).not_to_have_css("color", light)


@pytest.mark.parametrize("is_trusted", [True, False])
def test_the_command_does_not_change_trust(page, paper, home, is_trusted, monkeypatch):
    script = f"<script>document.getElementById('{is_trusted}').textContent = 'drawn'</script>"
    data = {"text/html": f"<b id='{is_trusted}'>blank</b>{script}"}
    cell = new_code_cell(outputs=[new_output("display_data", data)])
    notebook = new_notebook(cells=[new_markdown_cell("[@reed]"), cell], metadata=kernel_of(paper))
    path = paper.with_name(f"trusted-{is_trusted}.ipynb")
    nbformat.write(notebook, path)
    for variable in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"):
        monkeypatch.setenv(variable, str(home))
    if is_trusted:
        notary = NotebookNotary(data_dir=str(home))
        with closing(notary.store):
            notary.sign(notebook)
    assert main(["notebook", str(path), "--bib", str(paper.with_name("refs.bib"))]) == 0

    panel = show(page, path)
    expect(panel.locator("a[href='#cite-reed']")).to_have_text("1")
    expect(panel.locator(".jp-OutputArea b")).to_have_text("drawn" if is_trusted else "blank")


def test_pointing_at_a_piece_shows_its_code_with_or_without_trust(page, paper):
    with running_kernel(paper.parent) as run:
        source = "%bst plain-web --bib refs.bib --explain reed"
        cell = new_code_cell(source, outputs=run(source).outputs)
    path = paper.with_name("explained.ipynb")
    cells = [new_code_cell("%load_ext sphinx_bst"), cell]
    nbformat.write(new_notebook(cells=cells, metadata=kernel_of(paper)), path)
    panel = show(page, path)
    piece = panel.locator(".bst-piece > span", has_text="Salt Marshes")
    piece.hover()  # The browser shows the title of the element under the pointer.
    expect(piece).to_have_attribute("title", re.compile("field title.*▶title◀", re.DOTALL))
    expect(piece).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")

    page.wait_for_function(
        "jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status == 'idle'"
    )
    command(page, "notebook:run-all-cells")
    expect(piece).to_have_css("pointer-events", "none")
    panel.locator(".bst-piece", has_text="Salt Marshes").hover()
    assert "▶title◀" in piece.evaluate("node => getComputedStyle(node, '::after').content")


def test_tab_completes_a_key(page, paper):
    path = paper.with_name("typing.ipynb")
    cells = [new_code_cell("%load_ext sphinx_bst\nprint('loaded')"), new_code_cell()]
    nbformat.write(new_notebook(cells=cells, metadata=kernel_of(paper)), path)
    panel = show(page, path)
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status == 'idle'"
    )
    command(page, "notebook:run-cell-and-select-next")
    expect(panel.locator(".jp-OutputArea").first).to_contain_text("loaded")

    editor = panel.locator(".cm-content").nth(1)
    editor.click()
    page.keyboard.type("%%bst --bib refs.bib\nAs @marsh")
    choose(page, "reed")
    page.keyboard.type(r" and \citet{")
    choose(page, "Abara:20")
    page.keyboard.type("} say.")
    command(page, "notebook:run-cell")
    expect(panel).to_contain_text("As Reed [2] and Abara and de Wit [1] say.")


def choose(page, key):
    """Press Tab, and take `key` from the menu. Its description must fit in its row."""
    item = page.locator(".jp-Completer-item", has_text=key)
    for _ in range(20):  # JupyterLab drops a reply that takes longer than a second
        page.keyboard.press("Tab")
        with suppress(AssertionError):
            expect(item).to_be_visible(timeout=5000)
            break
    description = item.locator(".jp-Completer-typeExtended")
    assert description.evaluate("node => node.scrollHeight <= node.parentNode.clientHeight")
    item.click()


def kernel_of(paper):
    return {"kernelspec": nbformat.read(paper, 4).metadata.kernelspec}
