"""``sphinx-bst styles``: list, copy or compare the styles within reach."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from shutil import get_terminal_size
from textwrap import fill, indent, shorten

from sphinx_bst.characters import printable
from sphinx_bst.cli import terminal
from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.document import Document
from sphinx_bst.files import write_atomically
from sphinx_bst.frontend.flags import (
    add_cite_flag,
    add_common_flags,
    add_database_flags,
    options_from,
)
from sphinx_bst.gallery import gallery
from sphinx_bst.gallery.specimens import Sample, Specimen, specimens, take_sample
from sphinx_bst.inputs import loading
from sphinx_bst.inputs.styles import style_directories
from sphinx_bst.styles import StyleFile, matching_styles
from sphinx_bst.styles.copying import write_new_file
from sphinx_bst.styles.options import StyleOptions
from sphinx_bst.writers import text

#: A whole database under hundreds of styles would be a page that no browser opens.
_MOST_ENTRIES_UNASKED = 10
_LONGEST_LINE = 400
_INDENT = "    "


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "styles",
        "List the styles within reach, each with its origin, its kind of citation and one entry.",
        ["", "ieee", "IEEEtranN --copy docs", "--gallery styles.html --bib refs.bib"],
    )
    parser.add_argument(
        "word", nargs="?", default="", metavar="WORD", help="a part of their names, or one path"
    )
    parser.add_argument(
        "--copy", metavar="FOLDER", type=Path, help="copy the styles there, to build without TeX"
    )
    parser.add_argument(
        "--gallery", metavar="FILE", help="write a searchable HTML page of the styles"
    )
    parser.add_argument(
        "--bib",
        metavar="FILE",
        action="append",
        default=[],
        help="show entries of this database, in place of invented ones; may be repeated",
    )
    add_cite_flag(parser)
    add_database_flags(parser)
    add_common_flags(parser)
    return parser


def run(words: list[str]) -> int:
    parser = make_parser()
    arguments = parser.parse_args(words)
    inputs = [*arguments.bib, arguments.word, arguments.preamble]
    terminal.protect_inputs(parser, arguments.gallery, inputs)
    styles = matching_styles(arguments.word, style_directories(arguments.bib))
    diagnostics: list[Diagnostic] = []
    if arguments.copy:
        diagnostics += _copy(styles, arguments.copy, options_from(arguments).style_options)
    if arguments.gallery or not arguments.copy:
        diagnostics += _show(styles, arguments)
    return terminal.report(diagnostics, verbose=arguments.verbose, strict=False)


def _copy(
    styles: Sequence[StyleFile], directory: Path, options: StyleOptions
) -> Iterator[Diagnostic]:
    for style in styles:
        target = directory / f"{style.name}.bst"
        try:
            is_new = write_new_file(target, style.read_bytes(options), f"the {style.origin} style")
        except BstError as error:
            yield error.diagnostic
        else:
            outcome = "wrote" if is_new else "already have"
            terminal.write_out(f"{outcome} {printable(str(target))}\n")


def _show(styles: Sequence[StyleFile], arguments: Namespace) -> list[Diagnostic]:
    options = options_from(arguments)
    databases = loading.read_databases(arguments.bib, options) or [loading.sample_database()]
    loading.require_any(databases)
    sample, diagnostics = take_sample(databases, arguments.cite, options)
    if arguments.gallery:
        count = len(sample.keys) if arguments.cite else _MOST_ENTRIES_UNASKED
        if count < len(sample.keys):
            notice = f"showing the first {count} of {len(sample.keys)} entries"
            print(f"sphinx-bst: {notice}; --cite chooses others", file=sys.stderr)
        _write_gallery(styles, sample.first(count), arguments.gallery)
    else:
        _list(styles, sample.first(1))
    return diagnostics


def _write_gallery(styles: Sequence[StyleFile], sample: Sample, file: str) -> None:
    made = []
    with terminal.progress_line() as progress:
        for specimen in specimens(styles, sample):
            made.append(specimen)
            if progress:
                progress("styles", len(made), len(styles))
    page = gallery.write(made)
    if file == "-":
        terminal.write_out(page)
    else:
        write_atomically(Path(file), page.encode(errors="replace"))
        terminal.write_out(f"wrote {printable(file)}\n")


def _list(styles: Sequence[StyleFile], sample: Sample) -> None:
    name_width = max(len(style.name) for style in styles)
    origin_width = max(len(style.origin) for style in styles)
    with closing(specimens(styles, sample)) as made:
        for specimen in made:
            name, origin = printable(specimen.style.name), specimen.style.origin
            heading = f"{name:<{name_width}}  {origin:<{origin_width}}  {specimen.kind:<11}  "
            heading += text.write_inlines(specimen.citation)
            entry = _one_line(specimen)
            if sys.stdout.isatty():
                # The terminal would wrap it to the margin, where the names should stand out.
                entry = fill(entry, max(get_terminal_size().columns - len(_INDENT), 1))
            terminal.write_out(f"{heading.rstrip()}\n{indent(entry, _INDENT)}\n")


def _one_line(specimen: Specimen) -> str:
    """The entry; failing that, whatever the style has to show."""
    if specimen.entry:
        shown = text.write(Document((specimen.entry,), specimen.document.label_brackets))
    elif specimen.problem:
        shown = printable(str(specimen.problem))
    else:
        shown = text.write(specimen.document)
    return shorten(shown, _LONGEST_LINE, placeholder=" …") or "(prints nothing)"
