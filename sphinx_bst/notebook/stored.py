"""The format in which resolved citations, the bibliography and their settings are stored.

Everything is in the cells' Markdown, so that a cell can be copied to another notebook. The manual
describes the format, and users' notebooks depend on it.

Each run rewrites the generated text, and the old text cannot be computed again, because the style
or the database may have changed. So a checksum shows whether the user has edited it. Checksums and
settings are optional: without a checksum, the text is searched for words that nothing explains.
"""

import html
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from zlib import crc32

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.text import Source
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.scanning import Edit, MarkdownSearch, edited, line_at
from sphinx_bst.tex.accents import with_plain_letters

FORMAT_VERSION = 1

_LIST_START = f"<!-- sphinx-bst {FORMAT_VERSION}: this list is rewritten on each run"
_LIST_END = "<!-- sphinx-bst end -->"

# The version comes first in both, so that every release can detect one that it does not know.
_STORED_CITATION = r"""
    <span\ data-bst="(?P<version>[^"]*)"(?:\ data-typed="(?P<typed>[^"]*)")?
    (?:\ data-sum="(?P<checksum>[^"]*)")?[^>]*>
"""
_STORED_LIST = r"<!--\ sphinx-bst\ (?P<version>\d+):[^<]*?(?:;\ sum\ (?P<checksum>\S+)\ )?-->"
_SETTINGS = re.compile(r"\r?\n<!-- sphinx-bst settings: (?P<json>.*?) -->", re.DOTALL)
_LIST_HEADER = re.compile(rf"{_LIST_START}.*?-->(?:{_SETTINGS.pattern})?", re.DOTALL)
_MARKER = r"<!--\s*(?i:bibliography)\s*-->"
_SPAN_TAG = re.compile(r"<(/?)span\b")
#: The first line of an entry: its anchor, perhaps a label, and its text.
_ENTRY = re.compile(r'<span id="(?P<anchor>cite-[^"]*)"></span>(?:\\\[.*?\\\] )?(?P<text>.*)')
# Jupyter looks for formulas, code and table cells before it looks for tags and comments.
_UNSAFE_IN_ATTRIBUTE = re.compile(r'["&<>$`|\r\n]|\\(?=\\|begin|end)')
_UNSAFE_IN_COMMENT = re.compile(r"[<>$`]|(?<=-)-")

_LINK = re.compile(r'<a href="#cite-.*?</a>')
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|&#?\w+;|\\[A-Za-z]+")
_WORD = re.compile(r"[^\W_]+")
_SMALL_NUMBER = re.compile(r"\d{1,3}")
#: What a citation puts between names.
_JOINING_WORDS = {"and", "et", "al", "others", "und", "u", "a", "y", "e", "en"}
_LONGEST_QUOTATION = 60


class StoredCitation(NamedTuple):
    """A citation that a run wrote into `cell`, at the offset `start`."""

    cell: Source
    start: int
    typed: str
    shown: str
    checksum: str | None


class StoredList(NamedTuple):
    """A bibliography that a run wrote into `cell`. Its entries are from `start` to `end`."""

    cell: Source
    start: int
    end: int
    checksum: str | None

    @property
    def text(self) -> str:
        return self.cell.text[self.start : self.end]


class TypedCell(NamedTuple):
    """A Markdown cell as it was typed: its citations are unresolved, and its lists removed."""

    source: Source
    #: The offsets in `source` at which stored bibliographies stood.
    list_offsets: list[int]
    citations: list[StoredCitation]
    lists: list[StoredList]


def citation(typed: str, shown: str) -> str:
    """Return a stored citation that displays `shown` and records how it was `typed`."""
    escaped = _UNSAFE_IN_ATTRIBUTE.sub(lambda match: f"&#{ord(match[0])};", typed)
    attributes = f'data-typed="{escaped}" data-sum="{_checksum(shown)}"'
    return f'<span data-bst="{FORMAT_VERSION}" {attributes}>{shown}</span>'


def bibliography(entries: str, settings: Mapping[str, object]) -> str:
    """Return a stored bibliography, with the settings that it was formatted with."""
    text = json.dumps(settings, ensure_ascii=False, sort_keys=True)
    text = _UNSAFE_IN_COMMENT.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return (
        f"{_LIST_START}; sum {_list_checksum(entries)} -->\n"
        f"<!-- sphinx-bst settings: {text} -->\n\n{entries.strip()}\n\n{_LIST_END}"
    )


def as_shown(text: str) -> str:
    """Return a cell's text without the checksum and the settings of its bibliography."""
    return _LIST_HEADER.sub("", text)


def entries_in(text: str) -> dict[str, str]:
    """Return the first paragraph of each entry in a bibliography's Markdown, by its anchor."""
    return {entry["anchor"]: entry["text"].strip() for entry in _ENTRY.finditer(text)}


def read_settings(cell: Source) -> tuple[dict[str, object], int] | None:
    """Return the settings that are stored in a cell and their line, or None."""
    for opening, closing in _find_lists(cell):
        if comment := _SETTINGS.search(cell.text, opening.end(), closing):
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
    edits, citations, lists = [], [], []
    for opening, closing in _find_citations(cell):
        typed, shown = html.unescape(opening["typed"]), cell.text[opening.end() : closing]
        edits.append(Edit(opening.start(), closing + len("</span>"), typed))
        citations.append(StoredCitation(cell, opening.start(), typed, shown, opening["checksum"]))

    with_lists = Source(cell.name, edited(cell.text, edits))
    text, offsets, position = "", [], 0
    for opening, closing in _find_lists(with_lists):
        text += with_lists.text[position : opening.start()].rstrip()
        offsets.append(len(text))
        position = closing + len(_LIST_END)
        start = (_SETTINGS.match(with_lists.text, opening.end()) or opening).end()
        lists.append(StoredList(with_lists, start, closing, opening["checksum"]))
    source = Source(cell.name, text + with_lists.text[position:])
    return TypedCell(source, offsets, citations, lists)


def find_edits(
    citations: Sequence[StoredCitation], lists: Sequence[StoredList], new_list: str
) -> Iterator[Diagnostic]:
    """Yield an error for each citation and bibliography whose generated text the user has edited.

    :param new_list: The Markdown of the bibliography as it would be written now, if that is known.
    """
    listed = _words(" ".join([new_list, *(old.text for old in lists)]))
    listed = {word for word in listed if not _SMALL_NUMBER.fullmatch(word)}
    for old in citations:
        if old.checksum:
            is_edited = _checksum(old.shown) != old.checksum
        else:
            explained = _words(with_plain_letters(old.typed)) | _words(old.typed) | _JOINING_WORDS
            is_edited = bool(_words(_LINK.sub(" ", old.shown)) - explained - listed)
        if is_edited:
            problem = (
                f"the citation {_quoted(old.typed)} was edited to {_quoted(old.shown)}; to change "
                "it, type the citation in place of its whole <span>, and put other words outside"
            )
            yield _edited(problem, old.cell, old.start)
    for stored in lists:
        if stored.checksum == _list_checksum(stored.text):
            continue
        added = next(_added_to_list(stored.text, new_list), "")
        if added or stored.checksum:
            problem = (
                f"the bibliography was edited{added and f' at {_quoted(added)}'}; make the change "
                f"in the database, or move your text below {_LIST_END}"
            )
            yield _edited(problem, stored.cell, stored.start + max(0, stored.text.find(added)))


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


def _checksum(text: str) -> str:
    return f"{len(text)}-{crc32(text.encode(errors='replace')):08x}"


def _list_checksum(entries: str) -> str:
    """Editors and version control change line ends and trailing spaces, so those do not count."""
    return _checksum(" ".join(entries.split()))


def _words(text: str) -> set[str]:
    return set(_WORD.findall(_MARKUP.sub(" ", text).casefold()))


def _added_to_list(old: str, new: str) -> Iterator[str]:
    """Yield the lines of a stored list that are no entries, and the words after an entry's end."""
    old, new = (text.replace("<!-- -->", "") for text in (old, new))  # they only set off formulas
    new_lines, new_entries = {line.strip() for line in new.splitlines()}, entries_in(new)
    anchors = set()
    for line in filter(None, map(str.strip, old.splitlines())):
        entry = _ENTRY.match(line)
        if entry is None or entry["anchor"] in anchors:  # a copy of a line may have a new text
            yield from {line} - new_lines
            continue
        anchors.add(entry["anchor"])
        text = new_entries.get(entry["anchor"])
        # A link may have been printed by another style.
        if text and entry["text"].startswith(text) and "](" not in entry["text"][len(text) :]:
            yield from filter(None, [entry["text"][len(text) :].strip()])


def _quoted(markdown: str) -> str:
    text = " ".join(re.sub(r"</?(?:a|span)\b[^<>]*>|\\(?=[\[\]])", "", markdown).split())
    return f"'{text[:_LONGEST_QUOTATION]}{'…' * (len(text) > _LONGEST_QUOTATION)}'"


def _edited(problem: str, cell: Source, offset: int) -> Diagnostic:
    line = line_at(cell.text, offset)
    return NotebookCode.GENERATED_TEXT_EDITED.diagnostic(problem, cell.name, line)


def _find_citations(cell: Source) -> Iterator[tuple[re.Match[str], int]]:
    """Yield the opening tag of each stored citation, and the offset of its closing tag."""
    search = MarkdownSearch(cell.text, _STORED_CITATION)
    for opening, _ in search:
        _require_known_version(opening, cell)
        if opening["typed"] is None:
            raise _damaged("this citation has lost its data-typed", cell, opening.start())
        search.position = _closing_tag(opening, cell)
        yield opening, search.position


def _find_lists(cell: Source) -> Iterator[tuple[re.Match[str], int]]:
    """Yield the first comment of each stored bibliography, and the offset of its last."""
    for opening, _ in MarkdownSearch(cell.text, _STORED_LIST):
        _require_known_version(opening, cell)
        end = cell.text.find(_LIST_END, opening.end())
        if end < 0 or _LIST_START in cell.text[opening.end() : end]:
            problem = f"this bibliography has lost its last line, {_LIST_END}"
            raise _damaged(problem, cell, opening.start())
        yield opening, end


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
