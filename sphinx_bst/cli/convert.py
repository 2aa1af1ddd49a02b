"""``sphinx-bst convert``: convert a .bbl file to another format."""

from __future__ import annotations

from argparse import ArgumentParser

from sphinx_bst.cli import output, terminal
from sphinx_bst.core import reading as loading
from sphinx_bst.formatting.bbl_files import format_bbl
from sphinx_bst.formatting.flags import add_common_flags, add_formatting_flags, options_from
from sphinx_bst.formatting.resolved import FORMATS, ResolvedList
from sphinx_bst.styles.reading import style_directories

_FORMATS = [name for name in FORMATS if name != "bbl"]


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "convert",
        "Convert a .bbl file of BibTeX or biblatex, or the thebibliography of a .tex file.",
        ["paper.bbl --standalone -o references.html", "paper.tex --to markdown"],
    )
    parser.add_argument("files", nargs=1, metavar="FILE.bbl", help="- is standard input")
    parser.add_argument(
        "--style",
        help="the style that wrote the file, which selects its macros and labels; "
        "for biblatex's .bbl, the style to format it with",
    )
    add_formatting_flags(parser)
    output.add_output_flags(parser, _FORMATS)
    add_common_flags(parser)
    return parser


def run(words: list[str]) -> int:
    arguments = output.parse(make_parser(), words, _FORMATS)

    def bibliography() -> ResolvedList:
        options = options_from(arguments)
        bbl = loading.read_file(arguments.files[0], options)
        directories = style_directories(arguments.files)
        with terminal.progress_line() as progress:
            return ResolvedList(format_bbl(bbl, arguments.style, directories, options, progress))

    return output.deliver_bibliography(bibliography, arguments)
