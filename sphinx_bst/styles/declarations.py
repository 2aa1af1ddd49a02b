"""What a built-in style tells sphinx-bst about itself, beyond what it prints.

A declaration is a ``MACRO`` whose name starts with ``sphinx-bst.``. BibTeX never uses such a macro,
and the declaration stays in the style when a user copies and edits it.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

_HIDDEN_FIELDS = "sphinx-bst.hide"
_WORDS = {"and_": "sphinx-bst.and", "et_al": "sphinx-bst.et-al"}
_CITATION_KIND = "sphinx-bst.citation-style"
_CITATION_FORMAT_PREFIX = "sphinx-bst.citation-format."
_BOOLEANS = {"true": True, "false": False}


class StyleWords(NamedTuple):
    """The words with which a style connects the names in a citation."""

    and_: str = "and"
    et_al: str = "et al."


ENGLISH_WORDS = StyleWords()


class Declarations(NamedTuple):
    """The declarations of a style. A style that has none is taken to be in English."""

    #: The fields that the user does not want to see. Repair must not move them to another field.
    hidden_fields: frozenset[str]
    #: A value of ``bst_citation_style``.
    citation_kind: str | None
    #: A value of ``bst_citation_format``.
    citation_format: Mapping[str, str | bool]
    words: StyleWords


def read_declarations(macros: Mapping[str, str]) -> Declarations:
    """Return the declarations among the macros of a style."""
    citation_format = {
        name.removeprefix(_CITATION_FORMAT_PREFIX): _BOOLEANS.get(text, _plain_text(text))
        for name, text in macros.items()
        if name.startswith(_CITATION_FORMAT_PREFIX)
    }
    hidden_fields = frozenset(macros.get(_HIDDEN_FIELDS, "").split())
    words = {word: _plain_text(macros.get(name, "")).strip() for word, name in _WORDS.items()}
    own_words = StyleWords(**{word: text for word, text in words.items() if text})
    return Declarations(hidden_fields, macros.get(_CITATION_KIND), citation_format, own_words)


def _plain_text(text: str) -> str:
    return text.replace("~", "\N{NO-BREAK SPACE}")
