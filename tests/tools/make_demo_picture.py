"""Make docs/demo.png: the example project in Chromium, with the pointer on a citation.

python -m tests.tools.make_demo_picture
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from sphinx.cmd.build import build_main

DOCS = Path(__file__).parents[2] / "docs"
MARGIN = 20


def main():
    with tempfile.TemporaryDirectory() as site, sync_playwright() as playwright:
        if build_main(["-q", "-W", "-D", "html_theme=furo", str(DOCS / "example"), site]):
            raise SystemExit("the example project does not build")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(
            viewport={"width": 700, "height": 900}, device_scale_factor=1.5, reduced_motion="reduce"
        )
        page.goto(Path(site, "index.html").as_uri())
        page.add_style_tag(content=".content-icon-container { display: none }")
        page.locator(".bst-citation a[href='#cite-survey2021']").last.hover()
        page.wait_for_selector(".bst-card")
        top = page.locator("h1").last.bounding_box()["y"] - MARGIN
        bottom = page.locator(".bst-entry").nth(3).bounding_box()["y"]
        clip = {"x": 0, "y": top, "width": 700, "height": bottom - top}
        page.screenshot(path=DOCS / "demo.png", clip=clip)


if __name__ == "__main__":
    main()
