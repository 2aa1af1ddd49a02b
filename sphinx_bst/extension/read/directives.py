"""The ``bibliography`` and ``footbibliography`` directives."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util.docutils import SphinxDirective

from sphinx_bst.core.diagnostics import BstError, Code
from sphinx_bst.database.keys import split_keys
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import BibliographyRequest, Scope, SourceLocation
from sphinx_bst.extension.filters import Filter, FilterError
from sphinx_bst.extension.nodes import PendingBibliography, PendingFootnotes
from sphinx_bst.extension.read.assumptions import setting
from sphinx_bst.extension.reporting import report
from sphinx_bst.styles.options import StyleOptions

_LIST_TYPES = ("citation", "bullet", "enumerated")
_FILTER_FLAGS = {"all": "True", "notcited": "not cited", "cited": "cited"}


def _one_of(*choices: str) -> Callable[[str], str]:
    return lambda argument: directives.choice(argument or "", choices)


def _criteria(argument: str) -> tuple[str, ...]:
    words = (argument or "").replace(",", " ").split() or [""]
    return tuple(dict.fromkeys(map(_one_of("year", "type"), words)))


def _start(argument: str) -> int | None:
    return None if argument == "continue" else directives.positive_int(argument)


class BibliographyDirective(SphinxDirective):
    """The ``bibliography`` directive. It checks its options and returns a pending node."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[dict[str, Callable[[str], Any]]] = {
        "style": directives.unchanged_required,
        "style-options": directives.unchanged,
        "bbl": directives.unchanged_required,
        "scope": _one_of(*(scope.value for scope in Scope)),
        "cited": directives.flag,
        "notcited": directives.flag,
        "all": directives.flag,
        "filter": directives.unchanged,
        "list": directives.unchanged,
        "enumtype": _one_of("arabic", "loweralpha", "upperalpha", "lowerroman", "upperroman"),
        "start": _start,
        "labelprefix": directives.unchanged,
        "keyprefix": directives.unchanged,
        "group-by": _criteria,
        "reversed": directives.flag,
        "highlight": directives.unchanged_required,
        "bibtex": directives.flag,
        "abstract": directives.flag,
        "filter-box": directives.flag,
    }

    def run(self) -> list[nodes.Node]:
        options = self.options
        scope = Scope(options.get("scope", "project"))
        expression = self._filter(scope)
        # sphinxcontrib-bibtex has no :scope:, and this filter is how it makes a list for each page.
        if "scope" not in options and setting(self.env, "filter_sets_scope"):
            scope = Scope.PAGE if Filter(expression).needs_citation_in_document else scope
        request = BibliographyRequest(
            SourceLocation(*self.get_source_info()),
            files=tuple(self._path(name) for names in self.arguments for name in names.split()),
            bbl=self._path(options["bbl"]) if "bbl" in options else None,
            style=options.get("style"),
            style_options=self._style_options(),
            scope=scope,
            filter=expression,
            keys=tuple(key for line in self.content for key in split_keys(line)),
            list_type=self._list_type(),
            enumtype=options.get("enumtype", "arabic"),
            start=options.get("start", 1),
            labelprefix=options.get("labelprefix", ""),
            keyprefix=options.get("keyprefix", ""),
            group_by=options.get("group-by", ()),
            reversed="reversed" in options,
            highlight=options.get("highlight", ""),
            bibtex="bibtex" in options,
            abstract="abstract" in options,
            filter_box="filter-box" in options,
        )
        header = setting(self.env, "bibliography_header")
        node = PendingBibliography("", *self.parse_text_to_nodes(header), request=request)
        self.set_source_info(node)
        return [node]

    def _path(self, name: str) -> str:
        return os.path.normpath(self.env.relfn2path(name)[1])

    def _style_options(self) -> StyleOptions:
        try:
            return StyleOptions.from_assignments([self.options.get("style-options", "")])
        except BstError as error:
            location = SourceLocation(*self.get_source_info())
            report([location.attach_to(error.diagnostic)], self.config)
            return StyleOptions()

    def _filter(self, scope: Scope) -> str:
        """Return one valid filter expression for all the options that select entries."""
        flags = [flag for flag in _FILTER_FLAGS if flag in self.options]
        if "filter" not in self.options:
            default = "all" if "bbl" in self.options else "cited"
            return _FILTER_FLAGS[flags[0] if flags else default]
        for flag in flags:
            self._report(SphinxCode.FILTER_OVERRIDES, f":filter: overrides :{flag}:")
        expression = " ".join(self.options["filter"].splitlines())
        try:
            parsed = Filter(expression)
        except FilterError as error:
            self._report(SphinxCode.FILTER_SYNTAX_ERROR, str(error))
            return "cited"
        if scope is Scope.PROJECT or "cited" in parsed.names:
            return expression
        # The line break ends any comment in the expression.
        return f"cited and ({expression}\n)"

    def _list_type(self) -> str:
        list_type: str = self.options.get("list", "citation")
        if list_type in _LIST_TYPES:
            return list_type
        message = f"there is no list type '{list_type}'; use one of {', '.join(_LIST_TYPES)}"
        self._report(SphinxCode.LIST_TYPE_ERROR, message)
        return "citation"

    def _report(self, code: Code, message: str) -> None:
        report([code.diagnostic(message, *self.get_source_info())], self.config)


class FootBibliographyDirective(SphinxDirective):
    """The ``footbibliography`` directive, which marks where the footnotes so far are shown."""

    def run(self) -> list[nodes.Node]:
        header = setting(self.env, "footbibliography_header")
        return [PendingFootnotes("", *self.parse_text_to_nodes(header))]
