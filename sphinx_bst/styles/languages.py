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


class Translation(NamedTuple):
    """The texts of one language."""

    #: The names of the twelve months, separated by "|".
    months: str
    short_months: str
    #: TeX text, by the name that the style source uses for it.
    words: Mapping[str, str]
    #: The headings, buttons and tooltips of a bibliography, by their English text.
    headings: Mapping[str, str]


@cache
def translation(language: str) -> Translation:
    """Return the texts of `language`, which is one of `LANGUAGES`."""
    import json  # ``sphinx-bst bibtex`` starts without it

    return Translation(**json.loads((_DIRECTORY / f"{language}.json").read_bytes()))


def supported_language(locale: str) -> str | None:
    """Return the language of a locale such as ``pt_BR``, or None if it has no translation."""
    language = re.split("[-_@.]", locale)[0].lower()
    return language if language in LANGUAGES else None


def month_names(language: str, *, short: bool = False) -> list[str]:
    """Return the names of the twelve months."""
    texts = translation(language)
    return (texts.short_months if short else texts.months).split("|")
