"""The one way from options to a formatter, or to the bibliography in a ready-made ``.bbl``.

`load` is `read_inputs`, then `read_chosen_style`, then `Formatter`. Sphinx calls the stages itself,
because it needs no formatter if its cache has every result. So slow imports are inside functions.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core import reading
from sphinx_bst.core.confinement import is_file
from sphinx_bst.core.diagnostics import BstError, bad_option
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.files import read_databases, refuse_export, require_any
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options, Progress
from sphinx_bst.formatting.papers import placeholders, typed_keys
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.paper import Paper, is_paper
from sphinx_bst.journal.reading import read_paper, read_template, read_template_as_paper
from sphinx_bst.journal.template import Template
from sphinx_bst.styles.lookup import read_style, style_directories, style_hint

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

        if not bbl.source.name.lower().endswith(".bbl"):  # some styles write such formats
            refuse_export(bbl.source)
        hint = options.style or (options.template and options.template.style_name)
        return from_bbl(bbl, style_hint(hint or None), options, progress)
    from sphinx_bst.formatting.biblatex import from_biblatex_bbl

    if style is None and options.style is not None:
        style = read_style(options.style, directories, options)
    return from_biblatex_bbl(bbl, style, options, progress)


def read_inputs(options: Options, inputs: Sequence[Input] | None = None) -> LoadedInputs:
    """Read the template, the preamble and, unless `inputs` has them, the databases.

    A paper or an ``.aux`` file among them is replaced by its databases, and gives the template
    unless the user has named one. If there are no databases at all, the template's are read.
    """
    if options.template is None and options.template_file is not None:
        template = read_template(Path(options.template_file), options.limits)
        options = replace(options, template=template)
    if options.preamble is None and options.preamble_file is not None:
        preamble = reading.read_file(options.preamble_file, options)
        options = replace(options, preamble=preamble.source)
    names = options.bib if inputs is None else [database.source.name for database in inputs]
    if len(papers := [*dict.fromkeys(filter(is_paper, names))]) > 1:
        raise bad_option(f"only one paper can give the list, not both {papers[0]} and {papers[1]}")
    if inputs is None:
        others = read_databases([name for name in names if name not in papers], options)
    else:
        others = [database for database in inputs if database.source.name not in papers]
    if papers:
        return _with_paper(options, papers[0], others)
    if inputs is None and not others and options.template_file:
        paper = read_template_as_paper(options.template_file, options.limits)
        others = _databases_of(paper, options)
        if not others:
            raise _no_databases(paper)
        unread = Input(Source("", ""), paper.diagnostics)
        others += [unread] if paper.missing_databases else []
    if inputs is None:
        require_any(others)
    return LoadedInputs(options, others)


def _with_paper(options: Options, path: str, others: list[Input]) -> LoadedInputs:
    project = Path(options.source_root) if options.source_root else None
    paper = read_paper(path, options.limits, project)
    template = options.template or paper.template
    if options.template and (path.lower().endswith(".aux") or not template.style_name):
        # An .aux file says which style LaTeX chose, even if the template names several.
        template = replace(template, style_name=paper.template.style_name or template.style_name)
    if paper.typed_list and options.style and not others:
        problem = "the paper's list is ready-made, so the style that you named cannot change it"
        warning = TemplateCode.PAPER_DIFFERS.diagnostic(problem, paper.typed_list.name)
        paper = replace(paper, diagnostics=(*paper.diagnostics, warning))
    options = replace(options, paper=paper, template=template)
    databases = _databases_of(paper, options)
    if paper.typed_list:
        databases.append(placeholders(paper.typed_list, typed_keys(paper, options.limits)))
    if not (databases or others):
        raise _no_databases(paper)
    own = {os.path.realpath(database.source.name) for database in databases}
    others = [other for other in others if os.path.realpath(other.source.name) not in own]
    return LoadedInputs(options, [*databases, *others])


def _databases_of(paper: Paper, options: Options) -> list[Input]:
    as_declared = replace(options, encoding=options.encoding or paper.encoding)
    return [
        Input(database)
        if isinstance(database, Source)
        else read_databases([database], as_declared)[0]
        for database in paper.databases
    ]


def _no_databases(paper: Paper) -> BstError:
    code = TemplateCode.PAPER_WITHOUT_BIBLIOGRAPHY
    causes = [*paper.diagnostics, *paper.template.diagnostics]
    if cause := next((item for item in causes if item.severity == "warning"), None):
        return BstError(code.diagnostic(cause.message, cause.file, cause.line))
    problem = r"this file has no \bibliography; name the paper's main file, or name a database too"
    return BstError(code.diagnostic(problem, paper.template.name))


def read_chosen_style(name: str | None, directories: Sequence[Path], options: Options) -> Input:
    """Read the style that the user named. If `name` is None, read the template's or the default.

    The template's directories are searched too: first for its own style, last for the user's.
    """
    template = options.template
    if template is None:
        return read_style(DEFAULT_STYLE if name is None else name, directories, options)
    # The directory as the user named it comes first, so that messages have no absolute path.
    beside_template = [*dict.fromkeys(Path(f).parent for f in (template.name, *template.files))]
    if name is None and options.paper and options.paper.typed_list:
        name = DEFAULT_STYLE  # only for works that the paper does not have
    if name is not None:
        return read_style(name, [*directories, *beside_template], options)
    if template.style_name:
        return read_style(_style_inside(template), [*beside_template, *directories], options)
    style = read_style(DEFAULT_STYLE, directories, options)
    problem = rf"this template has no \bibliographystyle, so the style {DEFAULT_STYLE} is used"
    notice = FormattingCode.TEMPLATE_WITHOUT_STYLE.diagnostic(problem, template.name)
    return style._replace(diagnostics=(*style.diagnostics, notice))


def _style_inside(template: Template) -> str:
    """Return the template's style. Of a path that leaves its directory, only the name counts."""
    name = Path(template.style_name or "")
    root = Path(template.files[0]).parent
    candidate = root / f"{name}.bst"
    try:
        is_inside = is_file(candidate) and candidate.resolve().is_relative_to(root.resolve())
    except (OSError, ValueError):  # the name is too long, or contains a NUL
        is_inside = False
    return str(name) if is_inside else name.name
