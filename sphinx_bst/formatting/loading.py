"""The one way from options to a formatter, or to the bibliography in a ready-made ``.bbl``.

`load` is `read_inputs`, then `read_chosen_style`, then `Formatter`. Sphinx calls the stages itself,
because it needs no formatter if its cache has every result. So slow imports are inside functions.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core import reading
from sphinx_bst.core.reading import Input
from sphinx_bst.database.files import read_databases, require_any
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options, Progress
from sphinx_bst.journal.reading import read_template
from sphinx_bst.journal.template import Template
from sphinx_bst.styles.reading import read_style, style_directories, style_hint

if TYPE_CHECKING:
    from sphinx_bst.formatting.bibliography import Bibliography
    from sphinx_bst.formatting.formatter import Formatter


class LoadedInputs(NamedTuple):
    """The databases, and the options with their template and preamble read."""

    options: Options
    databases: list[Input]


def load(
    options: Options,
    inputs: Sequence[Input] | None = None,
    *,
    style: Input | None = None,
    directories: Sequence[Path] | None = None,
    progress: Progress | None = None,
) -> Formatter:
    """Read what `options` name, and return the formatter for it.

    :param inputs: The databases, if the front end has read them or has them in memory. The default
        is the files of ``options.bib``, of which at least one must be readable.
    :param style: A style that is in memory. It takes the place of ``options.style``.
    :param directories: Where to look for a style. The default is the working directory, and the
        directories of ``options.bib``.
    :raises BstError: If there is nothing to format, or nothing to format it with.
    """
    from sphinx_bst.formatting.formatter import Formatter

    options, databases = read_inputs(options, inputs)
    if directories is None:
        directories = style_directories(options.bib)
    style = style or read_chosen_style(options.style, directories, options)
    return Formatter(databases, style, options, progress)


def load_bbl(
    options: Options,
    bbl: Input,
    *,
    style: Input | None = None,
    directories: Sequence[Path] = (),
    progress: Progress | None = None,
) -> Bibliography:
    """Return the bibliography in `bbl`, whether BibTeX or biblatex wrote it.

    biblatex's file has only data, so `style` or ``options.style`` formats it. For any other file,
    ``options.style`` only says which style wrote it, and that style need not exist.
    """
    from sphinx_bst.tex.inputs import is_biblatex_bbl

    options = read_inputs(options, ()).options
    if not is_biblatex_bbl(bbl.source.text):
        from sphinx_bst.formatting.bbl import from_bbl

        hint = options.style or (options.template and options.template.style_name)
        return from_bbl(bbl, style_hint(hint or None), options, progress)
    from sphinx_bst.formatting.biblatex import from_biblatex_bbl

    if style is None and options.style is not None:
        style = read_style(options.style, directories, options)
    return from_biblatex_bbl(bbl, style, options, progress)


def read_inputs(options: Options, inputs: Sequence[Input] | None = None) -> LoadedInputs:
    """Read the template, the preamble and, unless `inputs` has them, the databases."""
    if options.template is None and options.template_file is not None:
        template = read_template(Path(options.template_file), options.limits)
        options = replace(options, template=template)
    if options.preamble is None and options.preamble_file is not None:
        preamble = reading.read_file(options.preamble_file, options)
        options = replace(options, preamble=preamble.source)
    if inputs is None:
        inputs = read_databases(options.bib, options)
        require_any(inputs)
    return LoadedInputs(options, list(inputs))


def read_chosen_style(name: str | None, directories: Sequence[Path], options: Options) -> Input:
    """Read the style that the user named. If `name` is None, read the template's or the default.

    The template's directories are searched too: first for its own style, last for the user's.
    """
    template = options.template
    if template is None:
        return read_style(DEFAULT_STYLE if name is None else name, directories, options)
    beside_template = list(dict.fromkeys(Path(file).parent for file in template.files))
    if name is not None:
        return read_style(name, [*directories, *beside_template], options)
    if template.style_name:
        return read_style(_style_inside(template), [*beside_template, *directories], options)
    style = read_style(DEFAULT_STYLE, directories, options)
    problem = rf"this template has no \bibliographystyle, so the style {DEFAULT_STYLE} is used"
    notice = FormattingCode.TEMPLATE_WITHOUT_STYLE.diagnostic(problem, template.files[0])
    return style._replace(diagnostics=(*style.diagnostics, notice))


def _style_inside(template: Template) -> str:
    """Return the template's style. Of a path that leaves its directory, only the name counts."""
    name = Path(template.style_name or "")
    root = Path(template.files[0]).parent
    candidate = root / f"{name}.bst"
    try:
        is_inside = candidate.is_file() and candidate.resolve().is_relative_to(root.resolve())
    except (OSError, ValueError):  # the name is too long, or contains a NUL
        is_inside = False
    return str(name) if is_inside else name.name
