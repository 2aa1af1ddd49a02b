"""Which source decides how citations, labels and macros are printed.

Each field of the citation style comes from the first of these that sets it: the user's settings,
the user's preamble, the template, the style's family, what a built-in style declares, and the kind
that `detection` finds. The family counts only if there is no template, or if its class is missing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import Entry, plain_text
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.journal.citation_style import (
    CitationKind,
    CitationStyle,
    style_of_format,
    style_of_kind,
)
from sphinx_bst.journal.reading import read_preamble
from sphinx_bst.journal.template import LabelForm, Template
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.declarations import read_declarations

if TYPE_CHECKING:
    from sphinx_bst.engine import Style


class UserChoices(Protocol):
    """The options that concern the journal."""

    @property
    def template(self) -> Template | None: ...

    @property
    def preamble(self) -> Source | None: ...

    @property
    def citation_style(self) -> CitationStyle: ...

    @property
    def limits(self) -> Limits: ...


def settings_for_style(style: Style, user: UserChoices) -> Template:
    """Return what is in force for the entries that `style` writes."""
    # These import the typesetter, which Sphinx does not need if its cache has every result.
    from sphinx_bst.journal.detection import kind_of_style, trial_entries
    from sphinx_bst.journal.families import family_settings, recognise_style

    def kind() -> CitationKind:
        return kind_of_style(style, user.limits)

    settings = journal_settings(user, lambda: trial_entries(style, user.limits))
    family = family_settings(
        recognise_style(style.source.text),
        lambda: kind() is not CitationKind.AUTHOR_YEAR,
        settings.citation_style,
        style.source.name,
    )
    return _with_kind(_with_declared(_with_family(settings, family), style), kind)


def settings_for_bbl(
    bbl: Source, style_name: str | None, user: UserChoices, entries: Sequence[Entry] = ()
) -> Template:
    """Return what is in force for a ready-made ``.bbl``, which the style `style_name` wrote.

    The macros are right without `entries`, so they can be used to typeset those first.
    """
    from sphinx_bst.journal.detection import is_numbered_bbl, kind_of_bbl
    from sphinx_bst.journal.families import family_settings, recognise_bbl

    settings = journal_settings(user, lambda: entries)
    family = family_settings(
        recognise_bbl(bbl.text, style_name),
        lambda: is_numbered_bbl(bbl.text),
        settings.citation_style,
        bbl.name,
    )
    settings = _with_family(settings, family)
    return _with_kind(settings, lambda: kind_of_bbl(bbl.text, entries, style_name))


def journal_settings(user: UserChoices, entries: Callable[[], Sequence[Entry]] = tuple) -> Template:
    """Return the template, with the user's preamble and settings applied to its citation style.

    `entries` gives some entries as the style writes them. It is called if their labels matter.
    """
    template = user.template or Template(has_class=False)
    preamble = Template()
    if user.preamble:
        preamble = read_preamble(user.preamble, template.macros, user.limits)
    if (template.variants or preamble.variants) and (form := _label_form(entries())):
        template, preamble = template.for_labels(form), preamble.for_labels(form)
    style = preamble.citation_style.over(template.citation_style)
    return replace(
        template,
        citation_style=user.citation_style.over(_suited_to(user.citation_style, style)),
        diagnostics=(*template.diagnostics, *preamble.diagnostics),
    )


def _label_form(entries: Sequence[Entry]) -> LabelForm | None:
    """Return the form that most of the labels have."""
    forms = Counter(
        LabelForm.AUTHOR_YEAR
        if entry.label is None
        else (LabelForm.NUMBER if plain_text(entry.label).isdecimal() else LabelForm.TEXT)
        for entry in entries
    )
    return forms.most_common(1)[0][0] if forms else None


def _suited_to(chosen: CitationStyle, lower: CitationStyle) -> CitationStyle:
    """Drop the brackets and separators of `lower` if the user has chosen another kind."""
    if chosen.sets("kind") and lower.sets("kind") and chosen.kind is not lower.kind:
        return lower.without("open", "close", "separator", "bracket_each", "author_year_labels")
    return lower


def _with_family(settings: Template, family: Template) -> Template:
    from sphinx_bst.tex.macro_table import merge_macros

    # The packages belong to the style, so they apply under any class.
    settings = replace(settings, packages=family.packages)
    if settings.has_class:
        return settings
    tables = settings.macros, family.macros
    return replace(
        settings,
        citation_style=settings.citation_style.over(family.citation_style),
        macros=merge_macros(*tables) if all(tables) else "".join(tables),
        control_entries=settings.control_entries or family.control_entries,
        diagnostics=(*settings.diagnostics, *family.diagnostics),
    )


def _with_declared(settings: Template, style: Style) -> Template:
    """Add the citation style that a built-in style, or a copy of one, declares in its macros."""
    declarations = read_declarations(style.macros)
    try:
        kind = style_of_kind(declarations.citation_kind)
        declared = style_of_format(declarations.citation_format).over(kind)
    except BstError as error:
        problem = f"ignoring the macros sphinx-bst.citation-*: {error.diagnostic.message}"
        warning = StyleCode.BAD_STYLE_DECLARATION.diagnostic(problem, style.source.name)
        return replace(settings, diagnostics=(warning, *settings.diagnostics))
    return replace(settings, citation_style=settings.citation_style.over(declared))


def _with_kind(settings: Template, detect: Callable[[], CitationKind]) -> Template:
    if (style := settings.citation_style).sets("kind"):
        return settings
    return replace(settings, citation_style=style.over(CitationStyle.of(kind=detect())))
