"""An example's source beside its result. Each is built as a project with its own settings."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

logger = logging.getLogger(__name__)

DOCS = Path(__file__).parents[1]
FILES = [DOCS / "example/refs.bib", DOCS / "example/paper.bbl"]
CONF = """
extensions = ["sphinx_bst"]
bst_bibfiles = ["refs.bib"]
templates_path = ["."]
html_theme = "basic"
html_permalinks = False
"""
_ANCHOR = re.compile(r'( id="| href="#)')


class SphinxExample(SphinxDirective):
    """A page's text. The option ``conf`` has more lines for its conf.py."""

    has_content = True
    option_spec: ClassVar = {"conf": directives.unchanged}

    def run(self):
        page, conf = "\n".join(self.content), self.options.get("conf", "")
        source = nodes.container(classes=["example-source"])
        if conf:
            source += nodes.literal_block(conf, conf, language="python")
        source += nodes.literal_block(page, page, language="rst")
        # Several examples on a page have the same entries, and so the same anchors.
        prefix = f"example-{self.env.new_serialno('sphinx-example')}-"
        html = _ANCHOR.sub(rf"\1{prefix}", self.built(page, conf))
        result = nodes.container("", nodes.raw("", html, format="html"), classes=["example-result"])
        return [nodes.container("", source, result, classes=["example", "example-page"])]

    def built(self, page, conf):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for file in FILES:
                self.env.note_dependency(str(file))
                shutil.copy(file, folder)
            for file, text in {
                "conf.py": CONF + conf,
                "index.rst": page,
                "page.html": "{{ body }}",
            }.items():
                (folder / file).write_text(text, "utf-8")
            call = [sys.executable, "-m", "sphinx", "-q", "-W", ".", "out"]
            done = subprocess.run(call, cwd=folder, capture_output=True, text=True)
            if done.returncode:
                logger.warning("the example fails: %s", done.stderr, location=self.get_location())
                return ""
            return (folder / "out/index.html").read_text("utf-8")


def setup(app):
    app.add_directive("sphinx-example", SphinxExample)
    app.add_css_file("sphinx-examples.css")
    return {"parallel_read_safe": True}
