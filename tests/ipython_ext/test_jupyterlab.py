from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests.support.jupyterlab import command, opened_in_jupyterlab
from tests.support.sample_notebook import executed_paper

expect.set_options(timeout=60_000)


def follow(link, target):
    """JupyterLab shows a link some time before it listens to it, and gives no sign when it does."""
    for _ in range(20):
        link.click()
        with suppress(AssertionError):
            expect(target).to_be_in_viewport(timeout=3000)
            return
    pytest.fail("the link does not lead to its target")


@pytest.mark.needs("chromium")
def test_a_notebook_in_jupyterlab(tmp_path_factory):
    paper = executed_paper(tmp_path_factory.mktemp("paper"))
    with opened_in_jupyterlab(paper, tmp_path_factory.mktemp("home")) as page:
        citation = page.locator(".jp-MarkdownCell a[href='#cite-reed']")
        entry = page.locator(".jp-MarkdownCell p", has_text="Noor Reed. Salt Marshes.")
        expect(citation).to_be_in_viewport()
        expect(entry).not_to_be_in_viewport()
        follow(citation, entry)

        # MathJax has been at work on the real formula, and has left the text alone.
        references = page.locator(".jp-MarkdownCell .jp-RenderedMarkdown").last
        expect(references.locator("mjx-container").first).to_be_attached()
        expect(references).to_contain_text(r"$y+1$ \(z\) \begin{equation}w\end{equation}")
        expect(page.locator(".jp-OutputArea .bst-entry mjx-container")).to_have_count(0)

        output = page.locator(".bst-columns .bst-text").first
        light = output.evaluate("element => getComputedStyle(element).color")
        command(page, "apputils:change-theme", theme="JupyterLab Dark")
        expect(output).not_to_have_css("color", light)
