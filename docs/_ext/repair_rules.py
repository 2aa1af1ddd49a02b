"""The directive that documents a repair rule with its docstring and the result of an example.

The build fails if an example does not trigger its rule, or if a rule is not documented.
"""

from __future__ import annotations

import inspect
from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata, OptionSpec

from sphinx_bst import format_bibliography
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.codes import SyntaxCode
from sphinx_bst.repair import RepairLevel
from sphinx_bst.repair.rules import RULES

logger = logging.getLogger(__name__)

_DESCRIPTIONS = {
    **{code.code: code.meaning for code in SyntaxCode},
    **{rule.name: inspect.cleandoc(rule.description) for rule in RULES},
}
_LEVELS = {rule.name: rule.level for rule in RULES}
_LIMITS = {
    RepairLevel.DAMAGE: "Does not run for a whole paper.",
    RepairLevel.FULL: "Does not run under a template or for a whole paper.",
}


class RepairRule(SphinxDirective):
    """A rule's name and description, an example, and what repair says and prints for it."""

    required_arguments = 1
    has_content = True
    option_spec: ClassVar[OptionSpec] = {
        "style": directives.unchanged_required,
        "cite": directives.unchanged_required,
    }

    def run(self) -> list[nodes.Node]:
        [name] = self.arguments
        rule = nodes.container(ids=[f"repair-{name}"], repair_rule=name)
        rule += nodes.rubric("", "", nodes.literal(text=name))
        rule += self.parse_text_to_nodes(_DESCRIPTIONS[name])
        if limit := _LIMITS.get(_LEVELS.get(name, RepairLevel.ERRORS)):
            rule += nodes.paragraph("", "", nodes.emphasis(text=limit))
        if self.content:
            rule += self._example(name)
        return [rule]

    def _example(self, name: str) -> nodes.container:
        example = "\n".join(self.content)
        style, key = self.options.get("style", "plain"), self.options.get("cite")
        result = format_bibliography(text=example, style=style, cite=[key] if key else None)
        reports = [d for d in result.diagnostics if _is_about(name, d)]
        if not reports:
            logger.warning("the example does not show %s", name, location=self.get_location())

        said = "\n".join(f"line {d.line}: {d.severity}: {d.message}" for d in reports)
        printed = "\n".join([f"With {style}:", *(entry.text for entry in result.entries)])
        return nodes.container(
            "",
            nodes.literal_block(example, example, language="bibtex", force=True),
            nodes.literal_block("", f"{printed}\n\n{said}", language="none"),
            classes=["example"],
        )


def _is_about(name: str, diagnostic: Diagnostic) -> bool:
    return name in (diagnostic.code, diagnostic.subject)


def _check_that_all_are_shown(app: Sphinx, doctree: nodes.document) -> None:
    shown = {node.get("repair_rule") for node in doctree.findall(nodes.container)} - {None}
    if shown and (missing := sorted(_DESCRIPTIONS.keys() - shown)):
        logger.warning(
            "these rules are not documented: %s", ", ".join(missing), location=app.env.docname
        )


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("repair-rule", RepairRule)
    app.connect("doctree-read", _check_that_all_are_shown)
    return {"parallel_read_safe": True}
