"""An index of the entries in some databases, with valid syntax and one entry for each key."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from operator import attrgetter

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.source import Source
from sphinx_bst.engine import read_database
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.repair.scanner import Chunk, scan
from sphinx_bst.tex.accents import with_plain_letters

#: Two entries with one title are different works if they disagree in one of these fields.
_IDENTIFYING_FIELDS = ("author", "editor", "year", "date", "doi", "volume", "number", "pages")
#: The number of entries with the same key that an entry is compared with, to bound the cost.
_MAX_COMPARISONS = 50


class DatabaseIndex:
    """The repaired source text of each entry, and the syntax problems that were repaired.

    With `rename_clashes`, different works that share a key in one file all get a key. Problems in
    a value are only notes if `is_printed` returns false for the entry's type and the field.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        *,
        rename_clashes: bool = True,
        is_printed: Callable[[str, str], bool] = lambda entry_type, field: True,
    ) -> None:
        #: The entries in the order of the databases, by key in lower case.
        self.entries: dict[str, Chunk] = {}
        self.diagnostics: list[Diagnostic] = []
        self._rename_clashes = rename_clashes
        self._is_printed = is_printed
        self._commands: list[Chunk] = []
        self._files = [source.name for source in sources]
        self._clashes: dict[str, _KeyClash] = {}
        self._chunks = scan(sources)
        for chunk in self._chunks:
            if chunk.commented and chunk.text:
                self._add_commented(chunk)
            else:
                self._add(chunk)

    @cached_property
    def _taken(self) -> set[tuple[bool, str]]:
        """The names of the entries and abbreviations, which few databases need."""
        return {_name(chunk) for chunk in self._chunks if not chunk.commented}

    def file_of(self, chunk: Chunk) -> str:
        """Return the name of the file that contains `chunk`."""
        return self._files[chunk.file_number]

    def excerpt(self, keys: Iterable[str]) -> list[Source]:
        """Return the sources with only their commands and these entries, each on its own line."""
        by_file: list[list[Chunk]] = [[] for _ in self._files]
        chunks = [*self._commands, *(self.entries[key] for key in keys)]
        for chunk in sorted(chunks, key=attrgetter("offset")):
            by_file[chunk.file_number].append(chunk)
        return list(map(Source, self._files, map(_joined, by_file)))

    def _add(self, chunk: Chunk) -> None:
        for problem in chunk.problems:
            diagnostic = self._diagnostic(problem.code, problem.message, chunk, problem.line)
            if problem.field and not chunk.is_command:
                is_printed = self._is_printed(chunk.type, problem.field.lower())
                diagnostic = diagnostic if is_printed else diagnostic._replace(severity="note")
            self.diagnostics.append(diagnostic)
        if not chunk.text:
            return
        if chunk.is_command:
            self._commands.append(chunk)
        elif (first := self.entries.setdefault(chunk.key.lower(), chunk)) is not chunk:
            self.diagnostics.append(self._add_repeated(first, chunk))

    def _add_commented(self, chunk: Chunk) -> None:
        """Keep what is commented out, in case it is cited and nothing else has its name."""
        if chunk.type == "preamble" or _name(chunk) in self._taken:
            return
        self._taken.add(_name(chunk))
        if chunk.is_command:
            self._commands.append(chunk)
            return
        self.entries[chunk.key.lower()] = chunk
        message = (
            f"{chunk.key} is commented out, so it is left out unless it is cited by key;"
            " remove its @ to hide it from BibTeX too"
        )
        self.diagnostics.append(self._diagnostic(SyntaxCode.COMMENTED_OUT, message, chunk))

    def _add_repeated(self, first: Chunk, chunk: Chunk) -> Diagnostic:
        """Give `chunk`, which has the key of `first`, a new key or leave it out, and say which."""
        key = chunk.key
        if key.lower() not in self._clashes:
            self._clashes[key.lower()] = _KeyClash(first)
        clash = self._clashes[key.lower()]
        can_rename = self._rename_clashes and chunk.file_number == first.file_number
        work = _Work(chunk)
        if original := clash.original_of(work, exact=not can_rename):
            message = (
                f"{key} is repeated from {self._location(original)}, for the same work,"
                " so this entry is left out; delete one of the two"
            )
            return self._diagnostic(SyntaxCode.COPIED_ENTRY, message, chunk)
        if not can_rename:
            message = (
                f"the key {key} is repeated; the entry at {self._location(first)} is used, and"
                " this one is left out; give it a key of its own"
            )
            return self._diagnostic(SyntaxCode.KEY_CLASH, message, chunk)._replace(severity="error")
        candidates = (f"{key}-{number}" for number in clash.numbers)
        new_key = next(name for name in candidates if (False, name.lower()) not in self._taken)
        self._taken.add((False, new_key.lower()))
        self.entries[new_key.lower()] = _with_key(chunk, new_key)
        clash.works.append(work)
        message = (
            f"the key {key} is repeated from {self._location(first)}, for a different work,"
            f" so this entry is listed as {new_key}; give it a key of its own"
        )
        return self._diagnostic(SyntaxCode.KEY_CLASH, message, chunk)

    def _location(self, chunk: Chunk) -> str:
        return f"{self.file_of(chunk)}:{chunk.line}"

    def _diagnostic(
        self, code: SyntaxCode, message: str, chunk: Chunk, lines: int = 0
    ) -> Diagnostic:
        key = None if chunk.is_command else chunk.key or None
        return code.diagnostic(message, self.file_of(chunk), chunk.line + lines, key)


class _Work:
    """An entry, reduced to what shows whether another entry describes the same work."""

    def __init__(self, chunk: Chunk) -> None:
        self.chunk = chunk
        self.text = "".join(chunk.text.split()).replace(",}", "}")
        records = read_database([Source("", f"{chunk.text}\n\n")], {}).records
        fields: Mapping[str, str] = records[0].fields if records else {}
        self.title = _words(fields.get("title", ""))
        self.details = {
            name: _words(fields[name]) for name in _IDENTIFYING_FIELDS if fields.get(name)
        }

    def is_same_as(self, other: _Work) -> bool:
        """Return whether both have one title, and agree in all the details that both give."""
        shared = self.details.keys() & other.details.keys()
        agree = all(self.details[name] == other.details[name] for name in shared)
        return bool(self.title) and self.title == other.title and agree


class _KeyClash:
    """The different works that were written with one key."""

    def __init__(self, first: Chunk) -> None:
        self.works = [_Work(first)]
        #: The suffixes for new keys.
        self.numbers: Iterator[int] = count(2)

    def original_of(self, work: _Work, *, exact: bool) -> Chunk | None:
        """Return the earlier entry that `work` repeats. If `exact`, only the layout may differ."""
        for other in self.works[:_MAX_COMPARISONS]:
            if work.text == other.text or (not exact and work.is_same_as(other)):
                return other.chunk
        return None


def _words(value: str) -> frozenset[str]:
    """Return the words of `value`, ignoring case, braces, and the order of the parts of names."""
    return frozenset(re.findall(r"\w+", re.sub("[{}]", "", with_plain_letters(value)).casefold()))


def _name(chunk: Chunk) -> tuple[bool, str]:
    """Return a name under which entries and abbreviations cannot clash with each other."""
    return chunk.is_command, chunk.key.lower()


def _with_key(chunk: Chunk, key: str) -> Chunk:
    opener = re.search("[{(]", chunk.text)
    assert opener, "the syntax of a chunk is valid"
    head, body = chunk.text[: opener.end()], chunk.text[opener.end() :]
    return replace(chunk, key=key, text=head + body.replace(chunk.key, key, 1))


def _joined(chunks: Sequence[Chunk]) -> str:
    parts = []
    line = 1
    for chunk in chunks:
        parts += ["\n" * (chunk.line - line), chunk.text]
        line = chunk.line + chunk.text.count("\n")
    # BibTeX stops after the first entry on a file's last line.
    return "".join([*parts, "\n\n"])
