"""Recognizing assignments, conditions and loops.

The language has no syntax for them: ``{a} {b} if$`` pushes two functions and calls a third.
When the functions come directly before the call, as they nearly always do, the three words become
one node, and nothing needs to be pushed.
"""

from __future__ import annotations

from sphinx_bst.engine.language.syntax import VARIABLE_ROLES, Assign, Call, If, Node, Quote, While

STRUCTURE_WORDS = (":=", "if$", "while$")


def append_call(body: list[Node], call: Call) -> None:
    """Append a call of one of the `STRUCTURE_WORDS`, merged with the quotes before it if any."""
    name = call.target.name
    if body and type(last := body[-1]) is Quote:
        if name == ":=":
            if last.target.role in VARIABLE_ROLES:
                body[-1] = Assign(call.line, last.target)
                return
        elif len(body) > 1 and type(first := body[-2]) is Quote:
            make = If if name == "if$" else While
            body[-2:] = [make(call.line, Call(*first), Call(*last))]
            return
    body.append(call)
