"""Combining the sources that say how a journal prints citations and entries."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from sphinx_bst.formatting.options import Options
from sphinx_bst.template import Template


def journal_settings(options: Options, family: Callable[[], Template | None]) -> Template:
    """Return the template in force, with the user's own choices applied to its citation style.

    Each field of the citation style comes from the first of these that sets it: the user's
    settings, the template, and the `family` that the style is recognised as. The family counts
    only if there is no template, or if the template's class is missing.
    """
    template = options.template
    if template is None:
        template = family() or Template()
    elif not template.has_class and (recognised := family()):
        template = replace(
            template,
            citation_style=template.citation_style.over(recognised.citation_style),
            macros=recognised.macros or template.macros,
            control_entries=recognised.control_entries,
        )
    return replace(template, citation_style=options.citation_style.over(template.citation_style))
