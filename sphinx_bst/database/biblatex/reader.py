r"""Parsing a ``.bbl`` file of biblatex.

The file is first cut at each ``\entry`` and ``\endentry``, so damage in one entry cannot affect the
next one. Unknown commands and extra arguments are ignored, because each format version adds some.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from sphinx_bst.core.text import Source
from sphinx_bst.database.biblatex.data import BiblatexEntry, BiblatexFile, DataList, NameParts
from sphinx_bst.database.codes import BiblatexCode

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


_ENTRY_EDGE = re.compile(r"^[ \t]*(?=\\entry\s*\{)|(?<=\\endentry)(?![A-Za-z])", re.MULTILINE)
#: A verbatim field has one ``\verb`` line for each piece of its value.
_VERBATIM = re.compile(
    r"\\(?P<command>l?verb)(?:\[[^][\n]*\])*\{(?P<name>\w+)\}(?:\{\d*\})?\s*\n"
    r"(?P<lines>(?:[ \t]*\\l?verb(?: .*)?\n)*)"
)
_VERBATIM_LINE = re.compile(r"verb ?(.*)")
#: biber copies a bare % from the database, so a % is a comment only at the end of a line.
_LINE_CONTINUATION = re.compile(r"(\\[\\%])|%\n[ \t]*")
_SKIP_OPTION = re.compile(r"\b(?:skipbib|dataonly)\b(?!\s*=\s*false)")


def read_biblatex_bbl(source: Source) -> BiblatexFile:
    """Parse `source`. Damaged parts are reported and skipped."""
    parser = _FileParser(source.name)
    line = 1
    for part in _ENTRY_EDGE.split(source.text):
        if part.startswith(r"\entry"):
            parser.read_entry(part, line)
        else:
            parser.read_outside_entries(part)
        line += part.count("\n")
    return parser.file


class _FileParser:
    """Collects the parts of a file into a `BiblatexFile`."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._section = 0
        # The oldest formats have entries outside any list.
        self.file = BiblatexFile([DataList(0, "", [])], [], {}, [])

    def read_outside_entries(self, text: str) -> None:
        for command in commands_in(_without_continuations(text)):
            if command.name == "preamble":
                self.file.preambles.extend(command.arguments[:1])
            elif command.name == "keyalias" and len(command.arguments) == 2:
                alias, key = map(str.strip, command.arguments)
                self.file.aliases.setdefault(alias.lower(), key)
            elif command.name in ("refsection", "datalist", "sortlist"):
                self._section += command.name == "refsection"
                name = " ".join([*command.options, *command.arguments])
                self.file.lists.append(DataList(self._section, name, []))

    def read_entry(self, text: str, line: int) -> None:
        head, *commands = commands_in(_without_continuations(_VERBATIM.sub("", text)))
        if len(head.arguments) < 2 or not head.arguments[0].strip():
            self._report(r"an \entry lacks its key or its type, and is left out", line)
            return
        key, entry_type, *options = map(str.strip, head.arguments)
        is_skipped = any(map(_SKIP_OPTION.search, options))
        entry = BiblatexEntry(key, entry_type.lower(), line, is_skipped)
        self.file.lists[-1].entries.append(entry)
        for verbatim in _VERBATIM.finditer(text):
            pieces = _VERBATIM_LINE.findall(verbatim["lines"])
            if verbatim["command"] == "lverb":
                entry.lists.setdefault(verbatim["name"], pieces)
            else:
                entry.fields.setdefault(verbatim["name"], "".join(pieces))
        for command in commands:
            _store(command, entry)
        if not all(command.is_complete for command in commands):
            self._report(f"the entry '{key}' has a {{ that is never closed", line, key)
        elif not text.endswith(r"\endentry"):
            self._report(rf"the entry '{key}' has no \endentry, so it may be incomplete", line, key)

    def _report(self, problem: str, line: int, key: str | None = None) -> None:
        diagnostic = BiblatexCode.BIBLATEX_SYNTAX.diagnostic(problem, self._name, line, key)
        self.file.diagnostics.append(diagnostic)


def _store(command: DataCommand, entry: BiblatexEntry) -> None:
    """Add the data of one command to `entry`. Of a field in several scripts, the first is kept."""
    match [command.name, *command.arguments]:
        case ["set", keys] | ["field", "entryset", keys]:
            entry.members = _keys(keys)
        case ["fakeset", key]:
            entry.key = key
        case ["field", "related", keys]:
            entry.related = _keys(keys)
        case ["field" | "strng", name, value]:
            entry.fields.setdefault(name, value)
        case ["keyw", keywords]:
            entry.fields.setdefault("keywords", keywords)
        case ["true", name]:
            entry.flags.add(name)
        case ["list", name, _, *_, items]:
            entry.lists.setdefault(name, [item for _, item in groups_in(items)])
        case ["name", name, _, *_, people]:
            entry.names.setdefault(name, [_name(person) for _, person in groups_in(people)])


def _name(text: str) -> NameParts:
    """Parse one name of a name list.

    Since format 2.6 a name is ``{options}{family={...}, given={...}}``. Before that, it is the
    options and eight arguments: each of the four parts, followed by its initials.
    """
    groups = [content for _, content in groups_in(text)]
    if len(groups) >= 2 * len(NameParts._fields):
        return NameParts(*groups[-2 * len(NameParts._fields) :: 2])
    parts = dict(groups_in(groups[-1])) if groups else {}
    return NameParts(*(parts.get(name, "") for name in NameParts._fields))


def _keys(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


def _without_continuations(text: str) -> str:
    return _LINE_CONTINUATION.sub(r"\1", text)
