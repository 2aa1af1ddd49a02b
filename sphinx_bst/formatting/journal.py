"""Combining the sources that say how a journal prints citations and entries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from sphinx_bst.core.document import Entry, plain_text
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.citation_style import CitationStyle
from sphinx_bst.journal.template import LabelForm, Template, read_preamble


def journal_settings(
    options: Options,
    family: Callable[[Options], Template | None] = lambda options: None,
    entries: Callable[[], Sequence[Entry]] = tuple,
) -> Template:
    """Return the template in force, with the user's own choices applied to its citation style.

    Each field of the citation style comes from the first of these that sets it: the user's
    settings, the user's preamble, the template, and the `family` that the style is recognised as.
    The family counts only if there is no template, or if the template's class is missing.

    `entries` gives some entries as the style writes them. It is called if their labels matter.
    """
    template = options.template or Template(has_class=False)
    preamble = Template()
    if options.preamble:
        preamble = read_preamble(options.preamble, template.macros, options.limits)
    if (template.variants or preamble.variants) and (form := _label_form(entries())):
        template, preamble = template.for_labels(form), preamble.for_labels(form)
    template = replace(template, diagnostics=(*template.diagnostics, *preamble.diagnostics))
    style = preamble.citation_style.over(template.citation_style)
    style = options.citation_style.over(_suited_to(options.citation_style, style))
    if not template.has_class and (recognised := family(replace(options, citation_style=style))):
        style = style.over(recognised.citation_style)
        template = replace(
            template,
            macros=_merged(template.macros, recognised.macros),
            control_entries=template.control_entries or recognised.control_entries,
            diagnostics=(*template.diagnostics, *recognised.diagnostics),
        )
    return replace(template, citation_style=style)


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


def _merged(macros: str, lower: str) -> str:
    if not (macros and lower):
        return macros or lower
    from sphinx_bst.tex.macro_table import merge_macros  # slow to import

    return merge_macros(macros, lower)
