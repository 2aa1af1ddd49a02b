"""Reading an ``.aux`` file, and the ``.aux`` files that it includes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Protocol

from sphinx_bst.bibtex.log import UNOPENED_FILE, JobLog
from sphinx_bst.core.confinement import is_file
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import read_bytes
from sphinx_bst.core.text import Source
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.selection import EVERY_ENTRY
from sphinx_bst.engine.text.alphabet import ascii_lower

_COMMAND = re.compile(r"\\(citation|bibdata|bibstyle|@input)\{(.*)")
_ARGUMENT_END = re.compile("[ \t}]")
_LONE_RETURN = re.compile(b"\r(?!\n)")


class FileFinder(Protocol):
    """Finds the databases and the style that an ``.aux`` file names."""

    def database(self, filename: str) -> Path | None: ...

    def style(self, name: str) -> Path | bytes:
        """Return the style's path, or the text of a built-in style, or raise `BstError`."""


class AuxData(NamedTuple):
    """The cited keys, the databases and the style of a LaTeX build."""

    cite: list[str]
    #: The file name and the content of each database.
    databases: list[tuple[str, bytes]]
    style: Source | None


class _CommandError(Exception):
    """Skips the rest of a command. The arguments before the error still count."""

    def __init__(self, message: str, subject: str | None = None) -> None:
        super().__init__(message)
        self.subject = subject


def read_aux(path: Path, finder: FileFinder, log: JobLog, limits: Limits) -> AuxData:
    return _AuxReader(path, finder, log, limits).read()


class _AuxReader:
    def __init__(self, path: Path, finder: FileFinder, log: JobLog, limits: Limits) -> None:
        self._top = path
        self._finder = finder
        self._log = log
        self._limits = limits
        self._cite: dict[str, str] = {}
        self._databases: dict[str, tuple[str, bytes]] = {}
        self._style: Source | None = None
        self._commands_seen: set[str] = set()
        self._files_seen = {str(path)}
        #: The files being read, innermost last, each with its remaining lines.
        self._open: list[tuple[str, Iterator[tuple[int, str]]]] = []

    def read(self) -> AuxData:
        self._start(str(self._top), self._content(self._top))
        self._log.progress(f"The top-level auxiliary file: {self._top}")
        while self._open:
            file, lines = self._open[-1]
            number, line = next(lines, (0, ""))
            if not number:
                self._open.pop()
            elif command := _COMMAND.match(line):
                try:
                    self._command(command[1], command[2].rstrip(" \t\r"))
                except _CommandError as error:
                    problem = EngineCode.AUX_ERROR.diagnostic(str(error), file, number)
                    self._log.report([problem._replace(subject=error.subject)])
        self._require("citation", "\\citation commands", self._cite, "cite keys")
        self._require("bibdata", "\\bibdata command", self._databases, "database files")
        self._require("bibstyle", "\\bibstyle command", self._style, "style file")
        return AuxData(list(self._cite.values()), list(self._databases.values()), self._style)

    def _command(self, name: str, rest: str) -> None:
        if name in ("bibdata", "bibstyle") and name in self._commands_seen:
            raise _CommandError(f"Illegal, another \\{name} command")
        self._commands_seen.add(name)
        handle = {
            "citation": self._citation,
            "bibdata": self._database,
            "bibstyle": self._bibstyle,
            "@input": self._input,
        }[name]
        end = _ARGUMENT_END.search(rest)
        text = rest[: end.start()] if end else rest
        *complete, last = text.split(",") if name in ("citation", "bibdata") else [text]
        for argument in complete:
            handle(argument)
        if not end or end[0] != "}" or end.end() < len(rest):
            raise _CommandError(f"\\{name} must have no white space, and end its line with '}}'")
        handle(last)

    def _citation(self, key: str) -> None:
        folded = ascii_lower(key)
        if key == EVERY_ENTRY and key in self._cite:
            raise _CommandError("Multiple inclusions of entire database")
        if (earlier := self._cite.setdefault(folded, key)) != key:
            raise _CommandError(f"Case mismatch error between cite keys {key} and {earlier}")

    def _database(self, name: str) -> None:
        filename = name.removesuffix(".bib") + ".bib"
        if name in self._databases:
            raise _CommandError(f"The database {filename} is named twice")
        path = self._finder.database(filename)
        self._databases[name] = (filename, self._named_file("database", filename, path))

    def _bibstyle(self, name: str) -> None:
        filename = name.removesuffix(".bst") + ".bst"
        try:
            style = self._finder.style(name)
        except BstError as error:
            self._log.remark(error.diagnostic.message)
            style = None
        data = style if isinstance(style, bytes) else self._named_file("style", filename, style)
        self._style = Source(filename, data.decode(errors="surrogateescape"))
        self._log.progress(f"The style file: {filename}")

    def _input(self, name: str) -> None:
        if not name.endswith(".aux"):
            raise _CommandError(f"{name} is not an .aux file")
        if name in self._files_seen:
            raise _CommandError(f"{name} has been read already")
        self._files_seen.add(name)
        path = next(filter(is_file, [Path(name), self._top.parent / name]), None)
        self._start(name, self._named_file("auxiliary", name, path))
        self._log.progress(f"A level-{len(self._open) - 1} auxiliary file: {name}")

    def _start(self, name: str, data: bytes) -> None:
        lines = data.decode(errors="surrogateescape").split("\n")
        self._open.append((name, enumerate(lines, 1)))

    def _named_file(self, kind: str, name: str, path: Path | None) -> bytes:
        try:
            if path:
                return self._content(path)
        except BstError as error:
            if error.diagnostic.code != FileCode.FILE_UNREADABLE.code:
                raise
        raise _CommandError(f"I couldn't open {kind} file {name}", UNOPENED_FILE)

    def _content(self, path: Path) -> bytes:
        data = read_bytes(path, self._limits)
        return _LONE_RETURN.sub(b"\n", data) if b"\r" in data else data

    def _require(self, command: str, command_name: str, result: object, result_name: str) -> None:
        if not result:
            lacking = result_name if command in self._commands_seen else command_name
            self._log.report(
                [EngineCode.AUX_ERROR.diagnostic(f"I found no {lacking}", str(self._top))]
            )
