"""A style as a tree."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from sphinx_bst.diagnostics import Diagnostic


class Role(Enum):
    BUILTIN = "built-in function"
    FUNCTION = "function"
    FIELD = "field"
    ENTRY_INTEGER = "integer entry variable"
    ENTRY_STRING = "string entry variable"
    GLOBAL_INTEGER = "integer variable"
    GLOBAL_STRING = "string variable"


ENTRY_ROLES = (Role.FIELD, Role.ENTRY_INTEGER, Role.ENTRY_STRING)
INTEGER_ROLES = (Role.ENTRY_INTEGER, Role.GLOBAL_INTEGER)
VARIABLE_ROLES = (*INTEGER_ROLES, Role.ENTRY_STRING, Role.GLOBAL_STRING)


@dataclass(eq=False)
class Definition:
    """Anything that has a name, and also a block in braces, which is a function without one."""

    name: str
    role: Role
    #: Stands for the name in generated code.
    number: int
    line: int = 0
    body: list[Node] = field(default_factory=list)
    is_block: bool = False


@dataclass
class Literal:
    line: int
    value: int | str


@dataclass
class Call:
    """Run a function, or push the value of a field or variable."""

    line: int
    symbol: Definition


@dataclass
class Quote:
    """Push the thing itself."""

    line: int
    symbol: Definition


# The parser makes none of the next three; the compiler's first pass finds them.


@dataclass
class Assign:
    line: int
    variable: Definition


@dataclass
class If:
    line: int
    then: Call
    otherwise: Call


@dataclass
class While:
    line: int
    condition: Call
    body: Call


Node = Literal | Call | Quote | Assign | If | While


class StyleCommand(NamedTuple):
    """READ, SORT, EXECUTE, ITERATE or REVERSE, in lower case."""

    line: int
    verb: str
    function: Definition | None = None
    #: What call.type$ runs for a type that the style does not know.
    default_type: Definition | None = None


@dataclass
class Program:
    file: str
    symbols: dict[str, Definition] = field(default_factory=dict)
    #: Functions and blocks, each after all that it mentions.
    functions: list[Definition] = field(default_factory=list)
    commands: list[StyleCommand] = field(default_factory=list)
    macros: dict[str, str] = field(default_factory=dict)
    #: The functions that were defined before READ: only they can lay out a type of entry.
    entry_types: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def named(self, role: Role) -> list[str]:
        return [name for name, symbol in self.symbols.items() if symbol.role is role]
