"""Showing errors and warnings. They are stored in the notebook, so they name no absolute path."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import filterfalse

from sphinx_bst.core.diagnostics import BstError, Diagnostic, to_show
from sphinx_bst.core.links import without_private
from sphinx_bst.core.outputs import relative_name, with_relative_names
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.formatting.writers import html
from sphinx_bst.style_tools.failures import Failure
from sphinx_bst.style_tools.style_text import Excerpt

from . import views
from .inputs import CELL

_MOST_SHOWN = 10
_PATH_ARGUMENT = r"""(?<=["'])(?:/|[A-Za-z]:)[^"']+|(?<=[\s=,])(?:/|[A-Za-z]:)[^\s,]+"""
# An amber bar looks like a warning in light and dark themes.
_WARNINGS = "border-left:3px solid #d9a21b;padding-left:0.8em;font-size:0.9em"


class CellError(BstError):
    """The error that fails a cell. IPython shows the faulty lines instead of a traceback."""

    def __init__(
        self,
        errors: Sequence[Diagnostic],
        sources: Iterable[Source],
        failures: Iterable[Failure] = (),
        consequence: str = "",
    ) -> None:
        """`consequence` is a last sentence, such as that nothing was saved."""
        super().__init__(with_relative_names(errors[0]))
        texts = {relative_name(source.name): source.text for source in sources}
        by_cause = {_cause(failure.diagnostic): failure for failure in failures}
        errors = to_show(errors, verbose=False)
        # IPython keeps the last exception, so it must not hold the text of a database.
        self._paragraphs = []
        for error in errors[:_MOST_SHOWN]:
            failure = by_cause.get(_cause(error))
            code = failure.code_lines() if failure else _excerpt(error, texts)
            self._paragraphs.append("\n".join([_for_notebook(error), *code]))
        if len(errors) > _MOST_SHOWN:
            self._paragraphs.append(f"and {len(errors) - _MOST_SHOWN} more")
        self._paragraphs += filter(None, [consequence])

    def _render_traceback_(self) -> list[str]:
        """Return what IPython shows. This is its documented hook for exceptions."""
        return self._paragraphs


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
    lines = [_for_notebook(diagnostic) for diagnostic in shown if diagnostic.severity != "error"]
    if not lines:
        return None
    if not verbose and len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN} more; --verbose shows all"]
    markup = "<br>\n".join(map(html.escape, lines))
    boxed = f'<div class="bst-warnings" style="{_WARNINGS}">{markup}</div>\n'
    return replace(views.verbatim("\n".join(lines)), html=boxed)


def with_magic_commands(text: str) -> str:
    """Return `text` with the magic in place of each shell command that it recommends."""
    return text.replace("sphinx-bst get ", "%bst --get ")


def _cause(diagnostic: Diagnostic) -> tuple[object, ...]:
    return diagnostic.code, diagnostic.location, diagnostic.subject, diagnostic.key


def _for_notebook(diagnostic: Diagnostic) -> str:
    return with_magic_commands(str(with_relative_names(diagnostic)))


def _excerpt(error: Diagnostic, texts: dict[str, str]) -> list[str]:
    """Return the line of `error`, or else the magic's first line, with carets under the cause."""
    file, number = (relative_name(error.file or ""), error.line) if error.line else (CELL, 1)
    # An unclosed construct may be reported after the last line.
    lines = texts.get(file, "").rstrip().split("\n", number)[:number]
    line = lines[-1]
    if (file, len(lines)) == (CELL, 1):
        line = re.sub(_PATH_ARGUMENT, lambda path: relative_name(path[0]), line)
    else:
        line = without_private(line)
    if not line.strip():
        return []
    # A file is the cause only if the error is not inside it. It may be typed with a tilde.
    name = None if error.line or not error.file else re.split(r"[/\\]", error.file)[-1]
    key = None if error.code == DatabaseCode.BIB_SYNTAX.code else error.key
    return Excerpt.of_line(file, len(lines), line).marking([error.subject, key, name]).with_caret()
