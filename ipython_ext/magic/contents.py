"""Detecting what a cell contains, and separating its entries from the text around them."""

import re
from collections.abc import Callable, Iterable
from enum import Enum

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.text import Source
from sphinx_bst.database.items import Item
from sphinx_bst.database.parser import parse, parse_in_prose
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.notebook.codes import NotebookCode, needing_extra
from sphinx_bst.style_tools.style_text import commands_in


class Content(Enum):
    """The kinds of cell. The values are those of ``--as``."""

    DATABASE = "bib"
    MARKDOWN = "markdown"
    STYLE = "bst"
    BBL = "bbl"


_FENCED_CODE = re.compile(r"^ {0,3}(```+|~~~+)[^`\n]*\n.*?^ {0,3}\1", re.MULTILINE | re.DOTALL)
_BBL = re.compile(
    r"\\(?:bibitem|harvarditem|refsection|datalist|sortlist|entry)\b"
    r"|\\begin\s*\{\w*bib(?:liography|list)\}|% \$ biblatex ",
    re.IGNORECASE,
)
#: The most that Markdown indents a line which is not code.
_INDENT = re.compile(" {0,3}")
_COMMENT_LINE = re.compile(r"^[ \t]*%.*", re.MULTILINE)
_MAY_CITE = re.compile(r"@|[Cc]ite|\\bibentry")
_LINE = re.compile(r"[^\n]+")
_WORD_OR_STRING = re.compile(r'"[^"\n]*"|[^\s{}]+')


def detect_content(text: str) -> Content | None:
    r"""Return what `text` is, or None if it is blank or a fragment of a style.

    Each kind may quote the others: a style writes ``\bibitem``, an entry's note has a ``\cite``,
    and Markdown shows an entry. So the first sign of a kind that begins a line decides.
    """
    source = Source("", _without_code(text))
    signs = [(item.start, Content.DATABASE) for item in parse_in_prose(source)]
    signs += [(match.start(), Content.BBL) for match in _BBL.finditer(source.text)]
    signs += [(start, Content.STYLE) for start in _style_commands(source.text)]
    signs.sort(key=lambda sign: sign[0])
    for start, content in signs:
        if _INDENT.fullmatch(text, text.rfind("\n", 0, start) + 1, start):
            return content
    if first_citation(text, lambda word: False) is not None:
        return Content.MARKDOWN
    if signs:
        return signs[0][1]
    if any(item.pieces and not item.is_commented for item in parse(source)):
        return Content.DATABASE
    return None if _is_fragment(text) else Content.MARKDOWN


def content_of(text: str) -> Content:
    """Return what `text` is.

    :raises BstError: If it is nothing that the magic knows.
    """
    if content := detect_content(text):
        return content
    kinds = "|".join(kind.value for kind in Content)
    problem = (
        "this cell has no database entry, text, style command or \\bibitem; "
        f"add --eval if it is a fragment of a style, or --as {kinds}"
    )
    raise BstError(NotebookCode.CELL_UNRECOGNISED.diagnostic(problem, subject="%%bst"))


def first_citation(text: str, is_key: Callable[[str], object]) -> int | None:
    """Return the line of the first citation outside ``%`` comments, or None."""
    text = _COMMENT_LINE.sub("", text)
    if not _MAY_CITE.search(text):
        return None
    with needing_extra():
        from sphinx_bst.notebook.markdown.syntax import scan

    scanned = scan(Source("", text), is_key)
    starts = [typed.start for typed in scanned.citations] + [u.start for u in scanned.unsupported]
    return text.count("\n", 0, min(starts)) + 1 if starts else None


def items_in(cell: Source) -> list[Item]:
    """Return the entries, @strings and @preambles that begin a line outside fenced code."""
    return parse_in_prose(cell._replace(text=_without_code(cell.text)))


def only(source: Source, items: Iterable[Item]) -> Source:
    """Return `source` with nothing but `items`. Every line keeps its number."""
    return _filtered(source, items, keep_items=True)


def without(source: Source, items: Iterable[Item]) -> Source:
    """Return `source` without `items`. Every line keeps its number."""
    return _filtered(source, items, keep_items=False)


def _filtered(source: Source, items: Iterable[Item], *, keep_items: bool) -> Source:
    spans = sorted((item.start, item.end) for item in items)
    cuts = [0, *(offset for span in spans for offset in span), len(source.text)]
    pieces = []
    for number in range(len(cuts) - 1):
        piece = source.text[cuts[number] : cuts[number + 1]]
        pieces.append(piece if number % 2 == keep_items else "\n" * piece.count("\n"))
    return Source(source.name, "".join(pieces))


def _without_code(text: str) -> str:
    """Return `text` with spaces in place of its fenced code."""
    return _FENCED_CODE.sub(lambda code: _LINE.sub(lambda line: " " * len(line[0]), code[0]), text)


def _style_commands(text: str) -> list[int]:
    """Return the offsets of the commands, if `text` is a style and not prose with such a word."""
    commands = commands_in(text)
    complete = [command for command in commands if command.is_complete]
    starts_as_style = complete and complete[0] is commands[0] and len(complete[0].groups) > 1
    is_style = starts_as_style or 2 * len(complete) >= len(commands)
    return [command.start for command in complete if command.groups] if is_style else []


def _is_fragment(text: str) -> bool:
    """Return whether at least half of the words are built-in functions and literals."""
    words = _WORD_OR_STRING.findall(_COMMENT_LINE.sub("", text))
    code = [w for w in words if w.lower() in BUILTINS or re.fullmatch(r'#-?\d+|".*"|\'\S+', w)]
    has_function = any(word.endswith("$") or word[0] == "#" for word in code)
    return not words or (has_function and 2 * len(code) >= len(words))
