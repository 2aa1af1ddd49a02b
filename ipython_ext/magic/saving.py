"""``--save``: writing a cell's style to a file, or merging its entries into one."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path, PurePath

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode, write_atomically
from sphinx_bst.core.outputs import FileKind, check_output, relative_name
from sphinx_bst.core.reading import ReadingCode, exact_text, read_bytes
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.files import read_database
from sphinx_bst.database.index import index_of
from sphinx_bst.database.merging import Merged, MergeError, merge
from sphinx_bst.style_tools.deriving import derive

from .contents import Content
from .inputs import CELL, CellInputs
from .session import Session

#: Entries are not merged into a file that has one of these problems.
_UNMERGEABLE = (ReadingCode.MERGE_CONFLICT.code, DatabaseCode.NOT_A_DATABASE.code)
_MOST_NAMED = 8


def check_target(arguments: Namespace, inputs: CellInputs, session: Session) -> None:
    """Refuse a target that is an input, a file of another kind, or the original of the style."""
    target, options = arguments.save, inputs.options
    if inputs.content is Content.DATABASE:
        # A database may be read and saved to, because a merge keeps all that it has.
        others = [file for file in options.input_files if not file.lower().endswith(".bib")]
        check_output(target, FileKind.DATABASE, others)
        kind, suffix = "entries", ".bst"
    else:
        styles = [style.input.source.name for style in inputs.styles.values()]
        original = inputs.styles[CELL].original
        styles += [original.input.source.name] if original else []
        files = [*options.input_files, *session.default_databases, *styles]
        check_output(target, FileKind.STYLE, files)
        if original and PurePath(target).name.lower() == PurePath(styles[-1]).name.lower():
            raise _refused(
                "a changed style needs a name of its own, or it hides the original", target
            )
        kind, suffix = "a style", ".bib"
    if PurePath(target).suffix.lower() == suffix:
        raise _refused(f"this cell has {kind}, which cannot be saved in a {suffix} file", target)


def save(target: str, inputs: CellInputs, session: Session) -> str:
    """Save the cell, and return a sentence that says what was saved."""
    if inputs.content is Content.DATABASE:
        return _save_entries(target, inputs, session)
    verb = "Replaced" if Path(target).exists() else "Saved"
    write_atomically(Path(target), _style_bytes(target, inputs))
    return f"{verb} the style in {relative_name(target)}."


def _style_bytes(target: str, inputs: CellInputs) -> bytes:
    original = inputs.styles[CELL].original
    if original is None:
        return inputs.body.source.text.removeprefix("\n").encode()
    source, codec = original.input.source, "utf-8"
    if Path(source.name).is_file():  # Its line ends and its encoding are kept too.
        text, codec = exact_text(read_bytes(source.name, inputs.options.limits), source.name, None)
        source = source._replace(text=text.removeprefix("\ufeff"))
    text = derive(source, inputs.body.source, target).source.text
    return _encoded(text, "utf-8" if codec.startswith("utf") else codec, source.name)


def _save_entries(target: str, inputs: CellInputs, session: Session) -> str:
    path, options = Path(target), inputs.options
    old, text, codec = None, "", "utf-8"
    if path.is_file():
        database = read_database(target, options)
        for error in (*database.diagnostics, *index_of([database], options.limits).diagnostics):
            if error.code in _UNMERGEABLE:
                raise BstError(error._replace(message=f"nothing was saved; {error.message}"))
        old = read_bytes(target, options.limits)
        text, codec = exact_text(old, target, options.encoding)
    saved = session.saved.get(path.resolve(), {})
    try:
        merged = merge(Source(relative_name(target), text), inputs.items, saved, options.limits)
    except MergeError as refusal:
        problem, item = f"nothing was saved, because {refusal}", refusal.item
        code = FileCode.OUTPUT_REFUSED
        raise BstError(code.diagnostic(problem, CELL, item.line, item.key or None)) from None
    if old is None and inputs.prose is None:  # A new file gets the cell's comments too.
        merged = merged._replace(text=inputs.body.source.text.removeprefix("\n"))
    if merged.text != text or old is None:
        write_atomically(path, _encoded(merged.text, codec, target), expected=old)
    session.saved[path.resolve()] = merged.own
    return _summary(merged, relative_name(target))


def _summary(merged: Merged, file: str) -> str:
    if not (merged.added or merged.updated):
        return f"Nothing to save: {file} is up to date."
    phrases = []
    for verb, names in (("added", merged.added), ("updated", merged.updated)):
        others = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        phrases += [f"{verb} {', '.join(names[:_MOST_NAMED])}{others}"] if names else []
    return f"Saved to {file}: {'; '.join(phrases)}."


def _encoded(text: str, codec: str, file: str) -> bytes:
    try:
        return text.encode(codec, "surrogateescape")
    except UnicodeEncodeError as error:
        problem = (
            f"nothing was saved, because this file is in {codec}, which has no"
            f" '{text[error.start]}'; write that in TeX, or save the file as UTF-8"
        )
        raise _refused(problem, file) from None


def _refused(problem: str, file: str) -> BstError:
    return BstError(FileCode.OUTPUT_REFUSED.diagnostic(problem, file))
