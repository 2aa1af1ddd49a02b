"""Evaluates ``only`` and ``ifconfig`` directives, so that no link leads to omitted content."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from docutils import nodes
from docutils.utils import Reporter
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.ext.ifconfig import ifconfig, process_ifconfig_nodes
from sphinx.util.docutils import new_document

CONDITIONAL_NODES = (addnodes.only, ifconfig)


class BuildCondition(NamedTuple):
    """An ``only`` or ``ifconfig`` directive, and its expression."""

    directive: str
    expression: str


def conditions_of(ancestors: Iterable[nodes.Element]) -> tuple[BuildCondition, ...]:
    conditional = (node for node in ancestors if isinstance(node, CONDITIONAL_NODES))
    return tuple(BuildCondition(node.tagname, node["expr"]) for node in conditional)


def are_met(conditions: Iterable[BuildCondition], app: Sphinx) -> bool:
    """Return whether this build shows content that is under `conditions`."""
    return all(_is_met(condition, app) for condition in conditions)


def _is_met(condition: BuildCondition, app: Sphinx) -> bool:
    if condition.directive == "only":
        try:
            return app.builder.tags.eval_condition(condition.expression)
        except Exception:
            # Sphinx reports the faulty expression later, and keeps the content.
            return True
    # The ifconfig extension has no function for one expression, so it gets a tiny document.
    probe = new_document("")
    probe += ifconfig("", nodes.paragraph(), expr=condition.expression)
    probe.reporter = Reporter("", report_level=5, halt_level=5)
    process_ifconfig_nodes(app, probe, "")
    return any(isinstance(node, nodes.paragraph) for node in probe.children)
