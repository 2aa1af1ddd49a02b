"""``--eval`` and ``--trace``: showing a style's stack."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source
from sphinx_bst.engine import Step, Trace, evaluate
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.notebook.codes import NotebookCode

from . import views
from .views import View


def evaluated(
    fragment: Source, limits: Limits, arguments: Namespace
) -> tuple[View, list[Diagnostic]]:
    """Run a fragment of a style. Show its steps if requested, its output, and its final stack."""
    function = arguments.trace or arguments.trace_function
    trace = None if arguments.trace is None else Trace(None, function, arguments.trace_steps)
    result = evaluate(fragment, limits=limits, trace=trace)
    parts = [views.trace(result.steps, cut=result.steps_cut)] if result.steps else []
    if result.output:
        parts += [views.remark("Written:"), views.verbatim(result.output)]
    view = views.stacked([*parts, views.stack(result.stack)])
    return view, [*result.diagnostics, *_nothing_traced(function, result.steps)]


def traced(
    formatter: Formatter, cite: Sequence[str], arguments: Namespace
) -> tuple[View, list[Diagnostic]]:
    """Show the steps for the entry or function that ``--trace`` names, or for the first entry."""
    key, function = formatter.catalog.keys.find(arguments.trace), arguments.trace_function
    if key is not None:
        cite = [*cite, key]
    elif arguments.trace:
        function = arguments.trace
    elif function is None:
        keys, _ = formatter.catalog.resolve(cite)
        key = next(iter(keys), None)
    output = formatter.run(cite, Trace(key, function, arguments.trace_steps))
    steps = output.run.steps
    view = views.trace(steps, cut=output.run.steps_cut) if steps else views.NOTHING
    return view, [*output.diagnostics, *_nothing_traced(function, steps)]


def _nothing_traced(function: str | None, steps: Sequence[Step]) -> Iterator[Diagnostic]:
    if function and not steps:
        problem = f"'{function}' is neither an entry's key nor a function that the style ran"
        yield NotebookCode.NOTHING_TRACED.diagnostic(problem)
