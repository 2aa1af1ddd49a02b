"""Working out a citation style from what a template prints for a few invented works."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from sphinx_bst.journal.citation_style import CitationKind, CitationStyle
from sphinx_bst.tex.inlines import SPACES, Span, TextStyle, fonts_of


class Work(NamedTuple):
    """An entry of the trial bibliography. Its key is also its number."""

    key: str
    short: str
    long: str
    year: str
    letter: str = ""


WORKS = (
    Work("1", "Ashort", "Along", "2001"),
    Work("2", "Mshort", "Mlong", "2002", "a"),
    Work("3", "Mshort", "Mlong", "2002", "b"),
    Work("4", "Mshort", "Mlong", "2003"),
    Work("5", "Zshort", "Zlong", "2004"),
)
_NOTE = "Note"
_NAME = "[AMZ](?:short|long)"
#: Punctuation. Brackets may have a word in them, as in [Ref. 1], but nothing of the trial's.
_MARKS = rf"(?:(?!{_NAME}|{_NOTE})\D){{0,20}}?"
_FONTS = {"italic", "bold", "small-caps", "sans"}


class Printed(NamedTuple):
    """Text with single spaces and none at its ends, and the text style of each character."""

    text: str
    styles: tuple[TextStyle, ...]

    @classmethod
    def of(cls, spans: Sequence[Span]) -> Printed:
        text: list[str] = []
        styles = []
        for style, leaf in spans:
            for character in leaf if isinstance(leaf, str) else " ":
                if character not in SPACES or (text and text[-1] not in SPACES):
                    text.append(character)
                    styles.append(style)
        stripped = "".join(text).rstrip(SPACES)
        return cls(stripped, tuple(styles[: len(stripped)]))

    def part(self, start: int, end: int) -> Printed:
        return self.of(list(zip(self.styles[start:end], self.text[start:end], strict=True)))

    def match(self, *parts: str) -> re.Match[str] | None:
        """Match the whole text. Case is ignored, as a class may print names in capitals."""
        return re.fullmatch("".join(parts), self.text, re.IGNORECASE)

    def is_raised(self, position: int) -> bool:
        return self.styles[position].script == "super"

    def font(self, position: int) -> str:
        names = (font.value for font in fonts_of(self.styles[position]))
        return next((name for name in names if name in _FONTS), "normal")


class Cite(Protocol):
    """Returns what the template prints for a citation of the works with these keys."""

    def __call__(self, keys: str, note: str = "", command: str = ...) -> Printed: ...


def _marks(name: str) -> str:
    return f"(?P<{name}>{_MARKS})"


def numbered_style(cite: Cite, label: Printed) -> CitationStyle | None:
    """Return the style of a template that cites by number, or None if it does not."""
    single = cite("1")
    if not (match := single.match(_marks("open"), "1", _marks("close"))):
        return None
    is_raised = single.is_raised(match.end("open"))
    opening, closing = match["open"], match["close"]
    fields: dict[str, Any] = {
        "kind": CitationKind.SUPER if is_raised else CitationKind.NUMERIC,
        "open": opening,
        "close": closing,
        "number_font": single.font(match.end("open")),
    }
    start, end = re.escape(opening), re.escape(closing)
    if match := cite("5,1").match(start, "(?P<first>[15])", _marks("between"), "[15]", end):
        inner = re.fullmatch(f"{end}(.*){start}", match["between"]) if opening + closing else None
        fields["sort"], fields["bracket_each"] = match["first"] == "1", bool(inner)
        fields["separator"] = inner[1] if inner else match["between"]
    match = cite("2,3,4").match(start, f"2(?:{end})?", _marks("dash"), f"(?:{start})?4", end)
    fields["ranges"] = bool(match)
    if match:
        fields["range_separator"] = match["dash"]
    fields |= _number_note(cite("1", _NOTE), is_raised=is_raised)
    return CitationStyle.of(**fields, **_label_fields(label, "2"))


def _number_note(noted: Printed, *, is_raised: bool) -> dict[str, Any]:
    if not (match := noted.match(_marks("open"), "1", _marks("before"), _NOTE, _marks("close"))):
        return {}
    if match["open"] and not match["close"]:
        return {}  # the note follows the brackets, which a citation style cannot express
    if not is_raised:
        return {"note_separator": match["before"]}
    if noted.is_raised(match.end("before")):
        return {"superscript_note": "raised", "note_separator": match["before"]}
    if not noted.is_raised(match.end("open")):
        return {"superscript_note": "brackets", "note_separator": match["before"]}
    return {"superscript_note": "parentheses" if match["before"].endswith("(") else "after"}


def text_label(label: Printed) -> CitationStyle:
    """Return what differs for labels such as Knu84, which packages do not sort."""
    return CitationStyle.of(sort=False, ranges=False, **_label_fields(label, _NAME))


def _label_fields(label: Printed, content: str) -> dict[str, Any]:
    if not (match := label.match(_marks("open"), content, _marks("close"))):
        return {}
    position = match.end("open")
    return {
        "label_open": match["open"].strip(SPACES),
        "label_close": match["close"].strip(SPACES),
        "label_font": "superscript" if label.is_raised(position) else label.font(position),
    }


def author_year_style(cite: Cite, label: Printed) -> CitationStyle | None:
    """Return the style of a template that cites by author and year, or None if it does not."""
    first, single = cite("1"), cite("1")
    match = single.match(_marks("open"), _NAME, _marks("between"), "2001", _marks("close"))
    if not match or not (match["between"] or match["close"]):
        return None
    if not match["open"] and match["close"] and (bracket := match["between"].strip(SPACES)[-1:]):
        # This is a textual citation, such as Ito [2001], which shows only the brackets.
        return CitationStyle.of(open=bracket, close=match["close"])
    is_long = "along" in single.text.lower()
    fields: dict[str, Any] = {
        "open": match["open"],
        "close": match["close"],
        "author_year_separator": match["between"],
        "author_font": single.font(match.end("open")),
        "all_authors": is_long,
        "all_authors_first": "along" in first.text.lower() and not is_long,
    }
    start, end = re.escape(match["open"]), re.escape(match["close"])
    work = rf"{_NAME}{re.escape(match['between'])}\d{{4}}"
    # There are three works, because a class may put "and" before the last.
    if match := cite("5,1,4").match(start, f"(?P<first>{work})", _marks("between"), work, ".*"):
        if not match["between"]:
            return None  # the template expects another form of label
        fields["separator"], fields["sort"] = match["between"], match["first"].endswith("1")
    if match := cite("1", _NOTE).match(start, work, _marks("before"), _NOTE, end):
        fields["note_separator"] = match["before"]
    cite("2,3,4")  # some templates name all authors at first
    fields |= _same_authors(cite("2,3,4"), start + work, end)
    label_fields = _label_fields(label, f"{_NAME}{_MARKS}2002a")
    return CitationStyle.of(**fields, **label_fields, author_year_labels=bool(label_fields))


def _same_authors(printed: Printed, start: str, end: str) -> dict[str, Any]:
    """Read a citation of three works by the same authors, such as (Moss, 2002a,b, 2003)."""
    if len(re.findall(_NAME, printed.text, re.IGNORECASE)) > 1:
        return {"repeat_authors": True}
    letters = _marks("letters") + "(?P<year>2002)?b"
    if not (match := printed.match(start, "a", letters, _marks("years"), "2003", end)):
        return {}
    return {
        "repeat_years": bool(match["year"]),
        "letter_separator": match["letters"],
        "year_separator": match["years"],
    }


def meaning_of(printed: Printed, noted: Printed, usual: Printed) -> str | None:
    """Return the natbib command that prints the first work as `printed` does, if there is one.

    `noted` is the same citation with a note, and `usual` is that of the journal's usual command.
    """
    text = printed.text.lower()
    name, has_year = re.search("a(?:short|long)", text), "2001" in text
    star = "*" * ("along" in text and "along" not in usual.text.lower())
    has_brackets = bool(re.search(r"[])]$", text))
    if not name:
        if has_year:
            return "citeyearpar" if has_brackets else "citeyear"
        if "1" not in text:
            return None
        return "citenum" if text == "1" and not printed.is_raised(0) else "citep"
    if not has_year and "1" not in text:
        return "citeauthor" + star
    if name.start():
        return "citep" + star
    if has_brackets or printed.is_raised(len(text) - 1):
        # natbib's \cite has its authors inside the brackets if there is a note.
        return "cite" if re.match(r"[(\[]", noted.text) else "citet" + star
    return ("citealp" if "," in text else "citealt") + star
