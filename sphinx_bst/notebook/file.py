"""A notebook file whose cells can be changed without changing any other byte.

nbformat reads the file. Writing with nbformat would sort, indent and escape all of it anew, so
the changed cells are spliced into the original text, in the JSON dialect that the file uses.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.text import Source
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.scanning import Edit, edited

if TYPE_CHECKING:
    import nbformat

#: The position of a cell that stands for all of a notebook in a Markdown file.
WHOLE_FILE = -1

_BYTE_ORDER_MARK = "\ufeff"
_FIRST_MINOR_WITH_IDS = 5
_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_FIRST_INDENT = re.compile(r"\{[ \t]*(\r\n?|\n)([ \t]*)")
_ESCAPED_LETTER = re.compile(r"(?<!\\)\\u(?!00[0-7])")
_SURROGATE = re.compile("[\ud800-\udfff]")
#: One character of a JSON string: a surrogate pair, another escape, or the character itself.
_CHARACTER = re.compile(r"(?i:\\ud[89ab]..\\ud[c-f]..)|\\u....|\\.|.", re.DOTALL)
_AFTER_NEWLINE = re.compile(r"(?<=\n)")

#: The ways in which programs split a cell's source into a list of strings. Jupyter's is first.
_SPLITTERS: list[Callable[[str], list[str]]] = [
    lambda source: source.splitlines(keepends=True),
    lambda source: list(filter(None, _AFTER_NEWLINE.split(source))),
    _AFTER_NEWLINE.split,
    lambda source: [source],
]


class NotebookCell(NamedTuple):
    """The parts of a cell that matter for citations."""

    #: The cell's index in the file, or None for a new Markdown cell.
    position: int | None
    is_markdown: bool
    source: str

    def as_source(self, file_name: str) -> Source:
        """Return the cell's text under the name that diagnostics use for it."""
        if self.position == WHOLE_FILE:
            return Source(file_name, self.source)
        return Source(f"{file_name}:cell {(self.position or 0) + 1}", self.source)


def cells_of(notebook: nbformat.NotebookNode) -> list[NotebookCell]:
    """Return the cells of a notebook that nbformat has read."""
    return [
        NotebookCell(index, cell["cell_type"] == "markdown", cell.get("source", ""))
        for index, cell in enumerate(notebook["cells"])
    ]


def id_for_new_cell(notebook: nbformat.NotebookNode) -> dict[str, str]:
    """Return the ``id`` member for the bibliography's cell. Older notebooks must not have one."""
    if notebook.get("nbformat_minor", 0) < _FIRST_MINOR_WITH_IDS:
        return {}
    taken = [cell.get("id") for cell in notebook["cells"]]
    names = (f"references-{number}" for number in count(1))
    return {"id": next(name for name in names if name not in taken)}


class NotebookFile:
    """The bytes of an ``.ipynb`` file, and the notebook that they hold.

    :raises BstError: If `data` is not a notebook of format 4.
    """

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.data = data
        self._text = _decode(name, data)
        self.notebook = _parse(name, self._text.removeprefix(_BYTE_ORDER_MARK))
        self.cells = cells_of(self.notebook)

    def with_cells(self, cells: Sequence[NotebookCell]) -> bytes:
        """Return the content of the file, with `cells` in place of its own."""
        if list(cells) == self.cells:
            return self.data
        start, _ = _member(self._text, self._text.index("{"), "cells")
        spans = list(_values(self._text, start))
        layout = _JsonLayout.of(self._text)
        texts = []
        for cell in cells:
            if cell.position is None:
                texts.append(self._new_cell(cell, layout))
                continue
            text = self._text[slice(*spans[cell.position])]
            is_unchanged = cell == self.cells[cell.position]
            texts.append(text if is_unchanged else _with_source(text, cell.source, layout))
        separator = self._text[spans[0][1] : spans[1][0]] if spans[1:] else "," + layout.margin(2)
        return edited(self._text, [Edit(spans[0][0], spans[-1][1], separator.join(texts))]).encode()

    def _new_cell(self, cell: NotebookCell, layout: _JsonLayout) -> str:
        members = {
            "cell_type": "markdown",
            **id_for_new_cell(self.notebook),
            "metadata": {},
            "source": cell.source.splitlines(keepends=True),
        }
        return layout.dump(members, depth=2)


class _JsonLayout(NamedTuple):
    """How a file's JSON is written. `newline` is empty if all of it is on one line."""

    newline: str
    indent: str
    only_ascii: bool

    @classmethod
    def of(cls, text: str) -> _JsonLayout:
        first = _FIRST_INDENT.match(text, text.index("{"))
        only_ascii = text.removeprefix(_BYTE_ORDER_MARK).isascii() and bool(
            _ESCAPED_LETTER.search(text)
        )
        return cls(first[1], first[2], only_ascii) if first else cls("", "", only_ascii)

    def margin(self, depth: int) -> str:
        return self.newline + self.indent * depth

    def dump(self, value: object, depth: int = 0) -> str:
        indent, separators = (self.indent, None) if self.newline else (None, (",", ":"))
        text = json.dumps(value, indent=indent, separators=separators, ensure_ascii=self.only_ascii)
        text = _SURROGATE.sub(lambda match: f"\\u{ord(match[0]):x}", text)
        return text.replace("\n", self.margin(depth))


def _with_source(cell: str, source: str, layout: _JsonLayout) -> str:
    """Return the JSON of `cell` with a new source, which is split and escaped as the old one is.

    Because both are kept, putting the old source back gives the old bytes.
    """
    start, end = _member(cell, 0, "source")
    is_list = cell[start] == "["
    spans = list(_values(cell, start)) if is_list else [(start, end)]
    old_strings = [cell[slice(*span)] for span in spans]
    spellings = {
        json.loads(f'"{spelling}"'): spelling
        for string in old_strings
        for spelling in set(_CHARACTER.findall(string[1:-1]))
    }
    spellings.update((new, layout.dump(new)[1:-1]) for new in set(source) - spellings.keys())

    pieces = [source]
    if is_list:
        old_pieces = list(map(json.loads, old_strings))
        fitting = (split for split in _SPLITTERS if split("".join(old_pieces)) == old_pieces)
        pieces = next(fitting, _SPLITTERS[0])(source)
    margin = cell[start + 1 : spans[0][0]] if is_list else ""
    separator = cell[spans[0][1] : spans[1][0]] if spans[1:] else f",{margin}"
    strings = ('"' + "".join(spellings[character] for character in piece) + '"' for piece in pieces)
    return edited(cell, [Edit(spans[0][0], spans[-1][1], separator.join(strings))])


def _values(text: str, start: int) -> Iterator[tuple[int, int]]:
    """Yield the span of each item of the array at `start`; for an object, of each key and value."""
    decoder = json.JSONDecoder()
    end = start + 1
    while (gap := _BETWEEN_VALUES.match(text, end)) and text[gap.end()] not in "]}":
        _, end = decoder.raw_decode(text, gap.end())
        yield gap.end(), end


def _member(text: str, start: int, name: str) -> tuple[int, int]:
    """Return the span of the value of `name` in the object at `start`."""
    spans = _values(text, start)
    members = {
        json.loads(text[slice(*key)]): value for key, value in zip(spans, spans, strict=True)
    }
    return members[name]


def _decode(name: str, data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise _unreadable("a notebook must be UTF-8, and this is not", name, line) from None


def _parse(name: str, text: str) -> nbformat.NotebookNode:
    import nbformat  # Sphinx uses this module for MyST documents too, where it may be missing

    try:
        notebook: nbformat.NotebookNode = nbformat.reader.reads(text)  # type: ignore[no-untyped-call]
    except Exception as error:  # JSON of the wrong shape makes nbformat raise errors of any kind
        if not isinstance(cause := error.__cause__, json.JSONDecodeError):
            raise _unreadable("this is not a Jupyter notebook of format 4", name) from None
        problem = f"this is not JSON: {cause.msg}"
        if "jupytext:" in text:
            problem = "this is a text notebook of jupytext; name the .ipynb file paired with it"
        raise _unreadable(problem, name, cause.lineno) from None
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
