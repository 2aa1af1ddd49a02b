"""The format in which resolved citations, the bibliography and the settings are stored.

Everything is in the cells' Markdown, so that a cell can be copied to another notebook. The manual
describes the format, and users' notebooks depend on it. Checksums and settings were added to
format 1 later: they are optional, and older releases ignore them.
"""

import html
import json
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from zlib import crc32

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.source import Source
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.scanning import Edit, MarkdownSearch, edited, line_at
from sphinx_bst.tex.accents import with_plain_letters

FORMAT_VERSION = 1

_LIST_START = f"<!-- sphinx-bst {FORMAT_VERSION}: this list is rewritten on each run -->"
_LIST_END = "<!-- sphinx-bst end -->"

# The version comes first in both, so that every release can detect one that it does not know.
_STORED_CITATION = r"""
    <span\ data-bst="(?P<version>[^"]*)"(?:\ data-typed="(?P<typed>[^"]*)")?
    (?:\ data-sum="(?P<checksum>[^"]*)")?[^>]*>
"""
_STORED_LIST = r"<!--\ sphinx-bst\ (?P<version>\d+):.*?-->"
_SETTINGS = re.compile(r"\r?\n<!-- sphinx-bst settings: (?P<json>.*?) -->", re.DOTALL)
_SUM = re.compile(r'(<span data-bst="[^"]*" data-typed="[^"]*") data-sum="[^"]*"')
_TIE = re.compile('(<span data-bst="[^"]*" data-typed=")~([^"]*">)\N{NO-BREAK SPACE}?')
_MARKER = r"<!--\s*(?i:bibliography)\s*-->"
_SPAN_TAG = re.compile(r"<(/?)span\b")
# Jupyter looks for formulas, code and table cells before it looks for tags and comments.
_UNSAFE_IN_ATTRIBUTE = re.compile(r'["&<>$`|\r\n]|\\(?=\\|begin|end)')
_UNSAFE_IN_COMMENT = re.compile(r"[<>$`]|(?<=-)-")


class TypedCell(NamedTuple):
    """A Markdown cell as it was typed: its citations are unresolved, and its lists removed."""

    source: Source
    #: The offsets in `source` at which stored bibliographies stood.
    list_offsets: list[int]
    #: The typed form of each citation that was stored.
    stored_citations: list[str]
    diagnostics: list[Diagnostic]


def citation(typed: str, shown: str) -> str:
    """Return a stored citation that displays `shown` and records how it was `typed`."""
    escaped = _UNSAFE_IN_ATTRIBUTE.sub(lambda match: f"&#{ord(match[0])};", typed)
    attributes = f'data-typed="{escaped}" data-sum="{checksum(shown)}"'
    return f'<span data-bst="{FORMAT_VERSION}" {attributes}>{shown}</span>'


def bibliography(entries: str, settings: Mapping[str, object]) -> str:
    """Return a stored bibliography, with the settings that it was formatted with."""
    text = json.dumps(settings, ensure_ascii=False, sort_keys=True)
    text = _UNSAFE_IN_COMMENT.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return (
        f"{_LIST_START}\n<!-- sphinx-bst settings: {text} -->\n\n{entries.strip()}\n\n{_LIST_END}"
    )


def without_bookkeeping(text: str) -> str:
    r"""Return a cell's text as release 0.1 stored it, for comparing the two.

    That release wrote no checksums and settings, and left the tie of ``~\cite`` before the span.
    """
    return _TIE.sub(r"~\1\2", _SETTINGS.sub("", _SUM.sub(r"\1", text)))


def read_settings(cell: Source) -> tuple[dict[str, object], int] | None:
    """Return the settings that are stored in a cell and their line, or None."""
    for start, end in _find_lists(cell):
        if comment := _SETTINGS.search(cell.text, start, end):
            try:
                settings = json.loads(comment["json"])
            except (ValueError, RecursionError):
                settings = None
            if not isinstance(settings, dict):
                raise _damaged("these settings are not a JSON object", cell, comment.start("json"))
            return settings, line_at(cell.text, comment.start("json"))
    return None


def as_typed(cell: Source) -> TypedCell:
    """Undo all that was stored in a cell.

    :raises BstError: If the stored text is damaged, or has a newer format.
    """
    edits, citations, diagnostics = [], [], []
    for opening, closing in _find_citations(cell):
        typed = html.unescape(opening["typed"])
        content = cell.text[opening.end() : closing]
        before, after = added_text(content, opening["checksum"], typed)
        edits.append(Edit(opening.start(), closing + len("</span>"), before + typed + after))
        citations.append(typed)
        if words := f"{before.strip()} {after.strip()}".strip():
            message = f"'{words}' was typed inside the citation {typed}, and is now next to it"
            line = line_at(cell.text, opening.start())
            diagnostics.append(NotebookCode.WORDS_IN_CITATION.diagnostic(message, cell.name, line))

    with_lists = edited(cell.text, edits)
    text, offsets, position = "", [], 0
    for start, end in _find_lists(Source(cell.name, with_lists)):
        text += with_lists[position:start].rstrip()
        offsets.append(len(text))
        position = end
    source = Source(cell.name, text + with_lists[position:])
    return TypedCell(source, offsets, citations, diagnostics)


def find_markers(text: str) -> list[int]:
    """Return the end of the block around each ``<!-- bibliography -->``."""
    return [len(text[: block.end].rstrip()) for _, block in MarkdownSearch(text, _MARKER)]


def insertion(offset: int, text: str, block: str) -> Edit:
    """Return the edit that inserts `block` at `offset`, as a Markdown block of its own.

    What follows stays exactly as it is, so that `as_typed` can undo the edit.
    """
    rest_of_line = text[offset:].partition("\n")[0]
    before, after = "\n\n" if offset else "", "\n\n" if rest_of_line.strip() else ""
    return Edit(offset, offset, before + block + after)


def _find_citations(cell: Source) -> Iterator[tuple[re.Match[str], int]]:
    """Yield the opening tag of each stored citation, and the offset of its closing tag."""
    search = MarkdownSearch(cell.text, _STORED_CITATION)
    for opening, _ in search:
        _require_known_version(opening, cell)
        if opening["typed"] is None:
            raise _damaged("this citation has lost its data-typed", cell, opening.start())
        search.position = _closing_tag(opening, cell)
        yield opening, search.position


def _find_lists(cell: Source) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each stored bibliography."""
    for opening, _ in MarkdownSearch(cell.text, _STORED_LIST):
        _require_known_version(opening, cell)
        end = cell.text.find(_LIST_END, opening.end())
        if end < 0 or _LIST_START in cell.text[opening.end() : end]:
            problem = f"this bibliography has lost its last line, {_LIST_END}"
            raise _damaged(problem, cell, opening.start())
        yield opening.start(), end + len(_LIST_END)


def _closing_tag(opening: re.Match[str], cell: Source) -> int:
    depth = 1
    for tag in _SPAN_TAG.finditer(cell.text, opening.end()):
        if cell.text.startswith("<span data-bst=", tag.start()):
            break
        depth += -1 if tag[1] else 1
        if depth == 0 and cell.text.startswith("</span>", tag.start()):
            return tag.start()
    raise _damaged("this citation has lost its </span>", cell, opening.start())


def _require_known_version(opening: re.Match[str], cell: Source) -> None:
    if opening["version"] != str(FORMAT_VERSION):
        problem = (
            f"this is stored in format {opening['version']}, and this release knows only format "
            f"{FORMAT_VERSION}; upgrade sphinx-bst"
        )
        line = line_at(cell.text, opening.start())
        raise BstError(NotebookCode.NOTEBOOK_TOO_NEW.diagnostic(problem, cell.name, line))


def _damaged(problem: str, cell: Source, offset: int) -> BstError:
    line = line_at(cell.text, offset)
    return BstError(NotebookCode.NOTEBOOK_DAMAGED.diagnostic(problem, cell.name, line))


_CHECKSUM = re.compile(r"(?P<length>[0-9]{1,9})-[0-9a-f]{8}")
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
#: Trying each position takes quadratic time, so a longer text counts as edited.
_LONGEST_SEARCHED = 10_000

_MARKUP = re.compile(rf"{_TAG.pattern}|&#?\w+;|\\[A-Za-z]+")
_WORD = re.compile(r"[^\W_]+")
#: What closes a citation after its last link: perhaps a note, and then a bracket.
_CLOSING = re.compile(r"(?:[^\[\]()]|\([^()]*\))*?(?:\\?\]|\))(?:</sup>)?")
_OPENING_BRACKET = re.compile(r"\\?\[|\(")
_NAMES_NO_AUTHOR_FIRST = re.compile(r"\[|\\citep\b|\\(?:paren|auto)cite|<cite ")


def checksum(shown: str) -> str:
    """Return the checksum of the generated text of a citation."""
    return f"{len(shown)}-{crc32(shown.encode(errors='replace')):08x}"


def added_text(content: str, expected: str | None, typed: str) -> tuple[str, str]:
    """Return the user's text in the `content` of a span: what goes before it, and what after.

    :param expected: The stored checksum. Notebooks from release 0.1 have none.
    :param typed: The citation as it was typed.
    """
    parts = _CHECKSUM.fullmatch(expected or "")
    if parts is None:
        before, after = _outside_brackets(content, typed)
    else:
        before, after = _by_checksum(content, parts[0], int(parts["length"]))
    # A word must not become part of a bare @key, or make it look like an e-mail address.
    return before + " " * before[-1:].isalnum(), " " * after[:1].isalnum() + after


def _by_checksum(content: str, expected: str, length: int) -> tuple[str, str]:
    added = len(content) - length
    if checksum(content) == expected:
        return "", ""
    if added > 0 and len(content) <= _LONGEST_SEARCHED:
        for start in range(added + 1):  # at either end, or at both
            if checksum(content[start : start + length]) == expected:
                return content[:start], content[start + length :]
        for start in range(1, length):  # at one place in the middle
            if checksum(content[:start] + content[start + added :]) == expected:
                return "", content[start : start + added]
    # The generated text itself was edited, so all of it may be the user's.
    text = _TAG.sub("", content).strip()
    return "", text and f" {text}"


def _outside_brackets(content: str, typed: str) -> tuple[str, str]:
    """Without a checksum, take the text outside the citation's brackets to be the user's."""
    head, link, _ = content.partition('<a href="#cite-')
    if not link:  # \nocite shows nothing
        return "", content
    tail = content.rpartition("</a>")[2]
    closing = _CLOSING.match(tail)
    after = tail[closing.end() :] if closing else tail
    brackets = list(_OPENING_BRACKET.finditer(head))
    before = ""
    if brackets and _NAMES_NO_AUTHOR_FIRST.match(typed):
        before = head[: brackets[0].start()]
    # Without brackets around them, the citation's own notes are at its ends.
    own_words = _words(with_plain_letters(typed))
    return before if _words(before) - own_words else "", after if _words(after) - own_words else ""


def _words(text: str) -> set[str]:
    return set(_WORD.findall(_MARKUP.sub(" ", text)))
