"""Finding out what a style does, by giving it small entries and looking at what it prints.

A style's declarations say too little: many declare ``url`` and print it for some types only,
or have a function ``thesis`` that is no entry type.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from sphinx_bst.diagnostics import BstError
from sphinx_bst.document import Link, lines_of, plain_text, walk
from sphinx_bst.engine import Style, run_style
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.limits import LimitCode, Limits
from sphinx_bst.source import Source

#: Digits come through every change of case, and could be a year, a page or a name.
MARK = "3917"
YEAR = "2001"
_BASE_FIELDS = {"author": "Probe, Pat", "title": "Probe", "year": YEAR}
#: The standard types, with the field that each has beside those. Styles hang others on it.
_STANDARD_TYPES = {
    **dict.fromkeys(("booklet", "manual", "misc", "proceedings", "unpublished"), "title"),
    **dict.fromkeys(("book", "inbook"), "publisher"),
    **dict.fromkeys(("conference", "incollection", "inproceedings"), "booktitle"),
    **dict.fromkeys(("mastersthesis", "phdthesis"), "school"),
    "article": "journal",
    "techreport": "institution",
}
#: The fields that surely hold TeX text. Any other may hold a key, an address or an option.
_TEXT_FIELDS = {
    *("author", "editor", "translator", "collaboration", "bookauthor", "assignee", "holder"),
    *("title", "subtitle", "titleaddon", "shorttitle", "booktitle", "eventtitle", "maintitle"),
    *("journal", "journaltitle", "series", "chapter", "volume", "number", "pages", "edition"),
    *("publisher", "institution", "organization", "school", "address", "location", "venue"),
    *("howpublished", "type", "version", "note", "addendum", "annote", "abstract", "keywords"),
}
#: Far more than any style needs for one small entry, and soon spent by an endless loop.
_PROBE_LIMIT = 100_000


class Printed(NamedTuple):
    text: str
    links: tuple[str, ...]


class StyleProbe:
    """Answers questions about a style. Each distinct question costs one small run."""

    def __init__(self, style: Style, limits: Limits) -> None:
        self.fields = style.fields
        self.text_fields = _TEXT_FIELDS.intersection(style.fields)
        self.macros = style.macros
        self._style = style
        self._limits = limits._replace(steps=_PROBE_LIMIT, stack=_PROBE_LIMIT, string=_PROBE_LIMIT)
        self._runs: dict[tuple[object, ...], str] = {}
        self._typeset: dict[str, Printed] = {}
        self._runaway = False

    def knows_type(self, kind: str) -> bool:
        if not self._style.knows_type(kind):
            return False
        return kind in _STANDARD_TYPES or self.prints(kind, "title") or self.prints(kind, "author")

    def prints(self, kind: str, field: str, **beside: str) -> bool:
        """Whether `field` shows in an entry of this type that also has the fields `beside`."""
        return field in self.fields and MARK in self.bbl(kind, {**beside, field: MARK})

    def case_change(self, kind: str, field: str) -> Literal["lower", "upper"] | None:
        bbl = self.bbl(kind, {field: f"{MARK} xQx"})
        return "lower" if "xqx" in bbl else "upper" if "XQX" in bbl else None

    def ends_label_at_bracket(self, kind: str, field: str) -> bool:
        """Whether a bracket in `field` ends the label, so that the key is printed as text."""
        fields = {"author": ""} if field == "editor" else {}
        return "]probe" in self.printed(kind, {**fields, field: f"X[{MARK}]"}).text

    def bbl(self, kind: str, fields: Mapping[str, str]) -> str:
        """What the style writes for a small entry with `fields`, of which empty ones are absent."""
        if not self._style.knows_type(kind):
            kind = "unknown type"
        question = (kind, *fields.items())
        if question not in self._runs:
            self._runs[question] = "" if self._runaway else self._run(kind, fields)
        return self._runs[question]

    def printed(self, kind: str, fields: Mapping[str, str]) -> Printed:
        """What a reader sees of that entry."""
        bbl = self.bbl(kind, fields)
        if bbl not in self._typeset:
            self._typeset[bbl] = self._read(bbl)
        return self._typeset[bbl]

    def _run(self, kind: str, fields: Mapping[str, str]) -> str:
        fields = {**_BASE_FIELDS, _STANDARD_TYPES.get(kind, "title"): "Probe", **fields}
        record = Record("probe", kind, {name: v for name, v in fields.items() if v}, "probe", 1)
        run = run_style(self._style, Database([record], [], []), ["probe"], limits=self._limits)
        self._runaway = any(d.code == LimitCode.LIMIT_EXCEEDED.code for d in run.diagnostics)
        return run.bbl

    def _read(self, bbl: str) -> Printed:
        from sphinx_bst.tex import typeset

        try:
            document, problems = typeset(
                Source("probe", bbl), style=self._style.name, limits=self._limits
            )
        except BstError:
            return Printed("", ())
        self._runaway |= any(d.code == LimitCode.LIMIT_EXCEEDED.code for d in problems)
        lines = [line for entry in document.entries for line in lines_of(entry.body)]
        links = tuple(node.url for line in lines for node in walk(line) if isinstance(node, Link))
        return Printed(" ".join(map(plain_text, lines)), links)
