"""Directives that make the reference pages from the code: commands, diagnostics and limits."""

import importlib
import pkgutil
import subprocess
import sys

from docutils import nodes
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.docutils import SphinxDirective

import ipython_ext
import sphinx_bst
from sphinx_bst.cli import COMMANDS
from sphinx_bst.core.diagnostics import Code
from sphinx_bst.core.limits import DEFAULT_LIMITS


class CommandHelp(SphinxDirective):
    """A section for each command, with what its ``--help`` prints."""

    def run(self):
        return [self.section(command) for command in COMMANDS]

    def section(self, command):
        call = [sys.executable, "-m", "sphinx_bst", command, "--help"]
        text = subprocess.run(call, capture_output=True, text=True, check=True).stdout
        title = nodes.title(text=command)
        shown = nodes.literal_block(text, text, language="text")
        return nodes.section("", title, shown, ids=[f"command-{command}"])


class DiagnosticList(SphinxDirective):
    def run(self):
        # Sphinx would make a dash of the hyphens in a flag.
        listing = nodes.definition_list(support_smartquotes=False)
        for code in sorted(every_code(), key=lambda code: code.code):
            term = nodes.term("", "", nodes.literal(text=code.code), ids=[f"code-{code.code}"])
            term += nodes.Text(f" ({code.severity})")
            remedy = nodes.paragraph("", "", nodes.emphasis(text="Remedy: "))
            remedy += nodes.Text(code.remedy)
            definition = nodes.definition("", nodes.paragraph(text=code.meaning), remedy)
            listing += nodes.definition_list_item("", term, definition)
        return [listing]


class LimitTable(SphinxDirective):
    def run(self):
        comments = ModuleAnalyzer.for_module("sphinx_bst.core.limits").find_attr_docs()
        lines = [".. list-table::", "   :header-rows: 1", ""]
        lines += ["   * - name", "     - default", "     - what it counts"]
        for name, default in DEFAULT_LIMITS._asdict().items():
            meaning = " ".join(comments["Limits", name])
            lines += [f"   * - ``{name}``", f"     - {default:,}", f"     - {meaning}"]
        return self.parse_text_to_nodes("\n".join(lines))


def every_code():
    for package in (sphinx_bst, ipython_ext):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
    return [code for family in Code.__subclasses__() for code in family]


def setup(app):
    app.add_directive("command-help", CommandHelp)
    app.add_directive("diagnostic-list", DiagnosticList)
    app.add_directive("limit-table", LimitTable)
    return {"parallel_read_safe": True}
