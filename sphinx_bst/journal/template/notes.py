"""The notes that say how a template cites, and which of its lines decides that."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.journal.citation_style import CitationKind, CitationStyle
from sphinx_bst.journal.template.codes import TemplateCode
from sphinx_bst.journal.template.model import Place
from sphinx_bst.journal.template.tolerant import TolerantTeX

_CITATION_MACRO = re.compile(
    r"\\(?:NAT@(?:open|close|sep|aysep|yrsep|cmt|sort|cmprs)|ifNAT@(?:numbers|super|longnames)"
    r"|@?cite|@citex|cite(?:left|right|punct|dash|mid|form))"
)
_LABEL_MACRO = re.compile(r"\\(?:@biblabel|bibnumfmt|thebibliography)")
#: natbib assigns these again when the document begins, which hides the template's own line.
_NATBIB_ASSIGNS = (r"\@cite", r"\@citex", r"\@biblabel", r"\thebibliography")


def notes_on(tex: TolerantTeX, style: CitationStyle) -> Iterator[Diagnostic]:
    """Yield a note on the citations and one on the labels, if the template has set them."""
    note = TemplateCode.TEMPLATE_SETTING.diagnostic
    if style.explicit and (place := _last_origin(tex, _CITATION_MACRO)):
        yield note(f"citations look like {_example(style)}", *place)
    has_label = style.sets("label_open") or style.sets("label_close")
    is_shown = style.kind is not CitationKind.AUTHOR_YEAR or style.author_year_labels
    if has_label and is_shown and (place := _last_origin(tex, _LABEL_MACRO)):
        label = "Ito, 2001" if style.author_year_labels else "1"
        yield note(f"labels look like {style.label_open}{label}{style.label_close}", *place)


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
