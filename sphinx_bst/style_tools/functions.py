"""``--show``: one function of a style, with its callers and what it calls."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from textwrap import fill
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.text import printable
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.style_tools.codes import StyleToolCode
from sphinx_bst.style_tools.style_text import CommandText, StyleText, commands_in

_WIDTH = 100


class FunctionListing(NamedTuple):
    """Some code of a style, and how it relates to the rest. All of it is printable text."""

    #: Each line, after its number.
    lines: list[tuple[str, str]]
    #: A heading such as ``Calls``, and the names under it.
    relations: list[tuple[str, str]]

    def as_text(self) -> str:
        """Return the numbered lines, and a paragraph for each relation."""
        width = max((len(number) for number, _ in self.lines), default=0)
        code = [f"{number:>{width}} | {line}".rstrip() for number, line in self.lines]
        relations = [
            fill(f"{heading}: {names}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
            for heading, names in self.relations
        ]
        return "\n".join([*code, *[""] * bool(code), *relations]) + "\n"


def show(text: StyleText, name: str | None) -> FunctionListing:
    """Return a function, or the users of a field, variable or built-in. None lists the functions.

    :raises BstError: If the style has no such name.
    """
    commands = commands_in(text.source.text)
    declared = {name: command for command in reversed(commands) for name in command.declares}
    if name is None:
        functions = [command for command in commands if command.verb == "function"]
        return FunctionListing([], [("Functions", _listed(functions, text))])
    word = name.lower()
    users = [command for command in commands if word in command.uses]
    if not (users or word in declared or word in BUILTINS):
        problem = f"the style has no function, field or variable '{name}'"
        if near := difflib.get_close_matches(word, declared):
            problem += "; did you mean " + " or ".join(f"'{other}'" for other in near) + "?"
        raise BstError(StyleToolCode.NAME_NOT_IN_STYLE.diagnostic(problem, subject=name))
    command = declared.get(word)
    if command is None or command.verb != "function":
        return FunctionListing(
            [], [(printable(f"{word} is used in"), _listed(users, text) or "nothing")]
        )

    used = {name: declared[name] for name in command.uses if name in declared}
    fields = [name for name, at in used.items() if at.verb == "entry" and name in at.groups[0]]
    variables = [name for name, at in used.items() if at.verb != "function" and name not in fields]
    relations = {
        "Called from": _listed(users, text) or "call.type$ only, for an entry of this type",
        "Calls": _listed([at for at in used.values() if at.verb == "function"], text),
        "Fields": printable(", ".join(fields)),
        "Variables": printable(", ".join(variables)),
    }
    last = command.line + text.source.text.count("\n", command.start, command.end)
    lines = [
        (text.line_name(number), printable(text.lines[number - 1].expandtabs().rstrip()))
        for number in range(command.line, last + 1)
    ]
    return FunctionListing(
        lines, [(heading, names) for heading, names in relations.items() if names]
    )


def _listed(commands: Sequence[CommandText], text: StyleText) -> str:
    names = (
        f"{' '.join(command.declares) or command.verb.upper()} ({text.line_name(command.line)})"
        for command in commands
    )
    return printable(", ".join(names))
