"""Content under ``only`` and ``ifconfig``, which a build may leave out. No link may lead there."""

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


class Condition(NamedTuple):
    directive: str
    expression: str


def conditions_of(ancestors: Iterable[nodes.Element]) -> tuple[Condition, ...]:
    conditional = (node for node in ancestors if isinstance(node, CONDITIONAL_NODES))
    return tuple(Condition(node.tagname, node["expr"]) for node in conditional)


def holds(condition: Condition, app: Sphinx) -> bool:
    """Whether this build shows the content. Sphinx itself reports an expression that is faulty."""
    if condition.directive == "only":
        try:
            return app.builder.tags.eval_condition(condition.expression)
        except Exception:
            return True
    probe = new_document("")
    probe += ifconfig("", nodes.paragraph(), expr=condition.expression)
    probe.reporter = Reporter("", report_level=5, halt_level=5)
    process_ifconfig_nodes(app, probe, "")
    return any(isinstance(node, nodes.paragraph) for node in probe.children)
