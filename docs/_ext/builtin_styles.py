"""Directives that show the built-in styles and the output of commands, and the gallery page."""

import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from sphinx_bst.database.files import sample_database
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.writers.nodes import NodeWriter
from sphinx_bst.style_tools import gallery
from sphinx_bst.style_tools.previews import previews, take_sample
from sphinx_bst.styles import builtin_styles
from sphinx_bst.styles.builtin import STYLES


class BuiltinStyles(SphinxDirective):
    """A section for each built-in style, with the list that it makes of the sample."""

    def run(self):
        return [self.section(preview) for preview in builtin_previews()]

    def section(self, preview):
        name = preview.style.name
        if preview.problem:
            raise self.error(str(preview.problem))
        writer = NodeWriter(anchor=lambda key: f"{name}-{key}")
        summary = nodes.paragraph(text=f"{STYLES[name].summary} A citation reads ")
        summary += [*writer.inlines(preview.citation), nodes.Text(".")]
        content = [nodes.title(text=name), summary, writer.write(preview.document)]
        return nodes.section("", *content, ids=[f"style-{name}"])


class CommandOutput(SphinxDirective):
    """A call of ``sphinx-bst``, with what it prints."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self):
        (command,) = self.arguments
        call = [sys.executable, "-m", "sphinx_bst", *shlex.split(command)[1:]]
        output = subprocess.check_output(call, cwd=self.env.srcdir / "example", encoding="utf-8")
        session = f"$ {command}\n{output}"
        return [nodes.literal_block(session, session, language="console")]


@cache
def builtin_previews():
    sample, _ = take_sample([sample_database()], None, Options())
    return list(previews(builtin_styles(), sample))


def write_gallery(app, failure):
    if app.builder.format == "html" and not failure:
        Path(app.outdir, "gallery.html").write_text(gallery.write(builtin_previews()), "utf-8")


def setup(app):
    app.add_directive("builtin-styles", BuiltinStyles)
    app.add_directive("command-output", CommandOutput)
    app.connect("build-finished", write_gallery)
    return {"parallel_read_safe": True}
