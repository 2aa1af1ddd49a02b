"""Running one use of the magic. The line form is treated as a cell without a body."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic, has_errors
from sphinx_bst.core.links import anchor_for
from sphinx_bst.core.outputs import relative_name
from sphinx_bst.core.text import Source
from sphinx_bst.database.index import index_of
from sphinx_bst.database.search import find_entries
from sphinx_bst.engine import evaluate
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load_bbl
from sphinx_bst.formatting.writers.layout import Anchor
from sphinx_bst.notebook.codes import NotebookCode, needing_extra
from sphinx_bst.style_tools.checking import check_style
from sphinx_bst.style_tools.deriving import changed_entries, without_inherited
from sphinx_bst.style_tools.explaining import explain
from sphinx_bst.style_tools.failures import Failure, failures_in_fragment, find_failures
from sphinx_bst.style_tools.functions import show
from sphinx_bst.style_tools.steps import StepTrace, trace_steps
from sphinx_bst.style_tools.style_text import StyleText
from sphinx_bst.tex.inputs import is_biblatex_bbl

from . import style_views, views
from .contents import Content
from .inputs import CELL, CellInputs, ChosenStyle, scan
from .session import Session
from .views import View


class Column(NamedTuple):
    """The result under one style."""

    view: View
    diagnostics: Sequence[Diagnostic] = ()
    bibliography: Bibliography | None = None
    #: The words and calls behind some of the diagnostics.
    failures: Sequence[Failure] = ()


class Invocation:
    """One use of the magic."""

    def __init__(
        self, arguments: Namespace, inputs: CellInputs, session: Session, execution_count: int
    ) -> None:
        self._arguments = arguments
        self._inputs = inputs
        self._session = session
        self._execution_count = execution_count

    def run(self) -> dict[str, Column]:
        """Return the result under each style, by the style's name."""
        if self._arguments.eval:
            return {CELL: self._evaluate()}
        if self._arguments.find is not None:
            return {CELL: self._find()}
        if self._inputs.content is Content.BBL:
            return self._convert()
        return {name: self._column(name, style) for name, style in self._inputs.styles.items()}

    def _evaluate(self) -> Column:
        """Run a fragment. Show its steps if requested, its output, and its final stack."""
        arguments, limits = self._arguments, self._inputs.options.limits
        text, trace = StyleText(self._inputs.body.source), None
        if arguments.trace is not None:
            function = arguments.trace or arguments.trace_function
            trace = StepTrace(None, function, arguments.trace_steps)
        result = evaluate(text.source, limits=limits, trace=trace)
        parts = [style_views.trace(trace, text)] if trace and trace.steps else []
        if result.output:
            parts += [views.remark("Written:"), views.verbatim(result.output)]
        view = views.stacked([*parts, style_views.stack(result.stack)])
        diagnostics = [*result.diagnostics, *(trace.problems() if trace else ())]
        return Column(view, diagnostics, None, failures_in_fragment(text, diagnostics, limits))

    def _find(self) -> Column:
        words, entries, problems = " ".join(self._arguments.find).split(), [], []
        for databases in self._inputs.searched_databases():
            index = index_of(databases, self._inputs.options.limits)
            entries += find_entries(index, words)
            problems += [problem for database in databases for problem in database.diagnostics]
            problems += index.diagnostics
        return Column(views.search_results(entries), problems)

    def _convert(self) -> dict[str, Column]:
        """Format a ``.bbl``. The default style applies only to biblatex's, which has no layout."""
        inputs = self._inputs
        names: Sequence[str | None] = self._arguments.styles
        is_data = is_biblatex_bbl(inputs.body.source.text)
        names = (names or self._session.default_styles) if is_data else names[:1]
        columns = {}
        for name in names or [None]:
            bibliography = load_bbl(
                replace(inputs.options, style=name),
                inputs.body,
                style=self._session.named_styles.get(name or ""),
                directories=inputs.directories,
            )
            heading = relative_name(name or CELL)
            view = (
                _raw(bibliography.bbl) if self._arguments.to else self._list(heading, bibliography)
            )
            columns[heading] = Column(view, bibliography.diagnostics, bibliography)
        return columns

    def _column(self, name: str, style: ChosenStyle) -> Column:
        arguments = self._arguments
        if arguments.show is not None:
            listings = [show(style.text, function) for function in arguments.show or [None]]
            return Column(views.stacked(list(map(style_views.listing, listings))))
        if arguments.check:
            original = style.original and style.original.text
            report = check_style(style.text, self._inputs.options.limits, original)
            problems = [*style.input.diagnostics, *(f.diagnostic for f in report.failures)]
            return Column(views.remark(report.verdict), problems, None, report.failures)
        formatter = self._inputs.formatter(style)
        cite: Sequence[str] = arguments.cite or formatter.default_cite
        if (prose := self._inputs.prose) is not None:
            column, cite = self._cite(name, formatter, prose)
        if arguments.trace is not None:
            function, steps = arguments.trace_function, arguments.trace_steps
            trace, problems = trace_steps(formatter, cite, arguments.trace, function, steps)
            column = Column(style_views.trace(trace, style.text), problems)
        elif arguments.explain is not None:
            explanation = explain(formatter, cite, arguments.explain, style.text)
            view = style_views.explanation(explanation, self._anchors(name))
            column = Column(view, explanation.diagnostics)
        elif prose is None:
            column = self._format(name, style, formatter, cite)
        diagnostics = [*column.diagnostics, *self._inputs.hidden_entries()]
        if style.original and has_errors(diagnostics):
            before = self._inputs.formatter(style.original).run(cite).diagnostics
            diagnostics = without_inherited(diagnostics, style.text, before, style.original.text)
        diagnostics, failures = find_failures(
            formatter, cite, diagnostics, style.text, notes=arguments.verbose
        )
        return column._replace(diagnostics=diagnostics, failures=failures)

    def _format(
        self, name: str, style: ChosenStyle, formatter: Formatter, cite: Sequence[str]
    ) -> Column:
        bibliography = formatter.listing(cite, named=bool(self._arguments.output))
        if style.is_typed and not formatter.style.outline.commands and not bibliography.problems:
            advice = "This style has no READ. To change functions of a style, add --based-on STYLE."
            return Column(views.remark(advice), (), bibliography)
        if self._arguments.to or (style.is_typed and not bibliography.document.entries):
            # The output need not be TeX, so the typesetter's diagnostics do not apply.
            return Column(_raw(bibliography.bbl), formatter.run(cite).diagnostics, bibliography)
        if style.original and not self._arguments.styles:
            before = self._inputs.formatter(style.original).listing(cite)
            view = self._comparison(before, bibliography)
        else:
            view = self._list(name, bibliography)
        # They are summarized later, after those of the original style have been set apart.
        diagnostics = [*bibliography.problems, *replace(bibliography, problems=()).diagnostics]
        if line := self._inputs.citing_line:
            problem = "this text is not shown, because of --as bib"
            diagnostics.insert(0, NotebookCode.TEXT_AMONG_ENTRIES.diagnostic(problem, CELL, line))
        return Column(view, diagnostics, bibliography)

    def _comparison(self, before: Bibliography, after: Bibliography) -> View:
        """Return the entries that a change to a style affects, side by side."""
        old, new, summary = changed_entries(before, after)
        if not (old.content or new.content):
            return views.remark(summary)
        headings = f"before: {relative_name(self._arguments.based_on)}", "after"
        columns = {
            heading: views.of_document(document, self._anchors(heading))
            for heading, document in zip(headings, (old, new), strict=True)
        }
        return views.stacked([views.remark(summary), views.side_by_side(columns)])

    def _cite(self, name: str, formatter: Formatter, text: Source) -> tuple[Column, Sequence[str]]:
        """Return the Markdown with its bibliography, and the keys that it cites."""
        with needing_extra():
            from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography

            from .prose import prose

        scanned = scan(text, formatter.catalog.keys.find)
        bibliography = MarkdownBibliography(formatter, [scanned], self._arguments.cite or ())
        resolved, anchor = bibliography.bibliography, self._anchors(name)
        diagnostics = [*bibliography.citation_problems(), *resolved.diagnostics]
        if self._arguments.to:
            return Column(_raw(resolved.bbl), diagnostics, resolved), bibliography.cite
        references = [views.of_document(resolved.resolved, anchor)] if len(resolved) else []
        view = views.stacked([prose(scanned, bibliography, anchor), *references])
        return Column(view, diagnostics, resolved), bibliography.cite

    def _list(self, style_name: str, bibliography: Bibliography) -> View:
        document = bibliography.resolved
        if not document.content:
            return views.NOTHING
        return views.of_document(document, self._anchors(style_name))

    def _anchors(self, style_name: str) -> Anchor:
        """Return anchors that differ from those of other cells, but are the same in each run."""
        identity = (self._execution_count, self._arguments, self._inputs.body, style_name)
        tag = sha256(ascii(identity).encode()).hexdigest()[:6]
        return lambda key: f"{anchor_for(key)}-{tag}"


def _raw(output: str) -> View:
    return views.verbatim(output.lstrip("\n")) if output.strip() else views.NOTHING
