"""The code that replaces each ``<placeholder>`` in the style source."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from sphinx_bst.styles.languages import month_names, translation

_MONTH_MACROS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE_PART = re.compile(r"\{(year|month|day)\}")


def words_in(language: str, *, short_months: bool) -> dict[str, str]:
    """Return the code for each word and month. ``<Word>`` is ``<word>`` with a capital letter."""
    months = zip(_MONTH_MACROS, month_names(language, short=short_months), strict=True)
    words = {**translation(language).words, **dict(months)}
    # BibTeX itself can change the case of ASCII letters only.
    capitalised = {name.capitalize(): text[:1].upper() + text[1:] for name, text in words.items()}
    return {name: _word_code(text) for name, text in {**words, **capitalised}.items()}


def field_lists(hide: Sequence[str], links: Sequence[str]) -> Mapping[str, str]:
    """Return the code that depends on the options ``hide`` and ``links``."""
    return {
        "hidden.names": f'"{" ".join(hide)}"',
        "hidden.tests": "\n  ".join(f'field.name "{field}" starts.with? +' for field in hide),
        "hidden.fields": "\n".join(f'FUNCTION {{hidden.{field}}} {{ "" }}' for field in hide),
        "link.fields": " ".join(links),
        "link.tests": " ".join(f"{field} given? +" for field in links),
        "named.links": "\n  ".join(f'{field} "{field}" named.link *' for field in links),
    }


def _word_code(text: str) -> str:
    """Return code that pushes `text`. If that contains ``{}``, the code takes a value first."""
    if _DATE_PART.search(text):
        parts = _DATE_PART.split(text)  # The names of the parts are at the odd positions.
        first, *rest = (
            f"{part}.text" if position % 2 else f'"{part}"'
            for position, part in enumerate(parts)
            if part
        )
        return " ".join([first, *(f"{operand} *" for operand in rest)])
    before, gap, after = text.partition("{}")
    if not gap:
        return f'"{text}"'
    if before.endswith("~") and not after:
        return f'"{before[:-1]}" swap$ numbered'
    if before and after:
        return f'"{before}" "{after}" wrap'
    return f'"{before}" prefixed' if before else f'"{after}" suffixed'
