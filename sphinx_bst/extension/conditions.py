"""Evaluates ``only`` and ``ifconfig`` directives before Sphinx does.

No link may lead to content that a build omits, and no bibliography may reveal what it cites.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.ext.ifconfig import ifconfig
from sphinx.util.tags import Tags

CONDITIONAL_NODES = (addnodes.only, ifconfig)


class BuildCondition(NamedTuple):
    """An ``only`` or ``ifconfig`` directive, and its expression."""

    directive: str
    expression: str


#: The todo extension leaves out its notes by this setting.
_IN_TODO = BuildCondition("ifconfig", "todo_include_todos")


def conditions_of(ancestors: Iterable[nodes.Element]) -> tuple[BuildCondition, ...]:
    return tuple(
        _IN_TODO if node.tagname == "todo_node" else BuildCondition(node.tagname, node["expr"])
        for node in ancestors
        if isinstance(node, CONDITIONAL_NODES) or node.tagname == "todo_node"
    )


class ConditionChecker:
    """Evaluates conditions with the user's tags and settings."""

    def __init__(self, app: Sphinx) -> None:
        self._config = app.config
        self._builder = app.builder.name, app.builder.tags
        user_tags = set(app.builder.tags) - _tags_of(type(app.builder))
        self._other_builders = [
            (builder.name, Tags([*user_tags, *_tags_of(builder)]))
            for builder in app.registry.builders.values()
        ]

    def are_met(self, conditions: Sequence[BuildCondition]) -> bool:
        """Return whether this build shows content that is under `conditions`."""
        return all(self._is_met(condition, *self._builder) for condition in conditions)

    def are_met_by_any_builder(self, conditions: Sequence[BuildCondition]) -> bool:
        """Return whether some output format would show content that is under `conditions`."""
        return any(
            all(self._is_met(condition, *builder) for condition in conditions)
            for builder in (self._builder, *self._other_builders)
        )

    def _is_met(self, condition: BuildCondition, builder_name: str, tags: Tags) -> bool:
        is_only = condition.directive == "only"
        try:
            if is_only:
                return tags.eval_condition(condition.expression)
            # The ifconfig extension evaluates it in the same way, but only in a whole doctree.
            names = {value.name: value.value for value in self._config} | vars(self._config)
            return bool(eval(condition.expression, names | {"builder": builder_name}))
        except Exception:
            # Sphinx reports the faulty expression later. It keeps the content of an `only`.
            return is_only


def _tags_of(builder: type[Builder]) -> set[str]:
    return {builder.name, builder.format, f"builder_{builder.name}", f"format_{builder.format}"}
