"""The flags that the shell commands and the magics have in common."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.reading import read_file
from sphinx_bst.core.summary import summarized
from sphinx_bst.database.keys import split_keys
from sphinx_bst.engine import Trace
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.citation_style import (
    CitationKind,
    style_of_kind,
)
from sphinx_bst.journal.template import read_template
from sphinx_bst.styles.options import OPTION_NAMES, StyleOptions


def add_cite_flag(parser: ArgumentParser) -> None:
    """Add ``--cite``."""
    parser.add_argument(
        "--cite",
        metavar="KEY,KEY",
        type=split_keys,
        action="extend",
        help="the keys to list, in citation order and separated by commas; * stands for all others",
    )


def add_formatting_flags(parser: ArgumentParser) -> None:
    """Add the flags that apply whenever a style formats entries, those of biblatex's .bbl too."""
    parser.add_argument(
        "--option",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help=f"set an option of a built-in -web style: {', '.join(OPTION_NAMES)}; may be repeated",
    )
    parser.add_argument(
        "--no-link-titles",
        dest="link_titles",
        action="store_false",
        help="do not link the title of an entry that has a DOI or URL but shows no link",
    )


def add_database_flags(parser: ArgumentParser) -> None:
    """Add the flags for formatting a database. Use them together with `add_common_flags`."""
    add_formatting_flags(parser)
    parser.add_argument(
        "--no-repair",
        dest="repair",
        action="store_false",
        help="pass the entries to the style without repairing them",
    )
    parser.add_argument(
        "--max-authors",
        metavar="N",
        type=positive_integer,
        help='shorten longer lists of authors to N names and "et al."',
    )


def add_trace_flags(parser: ArgumentParser) -> None:
    """Add the flags that refine ``--trace``. Each front end defines ``--trace`` itself."""
    parser.add_argument(
        "--trace-function", metavar="NAME", help="show only the steps inside this function"
    )
    parser.add_argument(
        "--trace-steps",
        metavar="N",
        type=positive_integer,
        default=Trace().max_steps,
        help="stop a trace after N steps (default: %(default)s)",
    )


def add_common_flags(parser: ArgumentParser) -> None:
    """Add the flags of every command that prints a bibliography."""
    parser.set_defaults(repair=True, max_authors=None, link_titles=True, strict=False, option=[])
    parser.add_argument(
        "--template",
        metavar="FILE.tex",
        help="the journal's LaTeX template, which sets the style, citations, labels and macros",
    )
    parser.add_argument(
        "--citation-style",
        choices=[kind.value for kind in CitationKind],
        help="the kind of citation, which also decides whether a natbib style has numbers",
    )
    parser.add_argument(
        "--preamble", metavar="FILE", help="a TeX file with your macros and citation set-up"
    )
    parser.add_argument("--encoding", metavar="NAME", help="the input's encoding (default: detect)")
    parser.add_argument(
        "--limit",
        metavar="NAME=N",
        type=_limit,
        action="append",
        default=[],
        help=f"raise one of the limits {', '.join(Limits._fields)}",
    )
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="also show notes, such as each repair"
    )


def options_from(arguments: Namespace) -> Options:
    """Return the options that the flags describe, and read the files that they name."""
    options = Options(
        encoding=arguments.encoding,
        repair=arguments.repair,
        max_authors=arguments.max_authors,
        link_titles=arguments.link_titles,
        strict=arguments.strict,
        style_options=StyleOptions.from_assignments(arguments.option),
        limits=DEFAULT_LIMITS.with_overrides(dict(arguments.limit)),
        citation_style=style_of_kind(arguments.citation_style),
    )
    if arguments.template is not None:
        options = replace(options, template=read_template(Path(arguments.template), options.limits))
    if arguments.preamble is None:
        return options
    return replace(options, preamble=read_file(arguments.preamble, options).source)


def to_show(diagnostics: Iterable[Diagnostic], *, verbose: bool) -> list[Diagnostic]:
    """Return each cause once. Most notes are included only if `verbose` is set."""
    distinct = summarized(diagnostics)
    return [diagnostic for diagnostic in distinct if verbose or diagnostic.severity != "note"]


def positive_integer(text: str) -> int:
    """Convert an argument for argparse."""
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a positive integer")
    return int(text)


def _limit(text: str) -> tuple[str, int]:
    name, _, digits = text.partition("=")
    value = positive_integer(digits.replace("_", ""))
    try:
        DEFAULT_LIMITS.with_overrides({name: value})
    except BstError as error:
        raise ArgumentTypeError(error.diagnostic.message) from None
    return name, value
