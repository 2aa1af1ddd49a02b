"""The citation style: one value for all that decides how citations and labels look.

It ends with the order of labels, and with ranges such as 1–3 or A4–A9 among them.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.core.document import Inlines, plain_text


class CitationKind(Enum):
    """What a citation shows: labels in brackets, authors and years, or raised labels."""

    NUMERIC = "numeric"
    AUTHOR_YEAR = "authoryear"
    SUPER = "super"


_DEFAULTS_BY_KIND: Mapping[CitationKind, Mapping[str, object]] = {
    CitationKind.NUMERIC: {},
    CitationKind.AUTHOR_YEAR: {"open": "(", "close": ")", "separator": "; "},
    CitationKind.SUPER: {"open": "", "close": "", "separator": ","},
}

#: The note follows the superscript on the line, follows it in parentheses, is raised with it, or
#: brings the whole citation down to the line, as in [2, p. 3].
SUPERSCRIPT_NOTES = ("after", "parentheses", "raised", "brackets")
FONTS = ("normal", "italic", "bold", "small-caps", "sans", "superscript")
_CHOICES = {
    "superscript_note": SUPERSCRIPT_NOTES,
    **dict.fromkeys(("number_font", "author_font", "label_font"), FONTS),
}

#: The commands whose meaning depends on the journal, each with the natbib command that it usually
#: equals. natbib's own ``cite`` is textual unless it has a note.
COMMAND_MEANINGS = {
    "cite": "cite",
    **dict.fromkeys(["citeA", "citeN", "citeasnoun", "newcite", "textcite"], "citet"),
    **dict.fromkeys(["shortciteA", "shortciteN"], "citet"),
    **dict.fromkeys(["onlinecite", "citen", "citeonline"], "citenum"),
    **dict.fromkeys(["citeNP", "shortciteNP"], "citealp"),
    **dict.fromkeys(["citeyear", "citeyearNP"], "citeyear"),
    **dict.fromkeys(["citeANP", "citename"], "citeauthor"),
    "shortcite": "citep",
}
#: After a meaning, this says that "and" comes before the last work, as in REVTeX's 1, 2, and 4.
WITH_AND = "+and"


@dataclass(frozen=True)
class CitationStyle:
    """The kind, punctuation and order of citations.

    Several sources can each set some fields, so a style records which of its fields were set
    explicitly. Make one with `of`, and combine two with `over`. A field that no source sets has
    the default for the kind.
    """

    kind: CitationKind = CitationKind.NUMERIC
    #: The brackets around a citation.
    open: str = "["
    close: str = "]"
    #: Between two works.
    separator: str = ", "
    #: Between the authors and the year.
    author_year_separator: str = ", "
    #: Between two years of the same authors. If it is set, it is also the `letter_separator`.
    year_separator: str = ", "
    #: Between the letters of 2019a,b.
    letter_separator: str = ","
    #: Before a note such as "p. 3".
    note_separator: str = ", "
    #: The word before the last author.
    and_: str = "and"
    #: The words for omitted authors.
    et_al: str = "et\N{NO-BREAK SPACE}al."
    #: Whether the works in a citation are sorted.
    sort: bool = False
    #: Whether consecutive numbers become a range, such as 1–3.
    ranges: bool = False
    #: Between the ends of a range.
    range_separator: str = "–"
    #: Whether each number has its own brackets, as in [1], [3]–[5].
    bracket_each: bool = False
    #: Whether the first citation of a work names all its authors.
    all_authors_first: bool = False
    #: Whether every citation names all the authors.
    all_authors: bool = False
    #: Whether a year is repeated, as in 2019a, 2019b.
    repeat_years: bool = False
    #: Whether the authors are repeated, as in Ito, 2001; Ito, 2003.
    repeat_authors: bool = False
    #: The word that replaces & where the authors are part of the sentence. Empty keeps the &.
    textual_and: str = ""
    #: Where a superscript's note goes: one of `SUPERSCRIPT_NOTES`.
    superscript_note: str = "after"
    #: The fonts of the numbers and of the authors in a citation: each is one of `FONTS`.
    number_font: str = "normal"
    author_font: str = "normal"
    #: The text around a label in the bibliography, and the label's font.
    label_open: str = "["
    label_close: str = "]"
    label_font: str = "normal"
    #: Whether an author-year bibliography has labels, such as [Ito, 2001].
    author_year_labels: bool = False

    #: The citation commands to which the template gives another meaning than `COMMAND_MEANINGS`
    #: does, each with the natbib command that prints the same.
    commands: tuple[tuple[str, str], ...] = ()
    #: The text for each key that has an alias, as ``\defcitealias`` sets it.
    aliases: tuple[tuple[str, Inlines], ...] = ()

    #: The names of the fields that were set explicitly, sorted.
    explicit: tuple[str, ...] = ()

    @classmethod
    def of(cls, **values: Any) -> CitationStyle:
        """Return the style that sets exactly these fields."""
        if "year_separator" in values:
            values.setdefault("letter_separator", values["year_separator"])
        defaults = _DEFAULTS_BY_KIND[values.get("kind", cls.kind)]
        return cls(**{**defaults, **values}, explicit=tuple(sorted(values)))

    def over(self, lower: CitationStyle) -> CitationStyle:
        """Return this style, with the fields that it does not set taken from `lower`."""
        return self.of(**{**lower._explicit_values(), **self._explicit_values()})

    def without(self, *names: str) -> CitationStyle:
        """Return this style, with these fields no longer set."""
        return self.of(**{k: v for k, v in self._explicit_values().items() if k not in names})

    def sets(self, name: str) -> bool:
        """Return whether the field `name` was set explicitly."""
        return name in self.explicit

    def meaning_of(self, command: str) -> str:
        """Return the natbib command that prints what `command` does in this style."""
        name = command.rstrip("*")
        meaning = dict(self.commands).get(name) or COMMAND_MEANINGS.get(name, name)
        return meaning + "*" * (name != command and not meaning.endswith("*"))

    def _explicit_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.explicit}


#: The keys of ``bst_citation_format``, each with the name of its field.
FORMAT_KEYS: Mapping[str, str] = {
    field.name.rstrip("_"): field.name
    for field in fields(CitationStyle)
    if field.name not in ("kind", "commands", "aliases", "explicit")
}


def style_of_kind(name: object) -> CitationStyle:
    """Return the style that sets only the kind that the user named. None sets nothing."""
    if name is None:
        return CitationStyle()
    names = [kind.value for kind in CitationKind]
    if name not in names:
        raise bad_option(f"the citation style must be one of {', '.join(names)}, not {name!r}")
    return CitationStyle.of(kind=CitationKind(name))


def style_of_format(citation_format: Mapping[str, object]) -> CitationStyle:
    """Check the user's ``bst_citation_format``, and return the style that it describes."""
    for key, value in citation_format.items():
        if key not in FORMAT_KEYS:
            keys = ", ".join(FORMAT_KEYS)
            raise bad_option(f"a citation format has no {key!r}; its keys are {keys}")
        expected = type(getattr(CitationStyle, FORMAT_KEYS[key]))
        if not isinstance(value, expected):
            wanted = "text" if expected is str else "True or False"
            raise bad_option(f"expected {wanted} for {key!r}, not {value!r}")
        if key in _CHOICES and value not in _CHOICES[key]:
            choices = ", ".join(_CHOICES[key])
            raise bad_option(f"expected one of {choices} for {key!r}, not {value!r}")
    return CitationStyle.of(**{FORMAT_KEYS[key]: value for key, value in citation_format.items()})


#: More digits than these are not a running number, and int() refuses very long strings.
_NUMBER = re.compile(r"[0-9]{1,9}")


def label_order(label: Inlines) -> tuple[str, int]:
    """Return a label's prefix and running number, so that 9 sorts before 10.

    The number is -1 if the label has none. A prefix is a separate string before the number, so
    the 84 of Roy84 is not a running number.
    """
    match label:
        case (str(number),) if _NUMBER.fullmatch(number):
            return "", int(number)
        case (str(prefix), str(number)) if _NUMBER.fullmatch(number):
            return prefix, int(number)
    return plain_text(label), -1


def consecutive_runs(labels: Sequence[Inlines]) -> list[list[int]]:
    """Return the positions in `labels`, grouped into runs of consecutive numbers."""
    runs: list[list[int]] = []
    expected = None
    for position, label in enumerate(labels):
        prefix, number = label_order(label)
        if (prefix, number) == expected:
            runs[-1].append(position)
        else:
            runs.append([position])
        expected = (prefix, number + 1) if number >= 0 else None
    return runs
