"""The three text operations that turn the style source into one ordinary ``.bst``.

They happen before the style runs, because options also decide which fields and entry types the
style declares.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

#: A string, a comment or a macro's name, which all stay as they are; or else one identifier.
_TOKEN = re.compile(r"""(?:"[^"\n]*"|%.*|MACRO \{[^}]*\})|(?P<identifier>[^\s{}"%']+)""")
_PLACEHOLDER = re.compile(r"<([A-Za-z][a-z.]*)>")


def select_lines(lines: Iterable[str], switches: Collection[str]) -> Iterator[str]:
    """Yield the lines that ``%if``, ``%else`` and ``%end`` select.

    A condition joins switches with ``not``, ``and`` and ``or``, which bind as in Python.
    """
    conditions: list[bool] = []
    for line in lines:
        match line.split():
            case ["%if", *words]:
                conditions.append(_holds(" ".join(words), switches))
            case ["%else"]:
                conditions[-1] = not conditions[-1]
            case ["%end"]:
                conditions.pop()
            case _ if all(conditions):
                yield line


def fill_placeholders(text: str, code_for: Callable[[str], str | None]) -> str:
    """Replace each ``<name>`` by its code. A placeholder whose code is None stays."""

    def fill(placeholder: re.Match[str]) -> str:
        code = code_for(placeholder[1])
        return placeholder[0] if code is None else code

    return _PLACEHOLDER.sub(fill, text)


def rename_identifiers(text: str, new_names: Mapping[str, str]) -> str:
    """Rename fields, functions and variables, but no text in strings and comments."""
    if not new_names:
        return text
    return _TOKEN.sub(lambda token: new_names.get(token["identifier"], token[0]), text)


def _holds(condition: str, switches: Collection[str]) -> bool:
    if " or " in condition:
        return any(_holds(part, switches) for part in condition.split(" or "))
    if " and " in condition:
        return all(_holds(part, switches) for part in condition.split(" and "))
    if condition.startswith("not "):
        return condition.removeprefix("not ") not in switches
    return condition in switches
