"""``sphinx-bst render``: format databases with a style."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from sphinx_bst.cli import output, terminal
from sphinx_bst.core.diagnostics import OptionCode, has_errors
from sphinx_bst.engine import Trace
from sphinx_bst.formatting.bibliography import FORMATS, Bibliography
from sphinx_bst.formatting.flags import (
    add_cite_flag,
    add_option_flags,
    add_trace_flags,
    options_from,
)
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import Progress
from sphinx_bst.style_tools.trace_table import trace_text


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
            "refs.bib --style ./journal.bst --trace hale1987",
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
    if arguments.trace or arguments.trace_function:
        return _trace(arguments)
    if arguments.to == "bbl":
        with terminal.progress_line() as progress:
            formatter = _formatter(arguments, progress)
            result = formatter.run(_cite(formatter, arguments))
        if not result.run.keys and has_errors(result.diagnostics) and output.is_file(arguments):
            return terminal.report(result.diagnostics, verbose=arguments.verbose, strict=False)
        return output.deliver(result.run.bbl, result.diagnostics, arguments)

    def bibliography() -> Bibliography:
        with terminal.progress_line() as progress:
            formatter = _formatter(arguments, progress)
            return formatter.listing(_cite(formatter, arguments))

    return output.deliver_bibliography(bibliography, arguments)


def _formatter(arguments: Namespace, progress: Progress | None = None) -> Formatter:
    formatter = load(options_from(arguments), progress=progress)
    output.check_target(arguments, formatter.options.input_files)
    return formatter


def _cite(formatter: Formatter, arguments: Namespace) -> list[str]:
    return formatter.default_cite if arguments.cite is None else list(arguments.cite)


def _trace(arguments: Namespace) -> int:
    formatter = _formatter(arguments)
    cite, key = _cite(formatter, arguments), arguments.trace
    if key is not None:
        cite = [*cite, key]
        key = formatter.catalog.keys.find(key) or key
    result = formatter.run(cite, Trace(key, arguments.trace_function, arguments.trace_steps))
    table = trace_text(result.run.steps, cut=result.run.steps_cut)
    diagnostics = list(result.diagnostics)
    if arguments.trace_function and not result.run.steps:
        problem = f"the style ran no function '{arguments.trace_function}'"
        diagnostics.append(OptionCode.BAD_OPTION.diagnostic(problem))
    return output.deliver(table, diagnostics, arguments)
