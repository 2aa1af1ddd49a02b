"""``sphinx-bst styles``: list, copy or compare the available styles."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from shutil import get_terminal_size

from sphinx_bst.cli import terminal
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.files import write_atomically
from sphinx_bst.core.outputs import FileKind, check_output
from sphinx_bst.core.text import printable
from sphinx_bst.database.files import read_databases, require_any, sample_database
from sphinx_bst.formatting.flags import add_cite_flag, add_option_flags, options_from
from sphinx_bst.formatting.loading import read_inputs
from sphinx_bst.formatting.options import Options
from sphinx_bst.style_tools import gallery
from sphinx_bst.style_tools.previews import Sample, StyleSummary, previews, take_sample
from sphinx_bst.styles import StyleFile, matching_styles
from sphinx_bst.styles.copying import write_new_file
from sphinx_bst.styles.lookup import style_directories
from sphinx_bst.styles.options import StyleOptions

#: Without --cite. A whole database in hundreds of styles would be too large for a browser.
_MAX_GALLERY_ENTRIES = 10


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "styles",
        "List the available styles, each with its origin, its kind of citation and one entry.",
        [
            "",
            "ieee",
            '--like "Vale, E., 1998. Sheep on hills. Upland Review 12, 45-67."',
            "IEEEtranN --copy docs",
            "plain-web --copy docs --option names=initials",
            "--gallery styles.html --bib refs.bib",
        ],
    )
    parser.add_argument(
        "word",
        nargs="?",
        default="",
        metavar="WORD",
        help="only the styles whose names contain WORD; or the path of one style",
    )
    parser.add_argument(
        "--like",
        metavar="REFERENCE",
        help="list the styles of TeX Live whose entries look most like this text",
    )
    parser.add_argument(
        "--copy",
        metavar="DIRECTORY",
        type=Path,
        help="copy the style WORD, or else all that match, to DIRECTORY; a built-in style is "
        "written with any --option",
    )
    parser.add_argument(
        "--gallery", metavar="FILE", help="write a searchable HTML page of the styles"
    )
    add_cite_flag(parser)
    add_option_flags(parser, without=["style"])
    return parser


def run(words: list[str]) -> int:
    parser = make_parser()
    arguments = parser.parse_args(words)
    options = read_inputs(options_from(arguments), ()).options
    if arguments.like is not None:
        from sphinx_bst.style_tools.by_example import listing_like

        if arguments.word or arguments.copy or arguments.gallery:
            parser.error("--like takes one reference in quotes, and no WORD, --copy or --gallery")
        terminal.write_out(listing_like(arguments.like, style_directories(options.bib), _columns()))
        return 0
    check_output(arguments.gallery, FileKind.HTML, [arguments.word, *options.input_files])
    styles = matching_styles(
        arguments.word, style_directories(options.bib), prefer_exact=bool(arguments.copy)
    )
    diagnostics: list[Diagnostic] = []
    if arguments.copy:
        diagnostics += _copy(styles, arguments.copy, options.style_options)
    if arguments.gallery or not arguments.copy:
        diagnostics += _show(styles, options, arguments)
    return terminal.report(diagnostics, verbose=arguments.verbose, strict=False)


def _copy(
    styles: Sequence[StyleFile], directory: Path, options: StyleOptions
) -> Iterator[Diagnostic]:
    for style in styles:
        yield from style.check_options(options)
        target = directory / f"{style.name}.bst"
        try:
            is_new = write_new_file(target, style.read_bytes(options), f"the {style.origin} style")
        except BstError as error:
            yield error.diagnostic
        else:
            outcome = "wrote" if is_new else "already have"
            terminal.write_out(f"{outcome} {printable(str(target))}\n")


def _show(styles: Sequence[StyleFile], options: Options, arguments: Namespace) -> list[Diagnostic]:
    databases = read_databases(options.bib, options) or [sample_database()]
    require_any(databases)
    sample, diagnostics = take_sample(databases, arguments.cite, options)
    if arguments.gallery:
        count = len(sample.keys) if arguments.cite else _MAX_GALLERY_ENTRIES
        if count < len(sample.keys):
            notice = f"showing the first {count} of {len(sample.keys)} entries"
            print(f"sphinx-bst: {notice}; --cite chooses others", file=sys.stderr)
        _write_gallery(styles, sample.first(count), arguments.gallery)
    else:
        _list(styles, sample.first(1))
    return diagnostics


def _write_gallery(styles: Sequence[StyleFile], sample: Sample, file: str) -> None:
    finished = []
    with terminal.progress_line() as progress:
        for preview in previews(styles, sample):
            finished.append(preview)
            if progress:
                progress("styles", len(finished), len(styles))
    page = gallery.write(finished)
    if file == "-":
        terminal.write_out(page)
    else:
        write_atomically(Path(file), page.encode(errors="replace"))
        terminal.write_out(f"wrote {printable(file)}\n")


def _list(styles: Sequence[StyleFile], sample: Sample) -> None:
    name_width = max(len(style.name) for style in styles)
    origin_width = max(len(style.origin) for style in styles)
    with closing(previews(styles, sample)) as results:
        for preview in results:
            terminal.write_out(StyleSummary.of(preview).lines(name_width, origin_width, _columns()))


def _columns() -> int | None:
    """Return the terminal's width. The terminal itself would wrap a line without indenting it."""
    return get_terminal_size().columns if sys.stdout.isatty() else None
