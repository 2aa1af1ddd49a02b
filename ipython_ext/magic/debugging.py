"""``--eval`` and ``--trace``: looking at a style's stack."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from ipython_ext.magic import views
from ipython_ext.magic.views import View
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine import Step, Trace, evaluate
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.limits import Limits
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.source import Source


def evaluated(
    fragment: Source, limits: Limits, arguments: Namespace
) -> tuple[View, list[Diagnostic]]:
    """A fragment's steps if they were asked for, what it wrote, and the stack that it left."""
    function = arguments.trace or arguments.trace_function
    trace = None if arguments.trace is None else Trace(None, function, arguments.trace_steps)
    result = evaluate(fragment, limits=limits, trace=trace)
    parts = [views.trace(result.steps, cut=result.steps_cut)] if result.steps else []
    if result.output:
        parts += [views.remark("Written:"), views.verbatim(result.output)]
    view = views.stacked([*parts, views.stack(result.stack)])
    return view, [*result.diagnostics, *_untraced(function, result.steps)]


def traced(
    formatter: Formatter, cite: Sequence[str], arguments: Namespace
) -> tuple[View, list[Diagnostic]]:
    """The steps for what ``--trace`` names: an entry, else a function, else the first entry."""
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
    return view, [*output.diagnostics, *_untraced(function, steps)]


def _untraced(function: str | None, steps: Sequence[Step]) -> Iterator[Diagnostic]:
    if function and not steps:
        problem = f"'{function}' is neither an entry's key nor a function that the style ran"
        yield NotebookCode.NOTHING_TRACED.diagnostic(problem)
