"""Citations as natbib prints them.

Commands have natbib's names: ``cite``, ``citep``, ``citet``, ``citealp``, ``citealt``,
``citeauthor``, ``citeyear``, ``citeyearpar`` and ``citenum``. Ours are ``citeauthorpar`` and
``citenumpar``, which add brackets. A star lists all authors, and a capital C capitalises them.

Unlike natbib, this prints each note once, beside its key, and never drops one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from sphinx_bst.citations.ranges import consecutive_runs, label_order
from sphinx_bst.citations.style import (
    CitationKind,
    CitationStyle,
)
from sphinx_bst.document import (
    AuthorYear,
    Citation,
    Entry,
    Font,
    Inline,
    Inlines,
    Reference,
    Styled,
    plain_text,
    replace_inlines,
)

#: The citation commands. Each also has a form with a star, and one with a capital C.
COMMANDS = (
    *("cite", "citep", "citet", "citealp", "citealt", "citeauthor", "citeauthorpar"),
    *("citeyear", "citeyearpar", "citenum", "citenumpar"),
)
_TIE = re.compile(r"(?<=\S)~(?=\S)")


class Cited(NamedTuple):
    """One key of a citation, with the notes around it."""

    key: str
    before: Inlines = ()
    after: Inlines = ()


class _Item(NamedTuple):
    """A cited key, and what can be said of it. Without an entry, it is shown but not linked."""

    key: str | None
    label: Inlines
    authors: Inlines
    year: Inlines
    suffix: str
    before: Inlines
    after: Inlines

    def link(self, *children: Inline) -> Inlines:
        return children if self.key is None else (Reference(self.key, children),)

    @property
    def full_year(self) -> Inlines:
        return (*self.year, self.suffix) if self.suffix else self.year


_Noted = TypeVar("_Noted", Cited, _Item)


class Citer:
    """Writes citations of one kind. Each key that is shown gets one `Reference` to its entry."""

    def __init__(self, entry_for: Callable[[str], Entry | None], style: CitationStyle) -> None:
        self._entry_for = entry_for
        self._style = style
        # With a note between two labels, commas alone would not tell which is which.
        self._beside_notes = style.separator if style.sets("separator") else "; "
        # A superscript has no brackets of its own, but a year or a name on the line needs them.
        self._line_style = style
        if style.kind is CitationKind.SUPER:
            self._line_style = CitationStyle.of(open="(", close=")")

    def cite(self, command: str, cited: Sequence[Cited]) -> Inlines:
        """A citation of `cited`. A command that is not known counts as ``citep``."""
        items = self._ordered([self._item(work, command) for work in cited])
        form = command.lower().rstrip("*")
        if form == "cite":
            # natbib's \cite is textual under author-year, unless it has a note.
            noted = any(item.before or item.after for item in items)
            form = "citet" if self._by_year and not noted else "citep"
        return _merged(self._write(form, items)) if items else ()

    def resolve(self, nodes: Inlines) -> Inlines:
        """`nodes`, with each `Citation` among them written out."""
        return replace_inlines(nodes, self._written_out)

    def _written_out(self, node: Inline) -> Inlines | None:
        if not isinstance(node, Citation):
            return None
        cited = cited_with_notes(node.keys, node.before, node.after)
        return self.resolve(self.cite(node.command, cited))

    @property
    def _by_year(self) -> bool:
        return self._style.kind is CitationKind.AUTHOR_YEAR

    def _item(self, cited: Cited, command: str) -> _Item:
        entry = self._entry_for(cited.key)
        if entry is None:
            return _Item(None, (f"{cited.key}?",), (), (), "", cited.before, cited.after)
        data = entry.author_year or AuthorYear((), (), ())
        authors = (command.endswith("*") and data.long_authors) or data.short_authors
        if command.startswith("C"):
            authors = _capitalised(authors)
        item = _Item(entry.key, (), authors, data.year, data.suffix, cited.before, cited.after)
        described = joined(self._style.author_year_separator, [authors, item.full_year])
        return item._replace(label=entry.label or described or (entry.key,))

    def _ordered(self, items: list[_Item]) -> list[_Item]:
        if not self._style.sort or len(items) < 2:
            return items
        # The outer notes belong to the whole citation; an inner one pins its key in place.
        if _has_inner_note(items):
            return items
        bare = dict.fromkeys(item._replace(before=(), after=()) for item in items)
        if self._by_year:
            ordered = sorted(bare, key=lambda i: plain_text((*i.authors, *i.full_year)).casefold())
        else:
            ordered = sorted(bare, key=lambda item: label_order(item.label))
        return _noted(ordered, items[0].before, items[-1].after)

    def _write(self, form: str, items: list[_Item]) -> Inlines:
        match form:
            case "citet" | "citealt":
                return self._textual(items, bracketed=form == "citet")
            case "citeauthor" | "citeauthorpar":
                return self._on_the_line(form, items, lambda item: item.authors)
            case "citeyear" | "citeyearpar":
                return self._on_the_line(form, items, lambda item: item.full_year)
            case "citenum":
                return self._labels(items)
            case "citealp":
                return self._authors_and_years(items) if self._by_year else self._labels(items)
            case _ if self._by_year and form != "citenumpar":
                return self._bracketed(self._authors_and_years(items))
            case _ if self._style.kind is CitationKind.SUPER:
                return self._superscript(items, " ")
            case _:
                return self._bracketed(self._labels(items))

    def _on_the_line(
        self, form: str, items: list[_Item], part: Callable[[_Item], Inlines]
    ) -> Inlines:
        punctuation = self._line_style
        shown = (self._with_notes(item, item.link(*part(item) or item.label)) for item in items)
        text = joined(punctuation.separator, shown)
        return (punctuation.open, *text, punctuation.close) if form.endswith("par") else text

    def _textual(self, items: list[_Item], *, bracketed: bool) -> Inlines:
        """``Hale et al. (1987)`` or ``Hale et al. [1]``, for each run of the same authors."""
        parts = []
        for group in _by_authors(items):
            if self._style.kind is CitationKind.SUPER:
                mark = self._superscript(group, self._line_style.note_separator, ranges=False)
                gap = " " if group[0].before else ""
            else:
                mark = self._years(group) if self._by_year else self._labels(group, ranges=False)
                mark, gap = self._bracketed(mark) if bracketed else mark, " "
            parts.append(joined(gap, [group[0].authors, mark]))
        return joined(self._line_style.separator, parts)

    def _authors_and_years(self, items: list[_Item]) -> Inlines:
        """``Ito, 2001a,b; Roy, 2005``."""
        separator = self._style.author_year_separator
        groups = (self._years(group, separator) for group in _by_authors(items))
        return joined(self._style.separator, groups)

    def _years(self, group: list[_Item], after_authors: str | None = None) -> Inlines:
        """``2001a,b, 2003``. With a separator in `after_authors`, the authors come first."""
        first = group[0]
        opening = first.full_year
        if after_authors is not None:
            opening = joined(after_authors, [first.authors, opening])
        result = [*self._with_notes(first, first.link(*opening or first.label))]
        separator = self._style.year_separator
        for previous, item in pairwise(group):
            if item.suffix and item.year == previous.year:
                result += [separator.rstrip(), *self._with_notes(item, item.link(item.suffix))]
            else:
                shown = item.link(*item.full_year or item.label)
                result += [separator, *self._with_notes(item, shown)]
        return tuple(result)

    def _labels(self, items: list[_Item], *, ranges: bool = True) -> Inlines:
        """``1, 2, 3, 7``, or compressed ``1–3, 7``."""
        runs = [[position] for position in range(len(items))]
        if ranges and self._style.ranges:
            runs = consecutive_runs([item.label for item in items])
        parts: list[Inlines] = []
        for run in runs:
            members = [items[position] for position in run]
            shown = [self._with_notes(item, item.link(*item.label)) for item in members]
            is_range = len(run) > 2 and not _has_inner_note(members)
            parts += [(*shown[0], "–", *shown[-1])] if is_range else shown
        separator = self._beside_notes if _has_inner_note(items) else self._style.separator
        return joined(separator, parts)

    def _superscript(self, items: list[_Item], before_note: str, *, ranges: bool = True) -> Inlines:
        """The labels as a superscript. The outer notes stay on the line."""
        labels = self._labels(_noted(items, (), ()), ranges=ranges)
        mark = Styled(Font.SUPERSCRIPT, self._bracketed(labels))
        return joined(before_note, [(*items[0].before, mark), items[-1].after])

    def _bracketed(self, nodes: Inlines) -> Inlines:
        return _merged((self._style.open, *nodes, self._style.close))

    def _with_notes(self, item: _Item, nodes: Inlines) -> Inlines:
        noted = joined(" ", [item.before, nodes])
        return joined(self._style.note_separator, [noted, item.after])


def cited_with_notes(keys: Iterable[str], before: Inlines, after: Inlines) -> list[Cited]:
    """Return the works of a citation that has one note before all keys and one after them."""
    return _noted([Cited(key) for key in keys], before, after)


def plain_note(text: str) -> Inlines:
    """Return a note that is plain text, in which ties and dashes may be typed as in TeX."""
    text = _TIE.sub("\N{NO-BREAK SPACE}", text.strip())
    return (text.replace("---", "—").replace("--", "–"),) if text else ()


def names_authors(command: str, kind: CitationKind) -> bool:
    """Whether such a citation shows more of an entry than its label."""
    only_labels = command.lower().rstrip("*") in ("cite", "citep", "citealp", "citenum")
    return kind is CitationKind.AUTHOR_YEAR or not only_labels


def _noted(items: Sequence[_Noted], before: Inlines, after: Inlines) -> list[_Noted]:
    """`items`, with the given notes before the first and after the last."""
    items = list(items)
    if items:
        items[0] = items[0]._replace(before=before)
        items[-1] = items[-1]._replace(after=after)
    return items


def _has_inner_note(items: Sequence[_Item]) -> bool:
    return any(item.before for item in items[1:]) or any(item.after for item in items[:-1])


def _by_authors(items: list[_Item]) -> list[list[_Item]]:
    """Runs of works by the same authors, which name them once. A note ends a run."""
    groups: list[list[_Item]] = []
    for item in items:
        last = groups[-1][-1] if groups else None
        same = last and last.authors and last.authors == item.authors
        if last and same and not (last.after or item.before):
            groups[-1].append(item)
        else:
            groups.append([item])
    return groups


def _capitalised(nodes: Inlines) -> Inlines:
    match nodes:
        case (str(text), *rest):
            return (text[:1].upper() + text[1:], *rest)
        case (Styled() as styled, *rest):
            return (replace(styled, children=_capitalised(styled.children)), *rest)
    return nodes


def joined(separator: str, parts: Iterable[Inlines]) -> Inlines:
    """The `parts` that are not empty, with `separator` between them."""
    result: list[Inline] = []
    for part in filter(None, parts):
        result += [separator, *part] if result else part
    return tuple(result)


def _merged(nodes: Iterable[Inline]) -> Inlines:
    """`nodes`, with neighbouring strings made one."""
    result: list[Inline] = []
    for node in filter(None, nodes):
        if isinstance(node, str) and result and isinstance(result[-1], str):
            result[-1] += node
        else:
            result.append(node)
    return tuple(result)
