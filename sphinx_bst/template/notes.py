"""The notes that say what was taken from a template, and from which line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from sphinx_bst.citations.style import CitationKind, CitationStyle
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.template.codes import TemplateCode
from sphinx_bst.template.model import LabelForm
from sphinx_bst.template.tolerant import Place, TolerantTeX, Written

_CITATION_MACRO = re.compile(
    r"\\(?:NAT@(?:open|close|sep|aysep|yrsep|cmt|sort|cmprs)|ifNAT@(?:numbers|super|longnames)"
    r"|@?cite|@citex|cite(?:left|right|punct|dash|mid|form))"
)
_LABEL_MACRO = re.compile(r"\\(?:@biblabel|bibnumfmt|thebibliography)")
#: natbib assigns these again when the document begins, which hides the template's own line.
_NATBIB_ASSIGNS = (r"\@cite", r"\@citex", r"\@biblabel", r"\thebibliography")


def notes_on(
    tex: TolerantTeX,
    style: Written | None,
    citation_styles: Mapping[LabelForm, CitationStyle],
    control_entry: Place | None,
) -> Iterator[Diagnostic]:
    """Yield one note for each thing that the template has set."""
    note = TemplateCode.TEMPLATE_SETTING.diagnostic
    if style:
        yield note(f"the template's style is {style.text}", *style.place)
    examples = dict.fromkeys(
        _example(citation_styles[form])
        for form in (LabelForm.AUTHOR_YEAR, LabelForm.NUMBER)
        if form in citation_styles and citation_styles[form].explicit
    )
    if examples and (place := _last_origin(tex, _CITATION_MACRO)):
        text = ", or with a style that only numbers its entries, like ".join(examples)
        yield note(f"citations look like {text}", *place)
    numbered = citation_styles.get(LabelForm.NUMBER, CitationStyle())
    has_label = numbered.sets("label_open") or numbered.sets("label_close")
    if has_label and (place := _last_origin(tex, _LABEL_MACRO)):
        yield note(
            f"numbered labels look like {numbered.label_open}1{numbered.label_close}", *place
        )
    if control_entry:
        yield note("the class passes options to the style in a control entry", *control_entry)


def _last_origin(tex: TolerantTeX, macros: re.Pattern[str]) -> Place | None:
    names = [name for name in tex.origins if macros.fullmatch(name)]
    if tex.is_defined(r"\NAT@citex"):
        names.sort(key=lambda name: name not in _NATBIB_ASSIGNS)
    return tex.origins[names[-1]] if names else None


def _example(style: CitationStyle) -> str:
    if style.kind is CitationKind.AUTHOR_YEAR or style.sets("author_year_separator"):
        works = [f"{name}{style.author_year_separator}2001" for name in ("Ito", "Roy")]
        return style.open + style.separator.join(works) + style.close
    each = (style.open, style.close) if style.bracket_each else ("", "")
    numbers = [f"{each[0]}{number}{each[1]}" for number in ("1345" if style.sort else "3451")]
    if style.ranges:
        start = int(style.sort)
        numbers[start : start + 3] = [style.range_separator.join(numbers[start : start + 3 : 2])]
    text = style.separator.join(numbers)
    text = text if style.bracket_each else style.open + text + style.close
    return f"{text} in a superscript" if style.kind is CitationKind.SUPER else text
