"""What keeps a result harmless: it replaces no other file, and names no private directory."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum
from os import PathLike
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.files import FileCode

#: Enough for the licence at the top of a style, or the comments above a paper's class.
_BYTES_EXAMINED = 1 << 16
_COMMENTS = r"(?:\s|%.*\n)*"


class FileKind(Enum):
    """What a file contains. Its start decides, in this order, and otherwise its suffix does."""

    NOTEBOOK = "a notebook", (), r'\s*\{\s*"(?:cells|metadata|nbformat)\w*"'
    JSON = "a bibliography in JSON", (".json",), r'\s*\{\s*"entries"'
    HTML = "HTML", (".html", ".htm"), r'\s*<(?i:!doctype html|html|\w+ class="bst-)'
    PAPER = "a LaTeX document", (), r"(?:.*\n)*?[ \t]*\\(?:documentclass|begin\{document\})"
    DATABASE = "a database", (".bib",), _COMMENTS + r"@\w+\s*[{(]"
    STYLE = "a style", (".bst",), _COMMENTS + r"(?i:entry|function|integers|strings|macro)\s*\{"
    LATEX = "a bibliography in LaTeX", (".tex",), r".*% written by sphinx-bst"
    BBL = "a .bbl file", (".bbl",), r"(?:.*\n)*?[ \t]*\\(?:begin\{thebibliography\}|bibitem)"
    MARKDOWN = "Markdown", (".md", ".markdown"), None
    TEXT = "plain text", (".txt",), None

    def __init__(self, description: str, suffixes: tuple[str, ...], start: str | None) -> None:
        self.description = description
        self.suffixes = suffixes
        self.start = start


#: Their content has no mark, so a file without a suffix can be any of them.
_UNMARKED = (FileKind.BBL, FileKind.MARKDOWN, FileKind.TEXT)
#: Suffixes that only say that some program wrote the file.
_NEUTRAL_SUFFIXES = ("", ".out", ".inc")
#: Files that have no suffix, and are no result all the same.
_PROJECT_FILE = r"(?i)\..*|.*(?:make|docker|snake|just)file|readme|licen[cs]e|copying|changelog"


def check_output(
    target: str | PathLike[str] | None, kind: FileKind, inputs: Iterable[str | None] = ()
) -> None:
    """Check that a result of `kind` may be written to `target`. None and ``-`` are no file.

    :raises BstError: If `target` is one of `inputs`, or exists and contains something else.
    """
    if target is None or target == "-":
        return
    if is_among(target, inputs):
        problem = "this is an input; write the result to another file"
    elif other := _other_content(Path(target), kind):
        problem = f"this file is {other}, so it is not replaced by {kind.description}"
        problem += "; name another file, or delete this one first"
    else:
        return
    raise BstError(FileCode.OUTPUT_REFUSED.diagnostic(problem, str(target)))


def is_among(path: str | PathLike[str] | None, inputs: Iterable[str | None]) -> bool:
    """Return whether `path` is the same file as one of `inputs`, even under another name."""
    for other in inputs:
        with suppress(OSError, ValueError):
            if path and other and Path(path).is_file() and Path(path).samefile(other):
                return True
    return False


def _other_content(path: Path, wanted: FileKind) -> str | None:
    """Return what `path` contains, if it is a file with content that is not of the wanted kind."""
    try:
        # /dev/stdout leads to the file that the shell appends to, which is not replaced.
        if not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd")):
            return None
        with path.open("rb") as file:
            start = file.read(_BYTES_EXAMINED).decode("utf-8-sig", "replace")
    except (OSError, ValueError):
        return None  # writing it will fail, with the cause
    if not start.strip():
        return None
    suffix = path.resolve().suffix.lower()
    kind = next((kind for kind in FileKind if kind.start and re.match(kind.start, start)), None)
    is_program = "\0" in start or start.startswith("#!")
    is_neutral = suffix in _NEUTRAL_SUFFIXES and not re.fullmatch(_PROJECT_FILE, path.name)
    if kind is None and is_neutral and wanted in _UNMARKED and not is_program:
        return None
    # Other JSON or LaTeX is somebody's work, such as an export from Zotero or a chapter.
    if kind is None and suffix not in (".json", ".tex"):
        kind = next((kind for kind in FileKind if suffix in kind.suffixes), None)
    if kind is wanted or (kind, wanted) == (FileKind.TEXT, FileKind.MARKDOWN):
        return None
    return kind.description if kind else "of another kind"


def relative_name(path: str) -> str:
    """Return a file's name for output that is stored or shared, without the user's directories.

    It is relative to the working directory. If such a path would name those directories, it starts
    with ``~``, or is only the file's own name.
    """
    file, here, home = Path(path), Path.cwd(), Path(os.path.expanduser("~"))  # noqa: PTH111
    if not file.is_absolute():
        return path
    if file.is_relative_to(home) and not here.is_relative_to(home) and home != home.parent:
        return ("~" / file.relative_to(home)).as_posix()
    # A way through the root directory, or through /home, would spell out the absolute path.
    shared = (d for d in (here, *here.parents) if file.is_relative_to(d) and d not in home.parents)
    return Path(os.path.relpath(file)).as_posix() if next(shared, None) else file.name


def with_relative_names(diagnostic: Diagnostic) -> Diagnostic:
    """Return `diagnostic` with `relative_name` applied to its file, and to files in its text."""

    def renamed(text: str) -> str:
        for directory, short in ((Path.cwd(), ""), (os.path.expanduser("~"), f"~{os.sep}")):  # noqa: PTH111
            if Path(directory).name:
                start = rf"(?<![\w./~-]){re.escape(str(directory))}"
                text = re.sub(start + re.escape(os.sep), short.replace("\\", r"\\"), text)
                text = re.sub(rf"{start}(?![^\s,;')])", short[:1] or "./", text)
        return text

    file, message, subject = diagnostic.file, diagnostic.message, diagnostic.subject
    if file:
        message = message.replace(file, relative_name(file))
        subject = subject and subject.replace(file, relative_name(file))
    return diagnostic._replace(
        file=file and relative_name(file),
        message=renamed(message),
        subject=subject and renamed(subject),
    )
