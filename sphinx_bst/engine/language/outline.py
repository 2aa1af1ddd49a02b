"""The declarations and commands of a style, without its functions."""

from __future__ import annotations

from typing import Any, NamedTuple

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
