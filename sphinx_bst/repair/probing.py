"""Find out what a style does, by running it on small trial entries.

A style's declarations say too little. Many styles declare ``url`` and print it for some types
only, or have a function ``thesis`` that is not an entry type.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import Link, lines_of, plain_text, walk
from sphinx_bst.core.limits import LimitCode, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.engine import Style, run_style
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.styles.declarations import read_declarations

#: The value to look for. Digits survive a change of case, and can be a year, a page or a name.
MARK = "3917"
YEAR = "2001"
_BASE_FIELDS = {"author": "Probe, Pat", "title": "Probe", "year": YEAR}
#: The standard types, each with a further required field. Some fields are printed only with it.
STANDARD_TYPES = {
    **dict.fromkeys(("booklet", "manual", "misc", "proceedings", "unpublished"), "title"),
    **dict.fromkeys(("book", "inbook"), "publisher"),
    **dict.fromkeys(("conference", "incollection", "inproceedings"), "booktitle"),
    **dict.fromkeys(("mastersthesis", "phdthesis"), "school"),
    "article": "journal",
    "techreport": "institution",
}
#: Fields that many styles declare without printing them.
_OFTEN_UNUSED = ("abstract", "annote", "annotation", "keywords", "isbn", "issn")
#: Far more than any style needs for one small entry, and soon used up by an endless loop.
_PROBE_LIMIT = 100_000


class PrintedEntry(NamedTuple):
    """What a reader sees of a trial entry."""

    text: str
    links: tuple[str, ...]


class StyleProbe:
    """Answers questions about a style. Each distinct trial entry costs one small run."""

    def __init__(self, style: Style, limits: Limits) -> None:
        self.fields = style.fields
        self.macros = style.macros
        #: The fields that the user has told a built-in style to leave out.
        self.hidden = read_declarations(style.macros).hidden_fields
        self._style = style
        self._limits = limits._replace(steps=_PROBE_LIMIT, stack=_PROBE_LIMIT, string=_PROBE_LIMIT)
        self._known_types: dict[str, bool] = {}
        self._runs: dict[tuple[object, ...], str] = {}
        self._typeset: dict[str, PrintedEntry] = {}
        #: Once a trial has exceeded a limit, no more are run.
        self._exceeded_limit = False

    @property
    def is_for_upbibtex(self) -> bool:
        """Whether the style is written for upBibTeX."""
        return self._style.is_for_upbibtex

    def knows_type(self, entry_type: str) -> bool:
        """Return whether the style has a function of this name that formats an entry."""
        if entry_type not in self._known_types:
            self._known_types[entry_type] = self._style.knows_type(entry_type) and (
                entry_type in STANDARD_TYPES
                or self.prints(entry_type, "title")
                or self.prints(entry_type, "author")
            )
        return self._known_types[entry_type]

    def may_print(self, entry_type: str, field: str) -> bool:
        """Return false if `field` is certainly not printed. This rarely needs a trial."""
        if field in self.hidden:
            return False
        return self.prints(entry_type, field) if field in _OFTEN_UNUSED else field in self.fields

    def prints(self, entry_type: str, field: str, **beside: str) -> bool:
        """Return whether `field` is printed in an entry that also has the fields `beside`.

        A hidden field counts as printed, so that no rule moves it to a field that is visible.
        """
        if field in self.hidden:
            return True
        return field in self.fields and MARK in self.bbl(entry_type, {**beside, field: MARK})

    def case_change(self, entry_type: str, field: str) -> Literal["lower", "upper"] | None:
        """Return the case to which the style converts `field`, if any."""
        bbl = self.bbl(entry_type, {field: f"{MARK} xQx"})
        return "lower" if "xqx" in bbl else "upper" if "XQX" in bbl else None

    def changes_url(self, entry_type: str, field: str) -> bool:
        """Return whether the style changes the case of a bare URL in `field`."""
        url = "http://example.org/one/Two"
        bbl = self.bbl(entry_type, {field: f"{MARK} {url}"})
        return url not in bbl and url.lower() in bbl.lower()

    def ends_label_at_bracket(self, entry_type: str, field: str) -> bool:
        """Return whether a bracket in `field` ends the label, so that the key is printed."""
        fields = {} if field in _BASE_FIELDS else {"author": ""}
        return "]probe" in self.printed(entry_type, {**fields, field: f"X]{MARK}"}).text

    def bbl(self, entry_type: str, fields: Mapping[str, str], copies: int = 1) -> str:
        """Return the ``.bbl`` for a trial entry with `fields`. An empty value removes a field."""
        if not self._style.knows_type(entry_type):
            entry_type = "unknown type"
        trial = (entry_type, copies, *fields.items())
        if trial not in self._runs:
            self._runs[trial] = (
                "" if self._exceeded_limit else self._run(entry_type, fields, copies)
            )
        return self._runs[trial]

    def printed(self, entry_type: str, fields: Mapping[str, str]) -> PrintedEntry:
        """Return the text and the links of that trial entry."""
        bbl = self.bbl(entry_type, fields)
        if bbl not in self._typeset:
            self._typeset[bbl] = self._read(bbl)
        return self._typeset[bbl]

    def _run(self, entry_type: str, fields: Mapping[str, str], copies: int) -> str:
        fields = {**_BASE_FIELDS, STANDARD_TYPES.get(entry_type, "title"): "Probe", **fields}
        fields = {name: value for name, value in fields.items() if value}
        keys = ["probe" + "x" * number for number in range(copies)]
        database = Database([Record(key, entry_type, fields, "probe", 1) for key in keys], [], [])
        limits = self._limits._replace(steps=self._limits.steps * copies)
        run = run_style(self._style, database, keys, limits=limits)
        self._exceeded_limit = any(d.code == LimitCode.LIMIT_EXCEEDED.code for d in run.diagnostics)
        return run.bbl

    def _read(self, bbl: str) -> PrintedEntry:
        # The typesetter is slow to import, and most databases need no trial of it.
        from sphinx_bst.tex import typeset

        try:
            document, problems = typeset(Source("probe", bbl), limits=self._limits)
        except BstError:
            return PrintedEntry("", ())
        self._exceeded_limit |= any(d.code == LimitCode.LIMIT_EXCEEDED.code for d in problems)
        lines = [line for entry in document.entries for line in lines_of(entry.body)]
        links = tuple(node.url for line in lines for node in walk(line) if isinstance(node, Link))
        return PrintedEntry(" ".join(map(plain_text, lines)), links)
