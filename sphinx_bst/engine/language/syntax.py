"""The syntax tree of a style, and its `Outline`, which is the part that every run needs.

The classes avoid `dataclasses`, whose import would slow down every ``sphinx-bst bibtex``.
"""

from __future__ import annotations

from enum import Enum
from typing import Any, NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.language.builtins import PREDEFINED_INTEGERS, UPBIBTEX_BUILTIN

#: At run time an entry is a list of values: its key, its type, and then `Outline.entry_slots`.
CITE_SLOT, TYPE_SLOT, FIRST_DECLARED_SLOT = range(3)
#: The first declared slots are ``crossref`` and ``sort.key$``, which every style has.
SORT_KEY_SLOT = FIRST_DECLARED_SLOT + 1


class Outline(NamedTuple):
    """What a run needs to know about a style. It has only types that the cache can store."""

    #: The name and initial value of each entry variable, and the name of each field with None.
    entry_slots: list[tuple[str, int | str | None]]
    macros: dict[str, str]
    entry_types: list[str]
    #: The verb, the function, the line, and ``default.type`` if it is defined by then.
    commands: list[tuple[str, str, int, str]]
    decodes_utf8: bool
    is_for_upbibtex: bool
    #: The syntax errors to correct, and those that only follow from them.
    diagnostics: list[tuple[Any, ...]]
    consequences: list[tuple[Any, ...]]

    @property
    def fields(self) -> list[str]:
        return [name for name, initial_value in self.entry_slots if initial_value is None]

    @property
    def reads(self) -> bool:
        return any(verb == "read" for verb, *_ in self.commands)


class Role(Enum):
    """What a name stands for."""

    BUILTIN = "built-in function"
    FUNCTION = "function"
    FIELD = "field"
    ENTRY_INTEGER = "integer entry variable"
    ENTRY_STRING = "string entry variable"
    GLOBAL_INTEGER = "integer variable"
    GLOBAL_STRING = "string variable"


ENTRY_ROLES = (Role.FIELD, Role.ENTRY_INTEGER, Role.ENTRY_STRING)
GLOBAL_ROLES = (Role.GLOBAL_INTEGER, Role.GLOBAL_STRING)
INTEGER_ROLES = (Role.ENTRY_INTEGER, Role.GLOBAL_INTEGER)
VARIABLE_ROLES = (*INTEGER_ROLES, Role.ENTRY_STRING, Role.GLOBAL_STRING)

#: The bytes that start a sequence in UTF-8, and the bounds on either side of them.
_AROUND_LEAD_BYTES = range(191, 249)


class Definition:
    """A function, variable or field. A block in braces is a function without a name."""

    __slots__ = ("body", "is_block", "line", "name", "number", "role", "slot")

    def __init__(
        self, name: str, role: Role, number: int, line: int = 0, *, is_block: bool = False
    ) -> None:
        self.name = name
        self.role = role
        #: Replaces the name in generated code.
        self.number = number
        self.line = line
        self.is_block = is_block
        self.body: list[Node] = []
        #: For a field or an entry variable, its index among the values of an entry. Otherwise 0.
        self.slot = 0

    @property
    def python_name(self) -> str:
        """The name of a global variable in the namespace of a run."""
        return f"v{self.number}"

    @property
    def initial_value(self) -> int | str:
        """The value that a variable starts with."""
        return PREDEFINED_INTEGERS.get(self.name, 0) if self.role in INTEGER_ROLES else ""


class Literal(NamedTuple):
    """``#1`` or ``"text"``: push a constant."""

    line: int
    value: int | str


class Call(NamedTuple):
    """``name``: run a function, or push the value of a field or variable."""

    line: int
    target: Definition


class Quote(NamedTuple):
    """``'name`` or ``{ ... }``: push the function or variable itself."""

    line: int
    target: Definition


class Assign(NamedTuple):
    """``'variable :=``: pop a value into a variable."""

    line: int
    variable: Definition


class If(NamedTuple):
    """``{ ... } { ... } if$``: pop an integer, and run one of two functions."""

    line: int
    then: Call
    otherwise: Call


class While(NamedTuple):
    """``{ ... } { ... } while$``: run `body` as long as `condition` pushes a positive integer."""

    line: int
    condition: Call
    body: Call


Node = Literal | Call | Quote | Assign | If | While


class StyleCommand(NamedTuple):
    """READ, SORT, EXECUTE, ITERATE or REVERSE. The verb is in lower case."""

    line: int
    verb: str
    function: Definition | None = None
    #: The function that call.type$ runs for a type that the style does not define.
    default_type: Definition | None = None


class Program:
    """A parsed style."""

    def __init__(self) -> None:
        self.definitions: dict[str, Definition] = {}
        #: The fields and entry variables, in the order of their slots.
        self.entry_slots: list[Definition] = []
        #: All functions and blocks. Each comes after those that it mentions.
        self.functions: list[Definition] = []
        self.commands: list[StyleCommand] = []
        self.macros: dict[str, str] = {}
        #: The functions that are defined before READ. Only these can format an entry type.
        self.entry_types: list[str] = []
        #: The values of all integer literals.
        self.integers: set[int] = set()
        #: The syntax errors to correct, and those that only follow from them.
        self.diagnostics: list[Diagnostic] = []
        self.consequences: list[Diagnostic] = []

    def named(self, role: Role) -> list[str]:
        """Return the names that are defined with `role`."""
        return [name for name, definition in self.definitions.items() if definition.role is role]

    def outline(self) -> Outline:
        upbibtex_builtin = self.definitions.get(UPBIBTEX_BUILTIN)
        return Outline(
            entry_slots=[
                (slot.name, None if slot.role is Role.FIELD else slot.initial_value)
                for slot in self.entry_slots
            ],
            macros=self.macros,
            entry_types=self.entry_types,
            commands=[
                (verb, function.name if function else "", line, default.name if default else "")
                for line, verb, function, default in self.commands
            ],
            decodes_utf8=self._decodes_utf8(),
            is_for_upbibtex=bool(upbibtex_builtin and upbibtex_builtin.role is Role.BUILTIN),
            diagnostics=[tuple(diagnostic) for diagnostic in self.diagnostics],
            consequences=[tuple(diagnostic) for diagnostic in self.consequences],
        )

    def _decodes_utf8(self) -> bool:
        """Return whether the style compares character codes with the lead bytes of UTF-8.

        One bound is not enough, because a test for ASCII works on code points too.
        """
        bounds = len(self.integers.intersection(_AROUND_LEAD_BYTES))
        bounds += not self.integers.isdisjoint({127, 128})
        return bounds >= 2 and any(
            isinstance(word, (Call, Quote)) and word.target.name == "chr.to.int$"
            for function in self.functions
            for node in function.body
            for word in (node[1:] if isinstance(node, (If, While)) else [node])
        )
