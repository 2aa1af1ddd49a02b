"""What is stored in a notebook's cells. The manual describes it, and old notebooks rely on it.

All of it stands in the Markdown itself, so that a cell can be copied to another notebook.
"""

import html
import re

from sphinx_bst.diagnostics import BstError
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.edits import Edit, edited
from sphinx_bst.notebook.markdown.scanning import line_at, search
from sphinx_bst.source import Source

FORMAT_VERSION = 1

_LIST_START = f"<!-- sphinx-bst {FORMAT_VERSION}: this list is rewritten on each run -->"
_LIST_END = "<!-- sphinx-bst end -->"

# The version comes first in both, so that any release can tell one that it does not know.
_STORED_CITATION = r'<span\ data-bst="(?P<version>[^"]*)"(?:\ data-typed="(?P<typed>[^"]*)")?[^>]*>'
_STORED_LIST = r"<!--\ sphinx-bst\ (?P<version>\d+):.*?-->"
_MARKER = r"<!--\s*(?i:bibliography)\s*-->"
_SPAN_TAG = re.compile(r"<(/?)span\b")
# Jupyter looks for formulas, code and table cells before it looks for tags.
_UNSAFE_IN_ATTRIBUTE = re.compile(r'["&<>$`|\r\n]|\\(?=\\|begin|end)')


def citation(typed: str, shown: str) -> str:
    """A citation that reads as `shown`, and remembers how it was typed."""
    kept = _UNSAFE_IN_ATTRIBUTE.sub(lambda match: f"&#{ord(match[0])};", typed)
    return f'<span data-bst="{FORMAT_VERSION}" data-typed="{kept}">{shown}</span>'


def reference_list(entries: str) -> str:
    return f"{_LIST_START}\n\n{entries.strip()}\n\n{_LIST_END}"


def as_typed(cell: Source) -> str:
    """The cell's text, with each stored citation back as it was typed."""
    edits: list[Edit] = []
    for opening, _, _ in search(cell.text, _STORED_CITATION):
        _require_known_version(opening, cell)
        if opening["typed"] is None:
            raise _damaged("this citation has lost its data-typed", opening, cell)
        end = _end_of_span(opening, cell)
        edits.append(Edit(opening.start(), end, html.unescape(opening["typed"])))
    return edited(cell.text, edits)


def find_lists(cell: Source) -> list[tuple[int, int]]:
    """Where each stored list starts and ends."""
    spans: list[tuple[int, int]] = []
    for opening, _, _ in search(cell.text, _STORED_LIST):
        _require_known_version(opening, cell)
        end = cell.text.find(_LIST_END, opening.end())
        if end < 0 or _LIST_START in cell.text[opening.end() : end]:
            raise _damaged(f"this list has lost its last line, {_LIST_END}", opening, cell)
        spans.append((opening.start(), end + len(_LIST_END)))
    return spans


def find_markers(text: str) -> list[int]:
    """For each ``<!-- bibliography -->``, the end of the line or paragraph that it stands in."""
    return [len(text[: hit.block_end].rstrip()) for hit in search(text, _MARKER)]


def _end_of_span(opening: re.Match[str], cell: Source) -> int:
    depth = 1
    for tag in _SPAN_TAG.finditer(cell.text, opening.end()):
        if cell.text.startswith("<span data-bst=", tag.start()):
            break
        depth += -1 if tag[1] else 1
        if depth == 0 and cell.text.startswith("</span>", tag.start()):
            return tag.start() + len("</span>")
    raise _damaged("this citation has lost its </span>", opening, cell)


def _require_known_version(opening: re.Match[str], cell: Source) -> None:
    if opening["version"] != str(FORMAT_VERSION):
        problem = (
            f"this is stored in format {opening['version']}, and this release knows only format "
            f"{FORMAT_VERSION}; upgrade sphinx-bst"
        )
        line = line_at(cell.text, opening.start())
        raise BstError(NotebookCode.NOTEBOOK_TOO_NEW.diagnostic(problem, cell.name, line))


def _damaged(problem: str, opening: re.Match[str], cell: Source) -> BstError:
    line = line_at(cell.text, opening.start())
    return BstError(NotebookCode.NOTEBOOK_DAMAGED.diagnostic(problem, cell.name, line))
