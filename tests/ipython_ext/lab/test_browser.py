"""Live citations in a real JupyterLab and Notebook 7, in Chromium, with one server for all tests.

Every wait is for a state that lasts, so a slow machine only makes the tests slower.
"""

import json
import re
import shutil
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests.support.jupyterlab import chromium, command, open_page, running_server
from tests.support.notebook_entries import DATABASE, HOSTILE
from tests.support.texlive import DATA

pytestmark = [pytest.mark.needs("chromium"), pytest.mark.xdist_group("live")]
expect.set_options(timeout=120_000)

REED = "Noor Reed. Salt Marshes. Sluice, 2011."
CURRENT = "jupyterapp.shell.currentWidget"
UNSORTED = {"version": 1, "style": "unsrt-web"}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("root")


@pytest.fixture(scope="module")
def server(root, tmp_path_factory):
    flags = [
        "--ServerApp.authorizer_class=tests.support.jupyterlab.WithoutReading",
        "--Exporter.preprocessors=sphinx_bst.nbconvert.Citations",
        "--ServerApp.base_url=/user/ada/",
    ]
    with running_server(root, tmp_path_factory.mktemp("home"), *flags) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def lab(browser, server):
    page = open_page(browser, server, "lab")
    # Live citations need no kernel, so none is started.
    page.evaluate("""() => {
        const factory = jupyterapp.docRegistry.getWidgetFactory("Notebook");
        for (const name of ["preferKernel", "canStartKernel"])
            Object.defineProperty(factory, name, {value: false});
    }""")
    return page


@pytest.fixture
def page(lab):
    yield lab
    lab.evaluate("""() => {
        for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
    }""")


@pytest.fixture
def project(root, request):
    directory = root / re.sub(r"\W", "_", request.node.name)
    directory.mkdir()
    (directory / "refs.bib").write_text(DATABASE)
    return directory


def write(project, *cells, name="paper.ipynb", **metadata):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    metadata |= {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    metadata |= {"language_info": {"name": "python"}}
    nbformat.write(new_notebook(cells=cells, metadata=metadata), project / name)
    return project / name


def show(page, path):
    """Open a file, and return its panel."""
    identifier = page.evaluate(
        """async path => {
            const widget = await jupyterapp.commands.execute("docmanager:open", {path});
            await widget.revealed;
            return widget.id;
        }""",
        f"{path.parent.name}/{path.name}",
    )
    page.wait_for_function(f"id => {CURRENT}?.id == id", arg=identifier)
    return page.locator(f"[id='{identifier}']")


def texts(panel):
    return panel.locator(".jp-MarkdownCell .jp-RenderedMarkdown")


def edit(page, panel, position):
    """Put the cursor at the end of a cell's source."""
    page.evaluate(f"at => {{ {CURRENT}.content.activeCellIndex = at }}", position)
    command(page, "notebook:enter-edit-mode")
    editor = panel.locator(".jp-Cell").nth(position).locator(".cm-content")
    editor.click()
    expect(editor).to_be_focused()
    page.keyboard.press("Control+End")
    return editor


def complete(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Tab")


def saved(page, path):
    page.evaluate(f"async () => {{ await {CURRENT}.context.save() }}")
    return nbformat.read(path, 4)


def test_citations_are_shown_and_renumbered_and_the_file_stays_as_typed(page, project):
    cells = ["# After @reed\n\nFor $5 [@Abara:20, p. 3] or $6.", new_code_cell("[@reed]"), "Also"]
    path = write(project, *cells, sphinx_bst=UNSORTED)
    panel = show(page, path)
    expect(texts(panel).first).to_contain_text("After Reed [1]")
    expect(texts(panel).first).to_contain_text("For $5 [2, p. 3] or $6.")
    expect(panel.locator(".bst-footer")).to_contain_text(f"[1] {REED}")
    assert not page.evaluate(f"{CURRENT}.context.model.dirty")

    edit(page, panel, 2)
    page.keyboard.type(r" \citet{quill}.")
    command(page, "notebook:run-cell")
    expect(texts(panel).last).to_have_text("Also Quill [3].")
    command(page, "notebook:move-cell-up")
    command(page, "notebook:move-cell-up")
    expect(texts(panel).first).to_have_text("Also Quill [1].")
    expect(texts(panel).last).to_contain_text("After Reed [2]")
    sources = [cell.source for cell in saved(page, path).cells]
    assert sources == [r"Also \citet{quill}.", cells[0], "[@reed]"]


def test_the_card_follows_the_theme_and_opens_on_focus(page, project):
    (project / "refs.bib").write_text(
        DATABASE.replace("year = 2011", "year = 2011, doi={10.5555/a}")
    )
    panel = show(page, write(project, "See [@reed]."))
    citation, card = panel.locator("a[data-bst-card]"), page.locator(".bst-card")
    citation.hover()
    expect(card).to_contain_text(REED)
    expect(card.locator("a")).to_have_attribute("href", "https://doi.org/10.5555/a")
    light = card.evaluate("card => getComputedStyle(card).color")
    page.mouse.move(0, 0)
    expect(card).to_have_count(0)

    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(texts(panel)).not_to_have_css("color", light)
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    page.keyboard.press("Shift")  # the browser shows a focus only after a key
    citation.focus()
    expect(card).to_have_css("color", texts(panel).evaluate("n => getComputedStyle(n).color"))


@pytest.mark.parametrize("ending", ["## References", "The end."])
def test_a_click_goes_to_the_entry_of_its_own_long_notebook_and_back(page, project, ending):
    expect(show(page, write(project, "[@reed]", name="other.ipynb"))).to_contain_text(REED)
    panel = show(page, write(project, "[@reed]", *(f"Cell {n}" for n in range(60)), ending))
    citation = panel.locator("a[data-bst-card]")
    citation.click()
    expect(panel.locator("p", has_text=REED)).to_be_in_viewport()
    panel.locator(".bst-back").press("Enter")
    expect(citation).to_be_in_viewport()


def test_tab_completes_keys_by_key_author_or_title(page, project):
    panel = show(page, write(project, "See"))
    editor, menu = edit(page, panel, 0), page.locator(".bst-completions [role=option]")
    complete(page, " [@marsh")
    expect(editor).to_have_text("See [@reed")
    complete(page, r"] \cite{reed, ")
    expect(menu).to_have_count(3)
    page.keyboard.type("wit")
    expect(menu).to_have_text([re.compile("Abara:20.*Abara and de Wit, 2020.*Mud")])
    page.keyboard.press("Enter")
    expect(editor).to_have_text(r"See [@reed] \cite{reed, Abara:20")
    complete(page, "} @")
    expect(menu).to_have_count(3)
    page.keyboard.press("Escape")
    expect(menu).to_have_count(0)
    expect(editor).to_be_focused()


def test_problems_are_shown_and_a_changed_file_is_noticed(page, project):
    panel = show(page, write(project, "[@reed] and [@quil]."))
    expect(panel.locator(".bst-unknown")).to_have_text("[@quil]")
    expect(panel.locator(".bst-near")).to_have_text("quill?")
    (project / "refs.bib").write_text(DATABASE.replace("{quill", "{quil"))
    expect(texts(panel)).to_have_text("[2] and [1].")
    expect(panel.locator(".bst-problems")).to_be_hidden()

    (project / "plain-web.bst").write_text("ENTRY {title} {} {}\nFUNCTION {book} { wirte$ }\nREAD")
    panel.locator(".bst-problems button", has_text="plain-web.bst:2").first.click()
    editor = page.locator(".jp-FileEditor")
    expect(editor.locator(".cm-line span", has_text="FUNCTION")).to_have_css("font-weight", "700")
    page.wait_for_function(f"{CURRENT}.content.editor.getCursorPosition().line == 1")


def test_the_dialog_previews_a_style_and_stores_the_settings(page, project):
    path = write(project, "See [@reed].", sphinx_bst={"version": 1, "max_authors": 3})
    panel = show(page, path)
    panel.locator(".bst-button").click()
    preview = page.locator(".bst-preview")
    expect(preview).to_contain_text(REED)
    page.locator(".bst-dialog input[type=search]").fill("apa-w")
    expect(preview).to_contain_text("Reed, N. (2011)")
    page.locator(".bst-dialog .jp-mod-accept").click()
    expect(texts(panel)).to_have_text("See (Reed, 2011).")
    settings = {"version": 1, "max_authors": 3, "bib": ["refs.bib"], "style": "apa-web"}
    assert saved(page, path).metadata.sphinx_bst == settings


def test_a_resolved_notebook_is_shown_and_turned_back(page, project):
    released = DATA / "released-notebooks"
    shutil.copy(released / "refs.bib", project)
    path = project / "paper.ipynb"
    shutil.copy(released / "second-authoryear.ipynb", path)
    panel = show(page, path)
    expect(panel.locator("a[data-bst-card]").first).to_have_text("2011")
    command(page, "sphinx-bst:restore")
    expect(panel.locator(".bst-footer")).to_contain_text("Salt Marshes")
    expect(texts(panel).first).to_contain_text("Reed (2011) mapped")
    notebook, typed = saved(page, path), nbformat.read(released / "typed.ipynb", 4)
    assert [cell.source for cell in notebook.cells] == [cell.source for cell in typed.cells]
    settings = {"version": 1, "bib": ["refs.bib"], "style": "authoryear-web"}
    assert notebook.metadata.sphinx_bst == settings


def test_a_magic_cell_and_a_database_are_highlighted(page, project):
    cell = new_code_cell("%%bst\n@book{a, title = {T}}")
    line = show(page, write(project, cell)).locator(".cm-line").last
    expect(line.locator("span", has_text="@book")).to_have_css("font-weight", "700")
    editor = show(page, project / "refs.bib")
    expect(editor.locator(".cm-line span", has_text="@misc")).to_have_css("font-weight", "700")


def test_the_text_of_a_database_stays_text(page, project):
    (project / "refs.bib").write_text(HOSTILE)
    panel = show(page, write(project, '\\citet{"><img/src=x>} \\cite{"><img/src=y>}'))
    expect(panel.locator(".bst-footer")).to_contain_text("<script>alert(1)</script> *star* [a](b)")
    expect(panel.locator(".bst-unknown")).to_have_text('\\cite{"><img/src=y>}')
    panel.locator("a[data-bst-card]").hover()
    expect(page.locator(".bst-card")).to_contain_text("<script>alert(1)</script>")
    expect(page.locator(":is(.jp-RenderedMarkdown, .bst-card) :is(img, script)")).to_have_count(0)


def test_without_the_server_part_one_message_says_why(page, project):
    page.route("**/sphinx-bst/display*", lambda route: route.fulfill(status=404))
    try:
        for name in ("a.ipynb", "b.ipynb"):
            with page.expect_response("**/sphinx-bst/display*"):
                panel = show(page, write(project, "See [@reed].", name=name))
            expect(texts(panel)).to_have_text("See [@reed].")
        expect(page.get_by_text("has not loaded sphinx-bst")).to_have_count(1)
    finally:
        page.unroute("**/sphinx-bst/display*")
    expect(texts(panel)).to_have_text("See [1].")
    expect(page.get_by_text("has not loaded sphinx-bst")).to_have_count(0)


def test_with_jupyterlab_myst_one_message_says_why(page, project):
    plugin = "jupyterlab-myst:content-factory"
    page.evaluate("id => jupyterapp.registerPlugin({id, activate() {}})", plugin)
    panel = show(page, write(project, "See [@reed]."))
    page.evaluate("id => jupyterapp.deregisterPlugin(id, true)", plugin)
    expect(page.get_by_text("jupyterlab-myst renders the Markdown cells")).to_have_count(1)
    expect(texts(panel)).to_have_text("See [@reed].")


def test_notebook_7(browser, server, project):
    write(project, "See [@reed].")
    page = open_page(browser, server, f"notebooks/{project.name}/paper.ipynb")
    expect(texts(page)).to_have_text("See [1].")
    expect(page.locator(".bst-footer")).to_contain_text(REED)
    page.locator("a[data-bst-card]").hover()
    expect(page.locator(".bst-card")).to_contain_text(REED)
    page.locator(".bst-button").click()
    expect(page.locator(".bst-preview")).to_contain_text(REED)
    page.close()


def test_a_request_needs_the_right_to_read_and_a_path_under_the_root(server, project):
    def status(path, **headers):
        body = {"path": path, "cells": [{"type": "markdown", "source": "[@reed]"}]}
        request = Request(f"{server['url']}sphinx-bst/display", json.dumps(body).encode(), headers)
        try:
            with build_opener(ProxyHandler({})).open(request) as response:
                assert "Salt Marshes" in response.read().decode()
                return response.status
        except HTTPError as error:
            return error.code

    inside, token = f"{project.name}/paper.ipynb", {"Authorization": f"token {server['token']}"}
    assert status(inside, **token) == 200
    # These pass the check against cross-site requests, so only the missing token refuses them.
    assert status(inside, Cookie="_xsrf=00", **{"X-XSRFToken": "00"}) == 403
    assert status(inside, **token, **{"X-No-Reading": "1"}) == 403
    assert status("../paper.ipynb", **token) == 400


def test_an_export_from_the_file_menu_has_the_citations(server, project):
    write(project, "See [@reed].", sphinx_bst={"version": 1, "bib": ["refs.bib"], "style": "alpha"})
    url = f"{server['url']}nbconvert/markdown/{project.name}/paper.ipynb?token={server['token']}"
    with build_opener(ProxyHandler({})).open(url) as response:
        assert "Ree11" in response.read().decode()
