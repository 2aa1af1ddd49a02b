"""The magic's own line."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, HelpFormatter, Namespace
from functools import partial
from itertools import takewhile
from keyword import iskeyword
from pathlib import Path
from typing import NoReturn

from ipython_ext.magic.contents import Content
from sphinx_bst.formatting.keys import split_keys
from sphinx_bst.frontend.flags import (
    add_cite_flag,
    add_common_flags,
    add_database_flags,
    add_trace_flags,
)
from sphinx_bst.validation import bad_option


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise bad_option(f"{message}; %%bst? lists the options")


def make_parser() -> ArgumentParser:
    parser = _Parser(
        prog="%%bst",
        usage="%(prog)s [STYLE[,STYLE]...] [OPTION]...",
        add_help=False,
        formatter_class=partial(HelpFormatter, width=88),
    )
    parser.add_argument(
        "styles", nargs="*", metavar="STYLE", help="a name or a path; several stand side by side"
    )
    parser.add_argument(
        "--bib", metavar="FILE", type=_path, action="append", help="a database; repeatable"
    )
    add_cite_flag(parser)
    parser.add_argument(
        "--as",
        dest="content",
        choices=[content.value for content in Content],
        help="what the cell holds (default: tell from the cell)",
    )
    parser.add_argument("--to", choices=["bbl"], help="show the style's raw output")
    parser.add_argument(
        "-o", "--output", metavar="NAME", type=_variable, help="store the Bibliography in NAME"
    )
    parser.add_argument("--name", help="keep the cell's style under this name for later cells")
    parser.add_argument("--save", metavar="FILE", type=_path, help="write the cell's style to FILE")
    parser.add_argument(
        "--eval", action="store_true", help="run a fragment of a style, and show the stack"
    )
    parser.add_argument(
        "--trace",
        metavar="KEY|FUNCTION",
        nargs="?",
        const="",
        help="show each step for an entry or a function (default: the first entry)",
    )
    add_trace_flags(parser)
    add_database_flags(parser)
    add_common_flags(parser)
    parser.add_argument("-h", "--help", action="store_true", help="show this help")
    return parser


def parse(line: str) -> Namespace:
    words = _words(line)
    if any(word.partition("=")[0] == "--style" for word in words):
        raise bad_option("'--style' is for the shell; here the style's name stands alone")
    arguments = make_parser().parse_intermixed_args(words)
    arguments.styles = list(dict.fromkeys(split_keys(",".join(arguments.styles))))
    if arguments.trace is None and arguments.trace_function:
        arguments.trace = ""
    for style in arguments.styles:
        if style.lower().endswith(".bib"):
            raise bad_option(f"'{style}' is no style; a database goes after a --bib of its own")
    if "-" in (arguments.preamble, *(arguments.bib or ())):
        raise bad_option("a cell cannot read standard input, '-'")
    if arguments.output and (arguments.eval or arguments.trace is not None):
        raise bad_option("'-o' stores a list of references, and --eval and --trace make none")
    return arguments


def _words(line: str) -> list[str]:
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""  # a key may hold a #, so only one that stands alone starts a comment
    lexer.escape = ""  # a Windows path has backslashes
    try:
        return list(takewhile(lambda word: word != "#", lexer))
    except ValueError:
        raise bad_option("a quotation mark on this line is not closed") from None


def _path(text: str) -> str:
    """No shell stands between the user and the magic to expand a tilde."""
    return str(Path(text).expanduser()) if text.startswith("~/") else text


def _variable(name: str) -> str:
    if not name.isidentifier() or iskeyword(name):
        raise ArgumentTypeError(f"'{name}' cannot be the name of a Python variable")
    return name
