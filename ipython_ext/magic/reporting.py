"""Showing errors and warnings in a notebook."""

import re
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse
from unicodedata import combining, east_asian_width

from sphinx_bst.core.characters import printable
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.source import Source
from sphinx_bst.core.summary import to_show
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.formatting.writers import html

from . import views
from .invocation import CELL

_MOST_SHOWN = 10
_CHARACTERS_AROUND_CARET = 60
#: The subject of a message: a quotation, a flag, a TeX command, or the built-in at its start.
_NAMED = re.compile(
    r"(?<!\w)'(.+?)'(?!\w)|((?<!\S)--?[a-z][\w-]*|\\[A-Za-z@]+|^(?:\S+\$|[-+*<>=]|:=)(?= ))"
)
# An amber bar looks like a warning in light and dark themes.
_WARNINGS = "border-left:3px solid #d9a21b;padding-left:0.8em;font-size:0.9em"


class CellError(BstError):
    """The error that fails a cell. IPython shows the faulty lines instead of a traceback."""

    def __init__(self, errors: Sequence[Diagnostic], sources: Iterable[Source]) -> None:
        super().__init__(errors[0])
        self._errors = list(_each_cause_once(errors))
        self._texts = {source.name: source.text for source in sources}

    def _render_traceback_(self) -> list[str]:
        shown = [
            "\n".join([_for_notebook(error), *self._excerpt(error)])
            for error in self._errors[:_MOST_SHOWN]
        ]
        left_out = len(self._errors) - len(shown)
        return [*shown, f"and {left_out} more"] if left_out else shown

    def _excerpt(self, error: Diagnostic) -> Iterator[str]:
        """Yield the line of `error`, or else the magic's first line, with a marker under it."""
        file, number = (error.file, error.line) if error.line else (CELL, 1)
        lines = self._texts.get(file or "", "").rstrip().split("\n")
        # An unclosed construct may be reported after the last line.
        number = min(number, len(lines))
        line = printable(lines[number - 1].expandtabs().rstrip())
        if not line:
            return
        start, end = _span_at_fault(error, line)
        end = min(end, start + _CHARACTERS_AROUND_CARET)
        before, after = line[:start], line[end:]
        if len(before) > _CHARACTERS_AROUND_CARET:
            before = "…" + before[-_CHARACTERS_AROUND_CARET:]
        if len(after) > _CHARACTERS_AROUND_CARET:
            after = after[:_CHARACTERS_AROUND_CARET] + "…"
        yield f"{number:>5} | {before}{line[start:end]}{after}"
        yield f"{'':>5} | {' ' * _width(before)}{'^' * _width(line[start:end])}"


def warnings(
    diagnostics: Sequence[Diagnostic], typed_styles: Container[str | None], *, verbose: bool
) -> views.View | None:
    """Return the view of the warnings, and of what ``top$`` prints in one of `typed_styles`.

    The output of ``top$`` in other styles is hidden, because published styles print banners.
    """

    def is_printed(diagnostic: Diagnostic) -> bool:
        return diagnostic.code == EngineCode.STYLE_MESSAGE.code and diagnostic.file in typed_styles

    others = to_show(filterfalse(is_printed, diagnostics), verbose=verbose)
    shown = [*filter(is_printed, diagnostics), *others]
    lines = [str(diagnostic) for diagnostic in shown if diagnostic.severity != "error"]
    if not lines:
        return None
    if not verbose and len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN} more; --verbose shows all"]
    markup = "<br>\n".join(map(html.escape, lines))
    boxed = f'<div class="bst-warnings" style="{_WARNINGS}">{markup}</div>\n'
    return replace(views.verbatim("\n".join(lines)), html=boxed)


def _for_notebook(error: Diagnostic) -> str:
    """Return the message, with the magic in place of the shell command that it recommends."""
    return str(error).replace("`sphinx-bst get ", "`%bst --get ")


def _each_cause_once(errors: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """Merge the errors that one line of a style makes for several entries."""
    by_cause: dict[Hashable, list[Diagnostic]] = {}
    for error in dict.fromkeys(errors):
        is_in_style = error.code == EngineCode.BST_ERROR.code
        cause = (error.file, error.line, error.message.split()[0]) if is_in_style else error
        by_cause.setdefault(cause, []).append(error)
    for first, *others in by_cause.values():
        count = len({error.key for error in others} - {first.key, None})
        note = f" (and for {count} more {'entry' if count == 1 else 'entries'})" if count else ""
        yield first._replace(message=first.message + note)


def _span_at_fault(error: Diagnostic, line: str) -> tuple[int, int]:
    """Return the span in `line` of the first thing that the message names, or of all its text."""
    _, _, subject = error.message.rpartition("but found ")
    named = [match[1] or match[2] for match in _NAMED.finditer(subject)]
    for word in filter(None, [*named, None if error.line else error.file]):
        whole_word = (
            rf"(?<![\w.]){re.escape(word)}(?![\w$])" if word[0].isalnum() else re.escape(word)
        )
        if match := re.search(whole_word, line, re.IGNORECASE):
            return match.span()
    return len(line) - len(line.lstrip()), len(line)


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
