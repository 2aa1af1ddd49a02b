"""``sphinx-bst check``: find the lines on which a style fails for valid entries."""

from __future__ import annotations

from argparse import ArgumentParser

from sphinx_bst.cli import terminal
from sphinx_bst.formatting.flags import add_option_flags, options_from
from sphinx_bst.formatting.options import OPTIONS
from sphinx_bst.style_tools.checking import check_style
from sphinx_bst.style_tools.style_text import StyleText
from sphinx_bst.styles.lookup import read_style, style_directories


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "check",
        "Run a style on generated valid entries of every type, with optional fields present and\n"
        "absent. Report each line that fails, with a small entry that shows it.",
        ["./journal.bst", "vancouver", "apa-web --option names=full"],
    )
    parser.add_argument("style", metavar="STYLE", help="the name or path of a style")
    add_option_flags(parser, without=OPTIONS.keys() - {"option", "limit"})
    return parser


def run(words: list[str]) -> int:
    arguments = make_parser().parse_args(words)
    options = options_from(arguments)
    style = read_style(arguments.style, style_directories(()), options)
    status = terminal.report(style.diagnostics, verbose=arguments.verbose, strict=False)
    report = check_style(StyleText(style.source), options.limits)
    terminal.write_out(report.as_text())
    return int(bool(status or report.failures))
