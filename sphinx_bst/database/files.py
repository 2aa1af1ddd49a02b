"""Reading databases from disk. Each is read and parsed once, and kept while it is unchanged."""

from __future__ import annotations

import re
import time
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count
from os import PathLike
from pathlib import Path
from stat import S_ISREG
from typing import TYPE_CHECKING

from sphinx_bst.core.confinement import may_read
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.reading import (
    STANDARD_INPUT,
    Input,
    ReadingCode,
    ReadOptions,
    from_text,
    read_file,
)
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode

if TYPE_CHECKING:
    from sphinx_bst.database.index import DatabaseIndex
    from sphinx_bst.database.items import Item

#: The bounds on what is kept. The database that was used last is kept whatever its size.
_MAX_KEPT_FILES = 64
_MAX_KEPT_CHARACTERS = 200_000_000
#: A file system may give one time to all changes within this many seconds.
_CLOCK_STEP = 2

_EXPORT = "export the references as BibTeX"
#: The formats that users take for a database: a pattern for the text, and what to do about it.
_OTHER_FORMATS = {
    "a .bbl, which is already formatted": (
        r"\\bibitem|\\begin\{thebibliography\}|\\entry\{",
        "give it to `sphinx-bst convert`, or to :bbl: in Sphinx",
    ),
    "an HTML page": (
        r"(?i)\A\s*(?:<.*>\s*)?<(?:!doctype html|html|head)\b",
        "download the raw file",
    ),
    "XML": (r"\A\s*<[?A-Za-z]", _EXPORT),
    "RIS": (r"(?m)^TY +- ", _EXPORT),
    "in EndNote's tagged format": (r"(?m)^%0 [A-Z].*\n%[A-Z0-9] ", _EXPORT),
    "in PubMed's MEDLINE format": (r"(?m)^PMID- ", _EXPORT),
    "in Web of Science's tagged format": (r"\AFN .*\nVR |\APT [A-Z]\n", _EXPORT),
    "a Jupyter notebook": (r'\A\s*\{\s*"(?:cells|nbformat)"', "name a .bib file"),
    "JSON, such as CSL-JSON": (r'\A\s*(?:\[\s*)?\{\s*"', _EXPORT),
    "YAML, such as CSL-YAML": (r"(?m)^(?:references:\s*$|- id: |cff-version: )", _EXPORT),
    "a BibTeX style": (r"(?mi)^ENTRY\s*\{", "name it as the style, and name a .bib file here"),
    "a LaTeX document": (r"(?m)^\s*\\documentclass", "name the .bib file that it uses"),
}
#: A signature must be this near to the start of the file.
_HEAD_SIZE = 20_000
#: Text that is no comment. Old versions of JabRef write no % in their header.
_CONTENT = r"(?m)^[ \t]*(?!%|This file was created with JabRef|Encoding: )\S"
_QUOTABLE_FIELD = (
    "string|author|editor|translator|.*title|journal|series|publisher|address|location|school"
    "|institution|organization|howpublished|edition|pages|month|type|note"
)


class DatabaseFile:
    """One version of a database, and what has been made of it."""

    _numbers = count()

    def __init__(self, database: Input, stamp: Hashable = None) -> None:
        self.input = database
        #: What the file system said about the file before it was read.
        self.stamp = stamp
        #: Whether any later change to the file will change the stamp.
        self.is_settled = False
        #: Identifies this version without keeping it in memory.
        self.number = next(self._numbers)
        #: The indexes in which this is the largest file. They are dropped with it.
        self.indexes: dict[Hashable, DatabaseIndex] = {}
        self._items: dict[Hashable, list[Item]] = {}

    def items(self, limits: Limits, *, lenient: bool) -> list[Item]:
        """Return what the parser yields. For a file in another format, that is one error."""
        from sphinx_bst.database.items import Item, Problem  # Sphinx's cache may make it needless
        from sphinx_bst.database.parser import as_bibtex, leniently

        source, key = self.input.source, (lenient, limits.nesting)
        if key not in self._items:
            items = list((leniently if lenient else as_bibtex)(source, limits))
            # A web page that shows valid entries is a database too, as it is for BibTeX.
            if not any(map(_is_evident, items)) and (error := _other_format(source)):
                items = [Item(source, "", "", 0, len(source.text), (), [Problem(error)])]
            self._items[key] = items
        return self._items[key]

    def text_without_entries(self, limits: Limits) -> Diagnostic | None:
        """Return the warning for a file without entries, unless it has only comments."""
        file, text = self.input.source
        spans = [(item.start, item.end) for item in self.items(limits, lenient=True) if item.type]
        content, position = re.compile(_CONTENT), 0
        for start, end in [*spans, (len(text), 0)]:
            if match := content.search(text, position, start):
                problem = "this file has text, but no entry such as @book{key, title = {...}}"
                line = text.count("\n", 0, match.start()) + 1
                return DatabaseCode.NO_ENTRIES.diagnostic(problem, file, line)
            position = max(position, end)
        return None


#: By the file's absolute path, or by the name of a text in memory. The last was used last.
_kept: dict[Path | str, DatabaseFile] = {}


def read_database(path: str | PathLike[str], options: ReadOptions) -> Input:
    """Read and decode a database, unless it is unchanged. The string ``-`` is standard input."""
    if path == STANDARD_INPUT or not may_read(path):
        return _read(path, options)
    try:
        status, place = Path(path).stat(), Path(path).absolute()
    except (OSError, ValueError):
        return _read(path, options)
    if not S_ISREG(status.st_mode):
        return _read(path, options)
    changes = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    stamp = (changes, str(path), options.encoding, options.limits.size)
    is_settled = time.time() - max(status.st_mtime, status.st_ctime) > _CLOCK_STEP
    file = _kept.pop(place, None)
    if file is None or file.stamp != stamp:
        del file  # The old version is freed before the new one is read.
        file = DatabaseFile(_read(path, options), stamp)
    elif not file.is_settled and (database := _read(path, options)) != file.input:
        file = DatabaseFile(database, stamp)
    file.is_settled = is_settled
    return _keep(place, file).input


def read_databases(paths: Iterable[str | PathLike[str]], options: ReadOptions) -> list[Input]:
    """Read each file once. A file that cannot be read is returned empty, with its error."""
    databases = []
    for path in dict.fromkeys(paths):
        try:
            databases.append(read_database(path, options))
        except BstError as error:
            databases.append(Input(Source(str(path), ""), (error.diagnostic,)))
    return databases


def require_any(databases: Sequence[Input]) -> None:
    """Raise the first error if none of `databases` could be read."""
    if databases and all(d.diagnostics and not d.source.text for d in databases):
        raise BstError(databases[0].diagnostics[0])


def sample_database() -> Input:
    """Return a few invented entries, for showing a style."""
    from importlib import resources  # slow to import

    file = resources.files(__package__) / "sample.bib"
    return from_text(file.name, file.read_text("utf-8"))


def release_databases() -> None:
    """Free all that is kept. The garbage collector would examine it again and again."""
    for file in _kept.values():
        file.indexes.clear()
    _kept.clear()


def kept_file(database: Input) -> DatabaseFile:
    """Return the version that has the text of `database`, which need not come from a file."""
    for place, file in list(_kept.items()):
        if file.input.source == database.source:
            return _keep(place, file)
    return _keep(database.source.name, DatabaseFile(database))


def _keep(place: Path | str, file: DatabaseFile) -> DatabaseFile:
    _kept.pop(place, None)
    size = len(file.input.source.text)
    for number, (other_place, other) in enumerate(reversed(list(_kept.items())), 2):
        size += len(other.input.source.text)
        if number > _MAX_KEPT_FILES or size > _MAX_KEPT_CHARACTERS:
            _kept.pop(other_place, None)
    _kept[place] = file
    return file


def _read(path: str | PathLike[str], options: ReadOptions) -> Input:
    """Read a database. Its encoding is in no doubt if only comments depend on it."""
    database = read_file(path, options, _bibliographic_values)
    doubt = ReadingCode.DOUBTFUL_ENCODING.code
    # A doubt has a line only if it has found a word to quote.
    others = tuple(d for d in database.diagnostics if d.code != doubt or d.line)
    if others == database.diagnostics:
        return database
    from sphinx_bst.database.parser import leniently

    items = leniently(database.source, options.limits)
    is_ascii = all(item.type == "comment" or item.text.isascii() for item in items)
    return database._replace(diagnostics=others) if is_ascii else database


def _bibliographic_values(source: Source) -> Iterator[tuple[int, str]]:
    """Yield the values that a message may quote, with their lines. Other text may be private."""
    from sphinx_bst.core.links import without_private
    from sphinx_bst.database.parser import leniently

    for item in leniently(source, DEFAULT_LIMITS):
        if not (item.is_commented or item.text.isascii()):
            field = item.type
            for (name, piece), line in zip(item.pieces, item.piece_lines(), strict=True):
                if re.fullmatch(_QUOTABLE_FIELD, field := name.lower() or field):
                    yield line, without_private(piece)


def _is_evident(item: Item) -> bool:
    """Return whether `item` is certainly BibTeX, and no CSS rule or TeX macro with an ``@``."""
    begins_line = item.has_at and item.source.text[item.start - 1 : item.start] in ("", "\n")
    return bool(item.pieces) and (item.is_regular or begins_line)


def refuse_export(source: Source) -> None:
    """Raise an error if `source` is a reference manager's export in a format such as RIS."""
    if (error := _other_format(source, only_exports=True)) and "\\bibitem" not in source.text:
        raise BstError(error)


def _other_format(source: Source, *, only_exports: bool = False) -> Diagnostic | None:
    head = source.text[:_HEAD_SIZE]
    for name, (signature, advice) in _OTHER_FORMATS.items():
        # HTML looks like XML, and a list of references may be written in it.
        if only_exports and (advice != _EXPORT or name == "XML"):
            continue
        if match := re.search(signature, head):
            problem = f"this file is {name}, and not a BibTeX database; {advice}"
            line = head.count("\n", 0, match.end() - 1) + 1
            return DatabaseCode.NOT_A_DATABASE.diagnostic(problem, source.name, line)
    return None
