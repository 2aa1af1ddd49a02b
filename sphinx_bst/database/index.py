"""The index of some databases: one entry for each key. It needs no style, and reads no fields."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from itertools import accumulate, count
from typing import cast

from sphinx_bst.core.diagnostics import Diagnostic, has_errors
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.links import private_text_left_out, public_fields, without_private
from sphinx_bst.core.reading import Input
from sphinx_bst.database.codes import DatabaseCode, SyntaxCode
from sphinx_bst.database.expansion import StringExpander
from sphinx_bst.database.files import DatabaseFile, kept_file
from sphinx_bst.database.items import Item, Problem, regular_item
from sphinx_bst.database.keys import Keys
from sphinx_bst.engine.records import Record
from sphinx_bst.repair import RepairLevel

#: The types of the entries by which IEEEtran, REVTeX, achemso and others take their options.
CONTROL_TYPE = re.compile("control|bstctl")
#: Two entries with one title are different works if they disagree in one of these fields.
_IDENTIFYING_FIELDS = ("author", "editor", "year", "date", "doi", "volume", "number", "pages")
#: The number of entries with the same key that an entry is compared with, to bound the cost.
_MAX_COMPARISONS = 50
#: A notebook may use one large database with several others in turn.
_MAX_KEPT_INDEXES = 2


def index_of(
    databases: Sequence[Input],
    limits: Limits = DEFAULT_LIMITS,
    *,
    level: RepairLevel | None = RepairLevel.FULL,
    rename_clashes: bool = True,
) -> DatabaseIndex:
    """Return the index of `databases`, which is kept while they are unchanged.

    :param level: The level of repair. With None, the databases are read exactly as by BibTeX.
    :param rename_clashes: Whether different works that share a key in one file all get a key.
    """
    files = list(dict.fromkeys(map(kept_file, databases)))
    kept = max(files, key=lambda file: len(file.input.source.text)).indexes if files else {}
    # The levels above the lowest differ only in their rules.
    level = level and min(level, RepairLevel.DAMAGE)
    key = (tuple(file.number for file in files), limits, level, rename_clashes)
    index = kept.pop(key, None) or DatabaseIndex(
        files, limits, level, rename_clashes=rename_clashes
    )
    kept[key] = index
    for old in list(kept)[:-_MAX_KEPT_INDEXES]:
        kept.pop(old, None)
    return index


class DatabaseIndex:
    """The entries of some databases by key, their commands, and their problems."""

    def __init__(
        self,
        files: Sequence[DatabaseFile],
        limits: Limits,
        level: RepairLevel | None,
        *,
        rename_clashes: bool,
    ) -> None:
        #: In the order of the databases, by key in lower case.
        self.entries: dict[str, Item] = {}
        #: The problems that concern no single entry. Those of reading the files are not included.
        self.diagnostics: list[Diagnostic] = []
        #: The keys, in lower case, of the entries that are listed only if they are cited by key.
        self.commented_out: set[str] = set()
        self._limits = limits
        self._level = level
        self._renames = rename_clashes and level not in (None, RepairLevel.ERRORS)
        self._commands: list[Item] = []
        self._problems: dict[str, list[Problem]] = defaultdict(list)
        #: The entries that are left out because an earlier one has their key.
        self._repeats: dict[str, list[Item]] = defaultdict(list)
        self._clashes: dict[str, _KeyClash] = {}
        self._unnamed = count(1)
        sources = [file.input.source for file in files]
        offsets = accumulate((len(source.text) + 1 for source in sources), initial=0)
        self._offsets = dict(zip(map(id, sources), offsets, strict=False))
        self._items = [item for f in files for item in f.items(limits, lenient=bool(level))]
        if level is RepairLevel.ERRORS:
            self._items = list(map(_unrepaired_if_valid, self._items))
        for item in self._items:
            if item.is_commented:
                self._add_commented(item)
            else:
                self._add(item)
        self._clashes.clear()  # They refer to this index, and would keep it in memory.
        if not self.entries and not has_errors(self.diagnostics):
            self.diagnostics += filter(None, (file.text_without_entries(limits) for file in files))

    @cached_property
    def keys(self) -> Keys:
        """The keys that can be cited. biblatex's @xdata only holds fields for other entries."""
        keys = (entry.key for entry in self.entries.values() if self._can_be_cited(entry))
        # A method would make a cycle of references, which keeps an old version in memory.
        return Keys(keys, partial(_aliases, self.entries) if self._level else dict)

    def item(self, key: str) -> Item | None:
        """Return the entry that has this key or alias."""
        return self.entries.get(key.lower()) or self.entries.get(
            (self.keys.find(key) or "").lower()
        )

    def every_key(self, is_listed: Callable[[str], bool] = lambda entry_type: True) -> list[str]:
        """Return the keys that ``\\nocite{*}`` cites, among the types for which `is_listed`."""
        types = set(filter(is_listed, self._types))
        return [
            entry.key
            for folded, entry in self.entries.items()
            if entry.type in types
            and folded not in self.commented_out
            and self._can_be_cited(entry)
        ]

    @cached_property
    def controls(self) -> list[Item]:
        """The entries that set a style's options, and are not printed."""
        types = set(filter(CONTROL_TYPE.search, self._types))
        return [entry for entry in self.entries.values() if entry.type in types] if types else []

    def has_field(self, name: str) -> bool:
        """Return whether any entry is written with the field `name`, which is in lower case."""
        return any(_with_field(self.entries.values(), name))

    def expander(self, macros: Mapping[str, str]) -> StringExpander:
        """Return an expander that has read `macros`, and then every @string and @preamble."""
        expander = StringExpander(macros, self._limits)
        for command in self._commands:
            expander.define(command, self.place(command))
        expander.preambles[:] = map(without_private, expander.preambles)
        return expander

    def place(self, item: Item) -> int:
        """Return a number that grows through the databases."""
        return self._offsets[id(item.source)] + item.start

    def record(
        self,
        entry: Item,
        expander: StringExpander,
        fields: Collection[str] | None,
        is_printed: Callable[[str, str], bool],
    ) -> Record:
        """Return `entry` without local paths and passwords. Problems go to the `expander`."""
        record = expander.record(entry, self.place(entry), fields, is_printed)
        written = cast("dict[str, str]", record.fields)
        if (public := public_fields(written)) is written:
            return record
        expander.diagnostics += [
            private_text_left_out(name, record.file, record.line, record.key)
            for name, text in written.items()
            if public.get(name) != text and is_printed(record.type, name)
        ]
        return record._replace(fields=public)

    def records(self, keys: Iterable[str], fields: Collection[str]) -> list[Record]:
        """Return these `fields` of some entries, with those of their parents, and without repair.

        An abbreviation that only a style defines, such as a month, is empty.
        """
        wanted, records = {*fields, "crossref"}, []
        for entry in filter(None, map(self.item, keys)):
            record = self._unstyled(entry, wanted)
            if "crossref" in record.fields and (parent := self.item(record.fields["crossref"])):
                inherited = self._unstyled(parent, wanted).fields
                record = record._replace(fields={**inherited, **record.fields})
            records.append(record)
        return records

    def problems(self, keys: Iterable[str] | None) -> list[Problem]:
        """Return the syntax errors and the repeats of some entries, or with None of all."""
        known = self._problems.keys() | self._repeats.keys()
        wanted = known if keys is None else known & {key.lower() for key in keys}
        problems: list[Problem] = []
        for folded in sorted(wanted, key=self._rank):
            problems += self._problems.get(folded, ())
            for entry in self._repeats.get(folded, ()):
                problems.append(Problem(self._left_out(self.entries[folded], entry)))
        return list(dict.fromkeys(problems))

    def alias_clashes(self, key: str) -> Iterator[Diagnostic]:
        """Yield a warning for each alias of an entry that leads to another entry."""
        entry = self.entries[key.lower()]
        for alias in _aliases_of(entry) if self._level else ():
            if (owner := self.keys.find(alias)) not in (None, entry.key):
                message = (
                    f"the alias {alias} of {entry.key} also belongs to {owner}, so a citation of it"
                    f" means {owner}; remove it from one of them"
                )
                yield _diagnostic(DatabaseCode.ALIAS_CLASH, message, entry)

    def _add(self, item: Item) -> None:
        if not item.is_entry:
            self.diagnostics += [problem.diagnostic for problem in item.problems]
            if item.is_command:
                self._commands.append(item)
            return
        if not item.key and self._level:
            item = self._renamed(item, "unnamed", self._unnamed)
            message = (
                f"this entry has no key, so it is listed as {item.key}; write a key and a comma"
                " after its opening brace"
            )
            self._report(SyntaxCode.MISSING_KEY, message, item)
        first = self.entries.setdefault(item.key.lower(), item)
        if first is not item:
            self._add_repeated(first, item)
        elif item.problems:
            self._report_problems(item)

    def _add_commented(self, item: Item) -> None:
        """Keep what is commented out, in case it is cited and nothing else has its name."""
        # A paper's list is the one that BibTeX makes, and BibTeX knows no comments.
        is_paper = self._level is RepairLevel.ERRORS
        if is_paper and item.is_regular and item.is_command:
            self._add(item)
            return
        if not (item.is_entry or item.type == "string") or _name(item) in self._taken:
            return
        self._taken.add(_name(item))
        if item.is_command:
            self._commands.append(item)
            return
        self._report_problems(item)
        if is_paper and not item.has_at:
            return
        self.entries[item.key.lower()] = item
        if is_paper and item.is_regular:
            return
        self.commented_out.add(item.key.lower())
        if item.has_at:
            message = (
                f"{item.key} is commented out, so it is left out unless it is cited by key;"
                " BibTeX does not know comments, so remove its @ too"
            )
            self._report(SyntaxCode.COMMENTED_OUT, message, item)

    def _add_repeated(self, first: Item, entry: Item) -> None:
        """Leave out `entry`, which has the key of `first`, or give it a new key."""
        folded = entry.key.lower()
        if not self._renames or entry.source is not first.source:
            self._repeats[folded].append(entry)
            return
        if folded not in self._clashes:
            self._clashes[folded] = _KeyClash(self._work(first))
        clash, work = self._clashes[folded], self._work(entry)
        if original := next(filter(work.is_same_as, clash.works[:_MAX_COMPARISONS]), None):
            self._problems[folded].append(Problem(_copied(original.entry, entry)))
            return
        clash.works.append(work)
        renamed = self._renamed(entry, entry.key, clash.numbers)
        self._add(renamed)
        message = (
            f"the key {entry.key} is repeated from {_location(first)}, for a different work,"
            f" so this entry is listed as {renamed.key}; give it a key of its own"
        )
        problem = Problem(_diagnostic(SyntaxCode.KEY_CLASH, message, entry))
        self._problems[folded].append(problem)
        self._problems[renamed.key.lower()].append(problem)

    def _left_out(self, first: Item, entry: Item) -> Diagnostic:
        """Return the diagnostic for an entry that repeats a key and gets no other."""
        if self._level is None:
            message = f"there is already an entry {entry.key}"
            return _diagnostic(DatabaseCode.REPEATED_ENTRY, message, entry)
        if self._work(first).is_version_of(self._work(entry)):
            return _copied(first, entry)
        message = (
            f"the key {entry.key} is repeated; the entry at {_location(first)} is used, and this"
            " one is left out; give it a key of its own"
        )
        return _diagnostic(SyntaxCode.KEY_CLASH, message, entry)._replace(severity="error")

    def _renamed(self, entry: Item, stem: str, numbers: Iterator[int]) -> Item:
        keys = (f"{stem}-{number}" for number in numbers)
        renamed = copy(entry)
        renamed.key = next(key for key in keys if (False, key.lower()) not in self._taken)
        renamed.is_regular = False
        self._taken.add(_name(renamed))
        return renamed

    def _report(self, code: SyntaxCode, message: str, entry: Item) -> None:
        self._problems[entry.key.lower()].append(Problem(_diagnostic(code, message, entry)))

    def _report_problems(self, entry: Item) -> None:
        """Keep the syntax errors of an entry. Those inside a comment are of no interest."""
        for diagnostic, field in entry.problems:
            if not entry.is_commented or diagnostic.code == SyntaxCode.MISSING_AT.code:
                problem = Problem(diagnostic._replace(key=entry.key), field)
                self._problems[entry.key.lower()].append(problem)

    def _can_be_cited(self, entry: Item) -> bool:
        return entry.type != "xdata" or self._level is None

    def _rank(self, folded: str) -> tuple[int, str]:
        entry = self.entries.get(folded)
        return self.place(entry) if entry else -1, folded

    def _work(self, entry: Item) -> _Work:
        return _Work(entry, partial(self._unstyled, entry, {"title", *_IDENTIFYING_FIELDS}))

    def _unstyled(self, entry: Item, fields: Collection[str]) -> Record:
        expander = self._unstyled_expander
        expander.start_again()
        return self.record(entry, expander, fields, lambda *_: False)

    @cached_property
    def _unstyled_expander(self) -> StringExpander:
        return self.expander({})

    @cached_property
    def _types(self) -> set[str]:
        return {entry.type for entry in self.entries.values()}

    @cached_property
    def _taken(self) -> set[tuple[bool, str]]:
        """The names of the entries and abbreviations, which few databases need."""
        return {_name(item) for item in self._items if not item.is_commented}


class _Work:
    """An entry, reduced to what shows whether another entry describes the same work."""

    def __init__(self, entry: Item, read: Callable[[], Record]) -> None:
        self.entry = entry
        self.text = "".join(entry.text.split()).replace(",}", "}")
        self._read = read

    @cached_property
    def words(self) -> dict[str, frozenset[str]]:
        """The words of each field, ignoring case, braces, and the order of the parts of names."""
        from sphinx_bst.tex.accents import with_plain_letters  # imports the typesetter

        texts = {name: with_plain_letters(text) for name, text in self._read().fields.items()}
        words = {n: re.findall(r"\w+", re.sub("[{}]", "", t).casefold()) for n, t in texts.items()}
        return {name: frozenset(found) for name, found in words.items() if found}

    def is_same_as(self, other: _Work) -> bool:
        """Return whether both have one title, and agree in all the details that both give."""
        if self.text == other.text:
            return True
        shared = self.words.keys() & other.words.keys()
        return "title" in shared and all(self.words[name] == other.words[name] for name in shared)

    def is_version_of(self, other: _Work) -> bool:
        """Return whether both have one title or one DOI, as a preprint and the paper may."""
        return self.text == other.text or any(
            name in self.words and self.words[name] == other.words.get(name)
            for name in ("title", "doi")
        )


class _KeyClash:
    """The different works that were written with one key."""

    def __init__(self, first: _Work) -> None:
        self.works = [first]
        #: The suffixes for new keys.
        self.numbers: Iterator[int] = count(2)


def _unrepaired_if_valid(item: Item) -> Item:
    """Return what BibTeX reads if it finds no error, as when fields follow the closing brace."""
    if item.is_regular or not (regular := regular_item(item.source, item.start, bool)):
        return item
    regular.line, regular.is_commented = item.line, item.is_commented
    return regular


def _aliases(entries: Mapping[str, Item]) -> dict[str, str]:
    """Return the key for each alias in biblatex's ``ids`` fields. The first entry keeps it."""
    having = reversed(list(_with_field(entries.values(), "ids")))
    return {alias.lower(): entry.key for entry in having for alias in _aliases_of(entry)}


def _aliases_of(entry: Item) -> list[str]:
    return re.findall(r'[^\s,{}"]+', entry.fields.get("ids", ""))


def _with_field(entries: Iterable[Item], name: str) -> Iterator[Item]:
    # Searching the text is much faster than reading the fields.
    mentions = re.compile(rf"{re.escape(name)}\s*[={{\"]").search
    return (entry for entry in entries if mentions(entry.text.lower()) and name in entry.fields)


def _copied(original: Item, entry: Item) -> Diagnostic:
    message = (
        f"{entry.key} is repeated from {_location(original)}, for the same work, so this entry is"
        " left out"
    )
    if entry.source is original.source:
        return _diagnostic(SyntaxCode.COPIED_ENTRY, f"{message}; delete one of the two", entry)
    # Each author of a paper brings a database, and they overlap.
    diagnostic = _diagnostic(SyntaxCode.COPIED_ENTRY, message, entry)
    return diagnostic._replace(severity="information", subject="another database")


def _diagnostic(code: SyntaxCode | DatabaseCode, message: str, entry: Item) -> Diagnostic:
    return code.diagnostic(message, entry.source.name, entry.line, entry.key, "key")


def _location(item: Item) -> str:
    return f"{item.source.name}:{item.line}"


def _name(item: Item) -> tuple[bool, str]:
    """Return a name under which entries and abbreviations cannot clash with each other."""
    return item.is_command, item.key.lower()
