"""``sphinx-bst render``: format databases with a style."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from sphinx_bst.cli import output, terminal
from sphinx_bst.core.diagnostics import Diagnostic, has_errors
from sphinx_bst.formatting.bibliography import FORMATS, Bibliography
from sphinx_bst.formatting.checks import STYLE_FAULTS
from sphinx_bst.formatting.flags import (
    add_cite_flag,
    add_option_flags,
    add_trace_flags,
    options_from,
)
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import Progress


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "render",
        "Format .bib databases with a BibTeX style, or print a paper's own references.",
        [
            "refs.bib --to text",
            "paper.tex --to text",
            "refs.bib --style apa-web --cite hale1987,ford2015",
            "refs.bib --template kit/paper.tex -o references.html",
            "refs.bib --style ./journal.bst --standalone -o references.html",
            "refs.bib --style ./journal.bst --explain hale1987",
        ],
    )
    parser.add_argument(
        "bib",
        nargs="*",
        metavar="FILE",
        help="a database, a paper or an .aux file; - is standard input",
    )
    add_cite_flag(parser)
    output.add_output_flags(parser, FORMATS)
    add_option_flags(parser, without=["bib"])
    parser.add_argument(
        "--explain",
        metavar="KEY",
        help="print which field and which line of the style made each piece of this entry",
    )
    parser.add_argument(
        "--trace",
        metavar="KEY",
        help="print the style's steps for this entry instead of the bibliography",
    )
    add_trace_flags(parser)
    return parser


def run(words: list[str]) -> int:
    parser = make_parser()
    arguments = output.parse(parser, words, FORMATS)
    if not (arguments.bib or arguments.template):
        parser.error("name a database, a paper or a template")
    is_traced = arguments.trace or arguments.trace_function
    if arguments.explain and is_traced:
        parser.error("--explain and --trace cannot be used together")
    if arguments.explain or is_traced:
        arguments.to = "text"
        return _examine(arguments)
    if arguments.to == "bbl":
        with terminal.progress_line() as progress:
            formatter = _formatter(arguments, progress)
            result = formatter.run(_cite(formatter, arguments))
        if not result.run.keys and has_errors(result.diagnostics) and output.is_file(arguments):
            return terminal.report(result.diagnostics, verbose=arguments.verbose, strict=False)
        diagnostics = _with_calls(result.diagnostics, formatter, arguments)
        return output.deliver(result.run.bbl, diagnostics, arguments)

    def bibliography() -> Bibliography:
        with terminal.progress_line() as progress:
            formatter = _formatter(arguments, progress)
            result = formatter.listing(_cite(formatter, arguments))
        result.problems = _with_calls(result.problems, formatter, arguments)
        return result

    return output.deliver_bibliography(bibliography, arguments)


def _formatter(arguments: Namespace, progress: Progress | None = None) -> Formatter:
    formatter = load(options_from(arguments), progress=progress)
    output.check_target(arguments, formatter.options.input_files)
    return formatter


def _cite(formatter: Formatter, arguments: Namespace) -> list[str]:
    return formatter.default_cite if arguments.cite is None else list(arguments.cite)


def _examine(arguments: Namespace) -> int:
    """Carry out ``--explain`` or ``--trace``. Other runs do not even import these tools."""
    from sphinx_bst.style_tools.explaining import explain
    from sphinx_bst.style_tools.steps import trace_steps
    from sphinx_bst.style_tools.style_text import StyleText

    formatter = _formatter(arguments)
    cite, text = _cite(formatter, arguments), StyleText(formatter.style.source)
    if arguments.explain:
        explanation = explain(formatter, cite, arguments.explain, text)
        table, diagnostics = explanation.as_text(), explanation.diagnostics
    else:
        name, function = arguments.trace or "", arguments.trace_function
        trace, diagnostics = trace_steps(formatter, cite, name, function, arguments.trace_steps)
        table = trace.as_text(text)
    return output.deliver(table, _with_calls(diagnostics, formatter, arguments), arguments)


def _with_calls(
    diagnostics: Sequence[Diagnostic], formatter: Formatter, arguments: Namespace
) -> Sequence[Diagnostic]:
    """Add the chain of calls to each fault of the style that will be shown."""
    shown = (d for d in diagnostics if arguments.verbose or d.severity != "note")
    if not any(diagnostic.code in STYLE_FAULTS for diagnostic in shown):
        return diagnostics
    from sphinx_bst.style_tools.failures import find_failures, with_calls
    from sphinx_bst.style_tools.style_text import StyleText

    cite, text = _cite(formatter, arguments), StyleText(formatter.style.source)
    return with_calls(*find_failures(formatter, cite, diagnostics, text, notes=arguments.verbose))
