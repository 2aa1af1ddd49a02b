"""A notebook file, whose cells can be changed without touching any other byte.

nbformat reads it. Writing with nbformat would sort, indent and respell the whole file, so the
changed cells are spliced into its text.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import nbformat

from sphinx_bst.diagnostics import BstError
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.edits import Edit, edited

_BYTE_ORDER_MARK = "\ufeff"
_FIRST_MINOR_WITH_IDS = 5
_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_FIRST_INDENT = re.compile(r"\{[ \t]*(\r\n?|\n)([ \t]*)")
_ESCAPED_LETTER = re.compile(r"(?<!\\)\\u(?!00[0-7])")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Cell(NamedTuple):
    #: In the file, from 0; None for a new Markdown cell.
    place: int | None
    is_markdown: bool
    source: str


class NotebookFile:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._text = _decoded(name, data)
        self._notebook = _parsed(name, self._text.removeprefix(_BYTE_ORDER_MARK))
        self.cells = [
            Cell(index, cell["cell_type"] == "markdown", cell.get("source", ""))
            for index, cell in enumerate(self._notebook["cells"])
        ]

    def with_cells(self, cells: Sequence[Cell]) -> bytes:
        """The file, with `cells` in place of its own."""
        if list(cells) == self.cells:
            return self._text.encode()
        start, _ = _member(self._text, self._text.index("{"), "cells")
        spans = list(_values(self._text, start))
        layout = _Layout.of(self._text)
        texts = [
            self._new_cell(cell, layout)
            if cell.place is None
            else self._old_cell(self._text[slice(*spans[cell.place])], cell, cell.place, layout)
            for cell in cells
        ]
        separator = self._text[spans[0][1] : spans[1][0]] if spans[1:] else "," + layout.margin(2)
        return edited(self._text, [Edit(spans[0][0], spans[-1][1], separator.join(texts))]).encode()

    def _old_cell(self, text: str, cell: Cell, index: int, layout: _Layout) -> str:
        if cell == self.cells[index]:
            return text
        start, end = _member(text, 0, "source")
        source = _lines(cell.source) if text[start] == "[" else cell.source
        return edited(text, [Edit(start, end, layout.dump(source, depth=3))])

    def _new_cell(self, cell: Cell, layout: _Layout) -> str:
        members: dict[str, object] = {"cell_type": "markdown"}
        if self._notebook.get("nbformat_minor", 0) >= _FIRST_MINOR_WITH_IDS:
            taken = [other.get("id") for other in self._notebook["cells"]]
            names = (f"references-{number}" for number in count(1))
            members["id"] = next(name for name in names if name not in taken)
        return layout.dump({**members, "metadata": {}, "source": _lines(cell.source)}, depth=2)


class _Layout(NamedTuple):
    """How a file's JSON is written. `newline` is empty where all of it is on one line."""

    newline: str
    indent: str
    only_ascii: bool

    @classmethod
    def of(cls, text: str) -> _Layout:
        first = _FIRST_INDENT.match(text, text.index("{"))
        only_ascii = text.removeprefix(_BYTE_ORDER_MARK).isascii() and bool(
            _ESCAPED_LETTER.search(text)
        )
        return cls(first[1], first[2], only_ascii) if first else cls("", "", only_ascii)

    def margin(self, depth: int) -> str:
        return self.newline + self.indent * depth

    def dump(self, value: object, depth: int) -> str:
        indent, separators = (self.indent, None) if self.newline else (None, (",", ":"))
        text = json.dumps(value, indent=indent, separators=separators, ensure_ascii=self.only_ascii)
        text = _SURROGATE.sub(lambda match: f"\\u{ord(match[0]):x}", text)
        return text.replace("\n", self.margin(depth))


def _lines(source: str) -> list[str]:
    return source.splitlines(keepends=True)


def _values(text: str, start: int) -> Iterator[tuple[int, int]]:
    """Where each item of the array at `start` lies; in an object, keys and values in turn."""
    decoder = json.JSONDecoder()
    end = start + 1
    while (gap := _BETWEEN_VALUES.match(text, end)) and text[gap.end()] not in "]}":
        _, end = decoder.raw_decode(text, gap.end())
        yield gap.end(), end


def _member(text: str, start: int, name: str) -> tuple[int, int]:
    """Where the value of `name` lies in the object at `start`."""
    spans = _values(text, start)
    members = {
        json.loads(text[slice(*key)]): value for key, value in zip(spans, spans, strict=True)
    }
    return members[name]


def _decoded(name: str, data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise _unreadable("a notebook must be UTF-8, and this is not", name, line) from None


def _parsed(name: str, text: str) -> nbformat.NotebookNode:
    try:
        notebook: nbformat.NotebookNode = nbformat.reader.reads(text)  # type: ignore[no-untyped-call]
    except Exception as error:  # JSON of the wrong shape makes nbformat raise errors of any kind
        if isinstance(cause := error.__cause__, json.JSONDecodeError):
            raise _unreadable(f"this is not JSON: {cause.msg}", name, cause.lineno) from None
        raise _unreadable("this is not a Jupyter notebook of format 4", name) from None
    if notebook.get("nbformat") != 4 or not isinstance(notebook.get("nbformat_minor", 0), int):
        problem = (
            "this is not a Jupyter notebook of format 4; Jupyter converts an older one on saving"
        )
        raise _unreadable(problem, name)
    for number, cell in enumerate(notebook["cells"], 1):
        # Later minor formats may bring kinds of cells that have no source.
        source = cell.get("source", None if cell.get("cell_type") == "markdown" else "")
        if "cell_type" not in cell or not isinstance(source, str):
            raise _unreadable(f"cell {number} has no cell_type or no source", name)
    return notebook


def _unreadable(problem: str, name: str, line: int | None = None) -> BstError:
    return BstError(NotebookCode.NOTEBOOK_UNREADABLE.diagnostic(problem, name, line))
