r"""Parsing the ``name={value}`` list of an amsrefs entry."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from sphinx_bst.tex.meanings import Macro
from sphinx_bst.tex.tokens import Token, stripped
from sphinx_bst.tex.typesetter import Typesetter

Tokens: TypeAlias = list[Token]

#: Each of these fields is used in place of the other one, if that is missing.
_ALIASES = {
    "institution": "organization",
    "school": "organization",
    "year": "date",
    "place": "address",
}


class Fields:
    """The fields of an entry, or of a compound field such as ``book={title={...}, ...}``.

    A missing field is empty. Fields such as ``author`` can be repeated to make a list.
    """

    def __init__(self, tex: Typesetter, tokens: Sequence[Token]) -> None:
        self.tex = tex
        #: The names that are marked with ``*{inverted={yes}}``, to print the surname first.
        self.inverted_names: set[tuple[Token, ...]] = set()
        self._values: dict[str, list[Tokens]] = {}
        for name, value, attributes in _assignments(tex, tokens):
            value = self._expand_abbreviation(name, value)
            if "inverted" in "".join(attributes):
                self.inverted_names.add(tuple(value))
            if value:
                self._values.setdefault(name, []).append(value)
        for alias, name in _ALIASES.items():
            self._set_default(name, self.every(alias))

    def __getitem__(self, name: str) -> Tokens:
        return self._values.get(name, [[]])[0]

    def __bool__(self) -> bool:
        return bool(self._values)

    def every(self, name: str) -> list[Tokens]:
        """Return all values of a repeated field."""
        return self._values.get(name, [])

    def compound(self, value: Tokens) -> Fields:
        """Return the fields in `value`, or those of the entry whose key it is."""
        return Fields(self.tex, recall(self.tex, "entry", value) or value)

    def inherit(self) -> None:
        """Fill the missing fields from the entry that ``xref`` names."""
        parent = self.compound(self["xref"])
        if self["title"]:
            self._set_default("booktitle", parent.every("booktitle") or parent.every("title"))
        for name, values in parent._values.items():
            self._set_default(name, values)

    def _set_default(self, name: str, values: list[Tokens]) -> None:
        if values:
            self._values.setdefault(name, values)

    def _expand_abbreviation(self, name: str, value: Tokens) -> Tokens:
        r"""Replace a key from ``\DefineName``, ``\DefineJournal`` or ``\DefinePublisher``."""
        kind = "name" if name in ("author", "editor", "translator") else name
        if kind == "publisher" and (address := recall(self.tex, "address", value)):
            self._set_default("place", [address])
        return recall(self.tex, kind, value) or value


def remember(tex: Typesetter, kind: str, key: str, tokens: Sequence[Token]) -> None:
    """Store `tokens` for later entries, which refer to them by `key`."""
    tex.meanings.assign(rf"\@amsrefs@{kind}@{key}", Macro.of(tokens), 0)


def recall(tex: Typesetter, kind: str, key: Sequence[Token]) -> Tokens:
    """Return what `remember` has stored under `key`, or no tokens."""
    stored = tex.meaning(rf"\@amsrefs@{kind}@{''.join(key)}")
    body = stored.body() if isinstance(stored, Macro) else []
    tex.budget.spend(len(body))
    return body


def _assignments(tex: Typesetter, tokens: Sequence[Token]) -> list[tuple[str, Tokens, Tokens]]:
    """Return the name, the value and the attributes of each ``name={value}*{attributes}``.

    A value in braces ends at its closing brace, so a missing comma after it does no harm.
    """
    assignments = []
    with tex.reading_only([*tokens, ","]):
        while (before := tex.tokens_before(("=",))) is not None:
            words = "".join(before).replace(r"\par", " ").replace(",", " ").split()
            value = tex.rest_of_group() if tex.accept("{") else tex.tokens_before((",",)) or []
            attributes = tex.argument() if tex.accept("*") else []
            assignments.append(("".join(words[-1:]).lower(), stripped(value), attributes))
    return assignments
