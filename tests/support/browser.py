"""Pages in Chromium, opened from disk."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@contextmanager
def opened(browser, path, width=1000, **options):
    """Yield the page at `path`, which can load nothing from the network."""
    context = browser.new_context(viewport={"width": width, "height": 800}, **options)
    context.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
    page = context.new_page()
    page.goto(path.absolute().as_uri())
    try:
        yield page
    finally:
        context.close()
