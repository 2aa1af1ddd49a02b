"""``check``: running a style on generated valid entries, to find the lines on which it fails.

All cases first go through the style together. Each failure is then repeated with one case alone,
under a trace, and the case loses every optional field that the failure does not need.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import LimitCode, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import Style, Trace, load_style, run_style
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.formatting.checks import unpaired_braces
from sphinx_bst.style_tools.deriving import without_inherited
from sphinx_bst.style_tools.failures import Failure, FailureTrace
from sphinx_bst.style_tools.style_text import StyleText, commands_in

_SERIES = "volume number series address month note"
_THESIS = "type address month note"
#: The required and the optional fields of BibTeX's standard types.
_STANDARD_TYPES = [
    ("article", "author title journal year", "volume number pages month note"),
    ("book", "author title publisher year", f"{_SERIES} edition"),
    ("book", "editor title publisher year", f"{_SERIES} edition"),
    ("booklet", "title", "author howpublished address month year note"),
    ("conference", "author title booktitle year", "editor pages organization publisher"),
    ("inbook", "author title chapter publisher year", f"{_SERIES} pages type edition"),
    ("inbook", "editor title pages publisher year", f"{_SERIES} chapter type edition"),
    ("incollection", "author title booktitle publisher year",
     f"{_SERIES} editor type chapter pages edition"),
    ("inproceedings", "author title booktitle year",
     f"{_SERIES} editor pages organization publisher"),
    ("manual", "title", "author organization address edition month year note"),
    ("mastersthesis", "author title school year", _THESIS),
    ("misc", "title", "author howpublished month year note"),
    ("misc", "author", "howpublished month year note"),
    ("phdthesis", "author title school year", _THESIS),
    ("proceedings", "title year", f"{_SERIES} editor organization publisher"),
    ("techreport", "author title institution year", "type number address month note"),
    ("unpublished", "author title note", "month year"),
]  # fmt: skip
#: These types are tried only if the style defines them.
_WEB_TYPES = [
    (name, "title url", "author organization month year note")
    for name in ("dataset", "electronic", "online", "software", "webpage", "www")
]
#: The type of the entry that a ``crossref`` in each type leads to.
_PARENTS = {"inbook": "book", "incollection": "book", "inproceedings": "proceedings"}
#: These fields are optional in every type, if the style declares them.
_IDENTIFIERS = ("doi", "url", "eprint", "eid", "isbn", "issn")
#: All values are invented.
_VALUES = {
    "address": "Eastmere",
    "booktitle": "Upland Studies",
    "chapter": "4",
    "doi": "10.5555/12345",
    "edition": "Second",
    "eid": "045001",
    "eprint": "2101.00001",
    "howpublished": "Leaflet",
    "institution": "Fen Institute",
    "isbn": "978-0-00-000000-2",
    "issn": "0000-0019",
    "journal": "Upland Review",
    "note": "In press",
    "number": "3",
    "organization": "Upland Society",
    "pages": "45--67",
    "publisher": "Sluice",
    "school": "Eastmere University",
    "series": "Field Notes",
    "title": "Sheep on Hills",
    "type": "Survey",
    "url": "https://example.org/sheep",
    "volume": "12",
}
_CO_AUTHORS = ["Una Holt", "Ida ter Plas", "Reed, Jr., Bo", "{Fen Trust}", *["Ada B. Quill"] * 8]


class Case(NamedTuple):
    """An entry to generate."""

    type: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    #: The number of its authors and editors. If it is negative, "and others" follows them.
    people: int = 1
    #: ``parent`` adds an entry for its crossref, and ``twin`` one with its author and year.
    companion: str = ""

    @property
    def size(self) -> tuple[bool, int, int]:
        """Orders the cases from the simplest."""
        return bool(self.companion), len(self.optional), abs(self.people)

    def text(self, number: int = 0) -> str:
        """Return the entry in BibTeX's syntax. Each `number` has its own key, surname and year.

        Otherwise a style would run out of letters for telling their labels apart.
        """
        key = _key(number)
        surname = f"{'VBDFGKLMNPRST'[number % 13]}{'aeiou'[number // 13 % 5]}"
        surname += f"{'lmnrstvdgkp'[number // 65 % 11]}e"
        names = [f"Eva {surname}", *_CO_AUTHORS][: abs(self.people)] + ["others"] * (
            self.people < 0
        )
        values = {**_VALUES, "year": str(1998 - number % 97), "key": surname}
        values |= dict.fromkeys(("author", "editor"), " and ".join(names))
        values["crossref"] = f"{key}-parent"

        def entry(kind: str, key: str, names: Sequence[str]) -> str:
            fields = (f"{n} = {'jun' if n == 'month' else f'{{{values[n]}}}'}" for n in names)
            return f"@{kind}{{{key}, {', '.join(fields)}}}\n"

        fields = [*self.required, *self.optional]
        if not {"author", "editor"}.intersection(fields):
            fields.append("key")
        if self.companion == "parent":
            parent = ["editor", "title", "booktitle", "publisher", "year"]
            child = entry(self.type, key, [*fields, "crossref"])
            return child + entry(_PARENTS[self.type], values["crossref"], parent)
        twin = entry(self.type, f"{key}-twin", fields) if self.companion else ""
        return entry(self.type, key, fields) + twin


class CheckReport(NamedTuple):
    """The result of checking a style."""

    #: One for each line that fails, with an example unless it needs no entry.
    failures: list[Failure]
    #: One or two sentences that sum up the check.
    verdict: str

    def as_text(self) -> str:
        """Return each failure with its code and its example, and then the verdict."""
        paragraphs = ["\n".join([str(f.diagnostic), *f.code_lines()]) for f in self.failures]
        return "\n\n".join([*paragraphs, self.verdict]) + "\n"


def check_style(text: StyleText, limits: Limits, original: StyleText | None = None) -> CheckReport:
    """Run a style on valid entries of every type, with optional fields present and absent.

    If the style is derived from an `original`, the errors that it inherits are left out.
    """
    checker = _Checker(text, limits, original)
    errors = checker.without_inherited(checker.style.diagnostics, lambda style: style.diagnostics)
    failures = {error.line: _at_its_line(error, text) for error in reversed(errors)}
    if failures:
        return CheckReport([*reversed(failures.values())], "The style has syntax errors.")
    return checker.report()


class _Checker:
    def __init__(self, text: StyleText, limits: Limits, original: StyleText | None) -> None:
        self.style = load_style(text.source, limits)
        self._text = text
        self._limits = limits
        self._original = original and (original, load_style(original.source, limits))
        self._has_inherited = False
        #: The keys in the order of the style's last run.
        self._order: list[str] = []
        #: By the file and line that fails.
        self._found: dict[tuple[str, int], Failure] = {}

    def report(self) -> CheckReport:
        cases = sorted(_cases(self.style), key=lambda case: case.size)
        database = "".join(case.text(number) for number, case in enumerate(cases))
        numbers = {_key(number): number for number in range(len(cases))}
        # The simplest case of each type that fails on a line. Values that are left on the stack
        # are all reported on one line, so each type may show another cause there.
        candidates: dict[tuple[object, ...], tuple[int, Diagnostic]] = {}
        for error in self._errors(database):
            number = numbers.get((error.key or "").partition("-")[0], 0)
            line = error.line if error.file == self._text.source.name else None
            cause = error.code, line, cases[number].type
            if cause not in candidates or number < candidates[cause][0]:
                candidates[cause] = number, error
        order = list(self._order)
        for number, error in sorted(candidates.values(), key=lambda candidate: candidate[0]):
            located = self._text.relocated(error)
            if (located.file, located.line) in self._found:
                continue
            if error.code == LimitCode.LIMIT_EXCEEDED.code:
                example = cases[number].text(number) if error.key else ""
                self._add(_at_its_line(error, self._text)._replace(example=example))
            elif not self._explain(cases[number]) and error.key in order:
                # The entry before it may have left a variable in a wrong state. An error that
                # needs more entries, such as running out of letters for labels, is not reported.
                previous = numbers[order[order.index(error.key) - 1].partition("-")[0]]
                pair = "".join(cases[n].text(n) for n in dict.fromkeys((previous, number)))
                for failure in self._failures(pair, {error.key}):
                    self._add(failure._replace(example=pair))
        count = len(self._found)
        verdict = f"{count or 'No'} line{'s fail' if count > 1 else ' fails'}"
        verdict += f" on {len(cases)} generated entries"
        verdict += ", apart from where the original fails too." if self._has_inherited else "."
        return CheckReport([self._found[line] for line in sorted(self._found)], verdict)

    def without_inherited(
        self, diagnostics: Sequence[Diagnostic], run: Callable[[Style], Sequence[Diagnostic]]
    ) -> list[Diagnostic]:
        """Return the errors in `diagnostics` that `run` does not give for the original too."""
        errors = [diagnostic for diagnostic in diagnostics if diagnostic.severity == "error"]
        if not (errors and self._original):
            return errors
        original, style = self._original
        marked = without_inherited(errors, self._text, run(style), original)
        own = [error for error in marked if error.severity == "error"]
        self._has_inherited |= len(own) < len(errors)
        return own

    def _explain(self, case: Case) -> bool:
        """Add the failures that `case` causes alone, and return whether there are any."""
        failures = self._failures_of(case)
        for line, failure in failures.items():
            smallest, shown = case, failure
            for name in case.optional if line not in self._found else ():
                rest = tuple(other for other in smallest.optional if other != name)
                if again := self._failures_of(smallest._replace(optional=rest)).get(line):
                    smallest, shown = smallest._replace(optional=rest), again
            self._add(shown._replace(example=smallest.text() if failure.diagnostic.key else ""))
        return bool(failures)

    def _add(self, failure: Failure) -> None:
        self._found.setdefault(failure.word[:2], failure)

    def _failures_of(self, case: Case) -> dict[tuple[str, int], Failure]:
        keys = {_key(0), f"{_key(0)}-parent", f"{_key(0)}-twin"}
        return {f.word[:2]: f for f in reversed(self._failures(case.text(), keys))}

    def _failures(self, database: str, keys: set[str]) -> list[Failure]:
        trace = FailureTrace(keys, self._text)
        return list(filter(None, map(trace.failure, self._errors(database, trace))))

    def _errors(self, database: str, trace: Trace | None = None) -> list[Diagnostic]:
        def run(style: Style, trace: Trace | None = None) -> list[Diagnostic]:
            entries = parse_database(Source("<generated>", database), style.macros, self._limits)
            bbl, keys, problems = run_style(style, entries, ["*"], limits=self._limits, trace=trace)
            self._order = keys if style is self.style else self._order
            # A missing or surplus value usually unpairs braces too.
            failed = {problem.key for problem in problems if problem.severity == "error"}
            braces = unpaired_braces(bbl, set(keys) - failed, style.source.name)
            return [*problems, *(warning._replace(severity="error") for warning in braces)]

        return self.without_inherited(run(self.style, trace), run)


def _cases(style: Style) -> Iterator[Case]:
    """Yield each type with none, one, two, all but one, and all of its optional fields."""
    types = [*_STANDARD_TYPES, *(row for row in _WEB_TYPES if style.knows_type(row[0]))]
    for kind, required_names, optional_names in types:
        required, standard = tuple(required_names.split()), optional_names.split()
        extra = [name for name in _IDENTIFIERS if name in style.fields and name not in required]
        optional = [*standard, *extra]
        selections = [(), *combinations(optional, 1), *combinations(optional, 2)]
        selections += [*combinations(optional, len(optional) - 1), tuple(optional)]
        for selection in dict.fromkeys(selections):
            yield Case(kind, required, selection)
        named = tuple(name for name in ("author", "editor") if name in optional)
        for people in (2, 3, 5, len(_CO_AUTHORS) + 1, -1):
            yield Case(kind, required, named, people)
        yield Case(kind, required, companion="twin")
        if kind in _PARENTS:
            yield Case(kind, required, companion="parent")
            yield Case(kind, required, tuple(optional), companion="parent")
    # Only the style knows what its own types require, so they get every field that it may print.
    required = "author", "title", "year"
    others = tuple(name for name in _VALUES if name in style.fields and name not in required)
    for kind in _own_types(style, {kind for kind, _, _ in types}):
        yield Case(kind, required, others)


def _own_types(style: Style, known: set[str]) -> list[str]:
    """Return the other functions that nothing calls, and that start as a `known` type does."""
    commands = commands_in(style.source.text)
    used = {name for command in commands for name in command.uses}
    functions = {c.declares[0]: c for c in commands if c.verb == "function" and c.declares}
    starts = {name for kind in known & functions.keys() for name in functions[kind].uses[:1]}
    return [
        name
        for name, function in functions.items()
        if style.knows_type(name)
        and re.fullmatch("[a-z]+", name)
        and name not in known | used
        and not (starts - BUILTINS.keys() | known).isdisjoint(function.uses[:1])
    ]


def _key(number: int) -> str:
    return f"example{number or ''}"


def _at_its_line(error: Diagnostic, text: StyleText) -> Failure:
    excerpt = text.line_excerpt(error.line or 1).marking([error.subject])
    return Failure(text.relocated(error), excerpt, [], [])
