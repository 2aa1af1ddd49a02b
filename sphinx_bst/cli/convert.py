"""``sphinx-bst convert``: convert a .bbl file to another format."""

from __future__ import annotations

from argparse import ArgumentParser

from sphinx_bst.cli import output, terminal
from sphinx_bst.core import reading as loading
from sphinx_bst.formatting.bibliography import FORMATS, Bibliography
from sphinx_bst.formatting.flags import add_option_flags, options_from
from sphinx_bst.formatting.loading import load_bbl, read_inputs
from sphinx_bst.formatting.options import OPTIONS
from sphinx_bst.styles.lookup import style_directories

_FORMATS = [name for name in FORMATS if name != "bbl"]


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "convert",
        "Convert a .bbl file of BibTeX or biblatex, or the thebibliography of a .tex file.\n"
        "--style names the style that wrote the file, which selects its macros and labels.\n"
        "For biblatex's .bbl, it names the style to format it with.",
        ["paper.bbl --standalone -o references.html", "paper.tex --to markdown"],
    )
    parser.add_argument("file", metavar="FILE.bbl", help="- is standard input")
    output.add_output_flags(parser, _FORMATS)
    add_option_flags(
        parser, [name for name, option in OPTIONS.items() if not option.applies_to_bbl]
    )
    return parser


def run(words: list[str]) -> int:
    arguments = output.parse(make_parser(), words, _FORMATS)

    def bibliography() -> Bibliography:
        options = read_inputs(options_from(arguments), ()).options
        output.check_target(arguments, [arguments.file, *options.input_files])
        bbl = loading.read_file(arguments.file, options)
        directories = style_directories([arguments.file])
        with terminal.progress_line() as progress:
            return load_bbl(options, bbl, directories=directories, progress=progress)

    return output.deliver_bibliography(bibliography, arguments)
