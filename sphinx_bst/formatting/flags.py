"""The flags that the shell commands and the magics have in common."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable, Container
from functools import partial
from typing import Any

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.options import OPTIONS, Options, ValueKind, positive_integer

#: The length at which a trace is cut, unless the user asks for more.
TRACE_STEPS = 200


def add_option_flags(parser: ArgumentParser, without: Container[str] = ()) -> None:
    """Add ``--verbose``, and a flag for each option whose name is not in `without`."""
    for option in OPTIONS.values():
        if option.name in without:
            continue
        details: dict[str, Any] = {"help": option.help}
        if option.kind is ValueKind.SWITCH:
            details["action"] = BooleanOptionalAction
            details["help"] += f" (default: {'yes' if option.default else 'no'})"
        else:
            details.update(metavar=option.metavar, choices=option.choices)
            details["type"] = partial(_checked, option.validator)
        if option.kind in (ValueKind.PATHS, ValueKind.PAIRS):
            details["action"] = "append"
            details["help"] += "; may be repeated"
        parser.add_argument(f"--{option.flag}", **details)
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="also show notes, such as each repair"
    )


def add_cite_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cite",
        metavar="KEY,KEY",
        type=split_keys,
        action="extend",
        help="the keys to list, in citation order and separated by commas; * stands for all others",
    )


def add_trace_flags(parser: ArgumentParser) -> None:
    """Add the flags that refine ``--trace``. Each front end defines ``--trace`` itself."""
    parser.add_argument(
        "--trace-function", metavar="NAME", help="show only the steps inside this function"
    )
    parser.add_argument(
        "--trace-steps",
        metavar="N",
        type=lambda word: int(_checked(positive_integer, word)),
        default=TRACE_STEPS,
        help="stop a trace after N steps (default: %(default)s)",
    )


def given_options(arguments: Namespace) -> dict[str, object]:
    """Return the options that a command line sets, by name, each with its value as it was typed."""
    return {name: value for name in OPTIONS if (value := vars(arguments).get(name)) is not None}


def options_from(arguments: Namespace) -> Options:
    """Return the options that a command line describes."""
    return Options.of(given_options(arguments), strict=getattr(arguments, "strict", False))


def _checked(validator: Callable[[str], object], word: str) -> str:
    """Return `word` unchanged if it is valid. Otherwise argparse reports it, and names the flag."""
    try:
        validator(word)
    except BstError as error:
        raise ArgumentTypeError(error.diagnostic.message) from None
    return word
