"""Parsing the magic's first line."""

import re
import shlex
from argparse import (
    Action,
    ArgumentError,
    ArgumentParser,
    ArgumentTypeError,
    HelpFormatter,
    Namespace,
)
from functools import partial
from itertools import takewhile
from keyword import iskeyword
from typing import Any, NoReturn

from sphinx_bst.core.diagnostics import BstError, OptionCode
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.flags import add_cite_flag, add_option_flags, add_trace_flags
from sphinx_bst.notebook.settings import expand_home

from .contents import Content

#: Each of these flags examines a style, and shows that in place of a bibliography.
STYLE_FLAGS = ("trace", "explain", "show", "check")

_LIKE = re.compile(r"(?<!\S)--like(?:[\s=]|$)(?P<reference>.*)")
_QUOTES = "\"'"


class MagicParser(ArgumentParser):
    """Raises `BstError` and does not exit. It lists its flags, which Tab completes."""

    def __init__(self) -> None:
        #: By each spelling.
        self.flags: dict[str, Action] = {}
        super().__init__(
            prog="%%bst",
            usage="%(prog)s [STYLE[,STYLE]...] [OPTION]...",
            add_help=False,
            exit_on_error=False,
            formatter_class=partial(HelpFormatter, width=88),
        )

    def add_argument(self, *names: str, **details: Any) -> Action:
        flag = super().add_argument(*names, **details)
        self.flags |= dict.fromkeys(flag.option_strings, flag)
        return flag

    def error(self, message: str) -> NoReturn:
        raise _invalid(message, None)


def make_parser() -> MagicParser:
    """Return the parser, from which the help and the completion of options are derived too."""
    parser = MagicParser()
    add = parser.add_argument
    add(
        "styles",
        nargs="*",
        metavar="STYLE",
        help="a name or a path; several are shown side by side",
    )
    add_cite_flag(parser)
    add(
        "--find",
        metavar="WORD",
        nargs="*",
        help="list the entries whose key, names, year or title contain all these words",
    )
    add(
        "--like",
        metavar="REFERENCE",
        nargs="?",
        const="",
        help="list the styles that print most like this reference, or like the cell's text",
    )
    add(
        "--get",
        metavar="NAME",
        nargs="+",
        help="first download these styles from TeX Live into the working directory",
    )
    add("--mirror", metavar="URL", help="the TeX Live repository for --get")
    add(
        "--as",
        dest="content",
        choices=[content.value for content in Content],
        help="what the cell contains (default: detect)",
    )
    add("--to", choices=["bbl"], help="show the style's raw output")
    add("-o", "--output", metavar="NAME", type=_variable, help="store the Bibliography in NAME")
    add("--name", help="keep the cell's style or entries under this name")
    add(
        "--save",
        metavar="FILE",
        help="write the cell's style to FILE, or merge its entries into it",
    )
    add(
        "--explain",
        metavar="KEY",
        nargs="?",
        const="",
        help="show which field and which line made each piece of an entry (default: the first)",
    )
    add(
        "--show",
        metavar="FUNCTION",
        nargs="*",
        help="show these functions of the style, their callers and their calls (default: list all)",
    )
    add(
        "--based-on",
        metavar="STYLE",
        type=expand_home,
        help="the cell has only the functions to replace in this style, or to add to it",
    )
    add("--check", action="store_true", help="run the style on generated entries of every type")
    add("--eval", action="store_true", help="run a fragment of a style, and show the stack")
    add(
        "--trace",
        metavar="KEY|FUNCTION",
        nargs="?",
        const="",
        help="show each step for an entry or a function (default: the first entry)",
    )
    add_trace_flags(parser)
    add_option_flags(parser, without=["style"])
    add("-h", "--help", action="store_true", help="show this help")
    return parser


def parse(line: str) -> Namespace:
    """Return the arguments on the magic's line.

    :raises BstError: If they are not valid.
    """
    # A pasted reference has commas and apostrophes, so it takes the rest of the line as it is.
    like = _LIKE.search(line)
    words = _with_lists_joined(split_line(line[: like.start()] if like else line))
    words += [f"--like={like['reference'].strip().strip(_QUOTES)}"] if like else []
    if any(word.partition("=")[0] == "--style" for word in words):
        raise refusal("'--style' is for the shell; here, write only the style's name", "--style")
    parser = make_parser()
    try:
        arguments, unknown = parser.parse_known_intermixed_args(words)
    except ArgumentError as error:
        spellings = (error.argument_name or "").split("/")
        raise _invalid(str(error), next(filter(words.__contains__, spellings), None)) from None
    if unknown:
        raise _invalid(f"unrecognized arguments: {' '.join(unknown)}", unknown[0])
    styles = split_keys(",".join(arguments.styles))
    arguments.styles = list(dict.fromkeys(map(expand_home, styles)))
    # There is no shell between the user and the magic that would expand a tilde.
    for flag in filter(takes_path, parser.flags.values()):
        if value := getattr(arguments, flag.dest):
            paths = expand_home(value) if isinstance(value, str) else [*map(expand_home, value)]
            setattr(arguments, flag.dest, paths)
    arguments.get = split_keys(",".join(arguments.get or ()))
    arguments.show = arguments.show and split_keys(",".join(arguments.show))
    if arguments.trace is None and arguments.trace_function:
        arguments.trace = ""
    _check_combination(arguments)
    return arguments


def takes_path(flag: Action) -> bool:
    """Return whether the value of a flag is a path."""
    return str(flag.metavar).startswith("FILE")


def refusal(problem: str, word: str | None) -> BstError:
    """Return the exception for a `word` of the magic's line that cannot be used."""
    return BstError(OptionCode.BAD_OPTION.diagnostic(problem, subject=word))


def split_line(line: str) -> list[str]:
    """Split the magic's line into words as a shell does, but keep backslashes."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""  # a key may contain a #, so only one that stands alone starts a comment
    lexer.escape = ""  # a Windows path has backslashes
    try:
        return list(takewhile(lambda word: word != "#", lexer))
    except ValueError:
        raise refusal("a quotation mark on this line is not closed", None) from None


def _check_combination(arguments: Namespace) -> None:
    for style in arguments.styles:
        if style.lower().endswith(".bib"):
            raise refusal(f"'{style}' is not a style; each database needs its own --bib", style)
    if "-" in (arguments.preamble, arguments.template, arguments.save, *(arguments.bib or ())):
        raise refusal("a cell has no standard input or output, '-'", "-")
    names = ("eval", "find", "like", *STYLE_FLAGS)
    given = [f"--{name}" for name in names if getattr(arguments, name) not in (None, False)]
    if arguments.output and given:
        raise refusal(f"'-o' stores a bibliography, and {given[0]} makes none", "-o")
    if len(given) > 1 and given != ["--eval", "--trace"]:
        raise refusal(f"{given[0]} and {given[1]} cannot be used in one cell", given[1])
    if arguments.based_on and (arguments.eval or arguments.content not in (None, "bst")):
        raise refusal("--based-on needs a cell that contains functions of a style", "--based-on")


def _invalid(message: str, word: str | None) -> BstError:
    return refusal(f"{message}; %%bst? lists the options", word)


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
