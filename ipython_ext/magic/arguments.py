"""Parsing the magic's first line."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, HelpFormatter, Namespace
from functools import partial
from itertools import takewhile
from keyword import iskeyword
from typing import NoReturn

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.flags import add_cite_flag, add_option_flags, add_trace_flags
from sphinx_bst.notebook.settings import expand_home, takes_path

from .contents import Content


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise bad_option(f"{message}; %%bst? lists the options")


def make_parser() -> ArgumentParser:
    """Return the parser, from which the help and the completion of options are derived too."""
    parser = _Parser(
        prog="%%bst",
        usage="%(prog)s [STYLE[,STYLE]...] [OPTION]...",
        add_help=False,
        formatter_class=partial(HelpFormatter, width=88),
    )
    parser.add_argument(
        "styles",
        nargs="*",
        metavar="STYLE",
        help="a name or a path; several are shown side by side",
    )
    add_cite_flag(parser)
    parser.add_argument(
        "--find",
        metavar="WORD",
        nargs="*",
        help="list the entries whose key, names, year or title contain all these words",
    )
    parser.add_argument(
        "--get",
        metavar="NAME",
        nargs="+",
        help="first download these styles from TeX Live into the working directory",
    )
    parser.add_argument("--mirror", metavar="URL", help="the TeX Live repository for --get")
    parser.add_argument(
        "--as",
        dest="content",
        choices=[content.value for content in Content],
        help="what the cell contains (default: detect)",
    )
    parser.add_argument("--to", choices=["bbl"], help="show the style's raw output")
    parser.add_argument(
        "-o", "--output", metavar="NAME", type=_variable, help="store the Bibliography in NAME"
    )
    parser.add_argument("--name", help="keep the cell's style or entries under this name")
    parser.add_argument("--save", metavar="FILE", help="write the cell's style or entries to FILE")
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
    add_option_flags(parser, without=["style"])
    parser.add_argument("-h", "--help", action="store_true", help="show this help")
    return parser


def parse(line: str) -> Namespace:
    """Return the arguments on the magic's line.

    :raises BstError: If they are not valid.
    """
    words = _with_lists_joined(split_line(line))
    if any(word.partition("=")[0] == "--style" for word in words):
        raise bad_option("'--style' is for the shell; here, write only the style's name")
    parser = make_parser()
    arguments = parser.parse_intermixed_args(words)
    styles = split_keys(",".join(arguments.styles))
    arguments.styles = list(dict.fromkeys(map(expand_home, styles)))
    # There is no shell between the user and the magic that would expand a tilde.
    for flag in filter(takes_path, parser._actions):
        if value := getattr(arguments, flag.dest):
            paths = expand_home(value) if isinstance(value, str) else [*map(expand_home, value)]
            setattr(arguments, flag.dest, paths)
    arguments.get = split_keys(",".join(arguments.get or ()))
    if arguments.trace is None and arguments.trace_function:
        arguments.trace = ""
    for style in arguments.styles:
        if style.lower().endswith(".bib"):
            raise bad_option(f"'{style}' is not a style; each database needs its own --bib")
    if "-" in (arguments.preamble, arguments.template, *(arguments.bib or ())):
        raise bad_option("a cell cannot read standard input, '-'")
    has_no_result = arguments.eval or arguments.trace is not None or arguments.find is not None
    if arguments.output and has_no_result:
        raise bad_option("'-o' stores a bibliography, and --eval, --trace and --find make none")
    return arguments


def split_line(line: str) -> list[str]:
    """Split the magic's line into words as a shell does, but keep backslashes."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""  # a key may contain a #, so only one that stands alone starts a comment
    lexer.escape = ""  # a Windows path has backslashes
    try:
        return list(takewhile(lambda word: word != "#", lexer))
    except ValueError:
        raise bad_option("a quotation mark on this line is not closed") from None


def _with_lists_joined(words: list[str]) -> list[str]:
    """Join the words of a list that has spaces around its commas, as in ``--cite a, b``."""
    joined: list[str] = []
    for word in words:
        continues = joined and (joined[-1].endswith(",") or word.startswith(","))
        if continues and not word.startswith("-") and "--find" not in joined:
            joined[-1] += word
        else:
            joined.append(word)
    return joined


def _variable(name: str) -> str:
    if not name.isidentifier() or iskeyword(name):
        raise ArgumentTypeError(f"'{name}' cannot be the name of a Python variable")
    return name
