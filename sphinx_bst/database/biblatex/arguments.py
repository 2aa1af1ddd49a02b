"""Finding commands and their arguments in TeX that contains only data, without running it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_COMMAND = re.compile(r"\\(?P<name>[A-Za-z]+)|\\.|%.*")
_ARGUMENT_START = re.compile(r"\s*(?:\[(?P<option>[^][{}\\]*)\]|\{)")
_GROUP_START = re.compile(r"(?:(?P<name>(?<![\w-])[\w-]+)\s*=\s*)?\{")


class DataCommand(NamedTuple):
    r"""A command such as ``\field{title}{Tides}``."""

    name: str
    #: The arguments in square brackets.
    options: list[str]
    #: The arguments in braces.
    arguments: list[str]
    #: False if the last argument lacks its closing brace. That argument is then left out.
    is_complete: bool


def commands_in(text: str) -> Iterator[DataCommand]:
    """Yield the commands of `text` that are not in the argument of another command."""
    closing = _closing_braces(text)
    position = 0
    while command := _COMMAND.search(text, position):
        position = command.end()
        if not command["name"]:
            continue
        options, arguments, is_complete = [], [], True
        while is_complete and (start := _ARGUMENT_START.match(text, position)):
            position = start.end()
            if start["option"] is not None:
                options.append(start["option"])
            elif is_complete := position in closing:
                arguments.append(text[position : closing[position]])
                position = closing[position] + 1
        yield DataCommand(command["name"], options, arguments, is_complete)


def groups_in(text: str) -> list[tuple[str, str]]:
    """Return the name and the content of each ``name={content}`` or ``{content}`` in `text`."""
    closing = _closing_braces(text)
    groups, position = [], 0
    while start := _GROUP_START.search(text, position):
        position = start.end()
        if position in closing:
            groups.append((start["name"] or "", text[position : closing[position]]))
            position = closing[position] + 1
    return groups


def _closing_braces(text: str) -> dict[int, int]:
    """Map the index after each opening brace to the index of its closing brace, if it has one."""
    closing, open_braces = {}, []
    for brace in _BRACE.finditer(text):
        if brace[0] == "{":
            open_braces.append(brace.end())
        elif brace[0] == "}" and open_braces:
            closing[open_braces.pop()] = brace.start()
    return closing
