"""The words of the built-in styles and the group headings, in each language.

Each language is one file in ``translations/``. In a word, ``{}`` stands for the value that goes
with it, as in ``{} edition``. Date formats use ``{year}``, ``{month}`` and ``{day}``.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

ENGLISH = "en"
LANGUAGES = (ENGLISH, "de", "fr", "es", "it", "pt", "nl", "ru", "ja", "zh")

_DIRECTORY = Path(__file__).with_name("translations")
_ENGLISH_MONTHS = (
    "January February March April May June July August September October November December"
)
_SHORT_ENGLISH_MONTHS = "Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec."


class Translation(NamedTuple):
    """The texts of one language."""

    #: TeX text, by the name that the style source uses for it.
    words: Mapping[str, str]
    #: The headings, buttons and tooltips of a bibliography, by their English text.
    headings: Mapping[str, str]


@cache
def translation(language: str) -> Translation:
    """Return the texts of `language`, which is one of `LANGUAGES`."""
    import json

    return Translation(**json.loads((_DIRECTORY / f"{language}.json").read_bytes()))


def supported_language(locale: str) -> str | None:
    """Return the language of a locale such as ``pt_BR``, or None if it has no translation."""
    language = re.split("[-_@.]", locale)[0].lower()
    return language if language in LANGUAGES else None


def month_names(language: str, *, short: bool = False) -> list[str]:
    """Return the names of the twelve months."""
    if language == ENGLISH:
        # These must be the names in BibTeX's standard styles, which differ from Babel's.
        return (_SHORT_ENGLISH_MONTHS if short else _ENGLISH_MONTHS).split()
    from babel.dates import get_month_names

    # Beside a year in digits, Chinese writes the month in digits too, which is the short form.
    is_short = short or language == "zh"
    names = get_month_names("abbreviated" if is_short else "wide", "stand-alone", language)
    return [names[number] for number in range(1, 13)]
