r"""Parsing a ``.bbl`` file of biblatex.

The file is first cut at each ``\entry`` and ``\endentry``, so damage in one entry cannot affect the
next one. Unknown commands and extra arguments are ignored, because each format version adds some.
"""

from __future__ import annotations

import re

from sphinx_bst.core.source import Source
from sphinx_bst.database.biblatex.arguments import DataCommand, commands_in, groups_in
from sphinx_bst.database.biblatex.codes import BiblatexCode
from sphinx_bst.database.biblatex.data import BiblatexEntry, BiblatexFile, DataList, NameParts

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
        self.file = BiblatexFile([DataList(0, "", [])], [], [])

    def read_outside_entries(self, text: str) -> None:
        for command in commands_in(_without_continuations(text)):
            if command.name == "preamble":
                self.file.preambles.extend(command.arguments[:1])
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
