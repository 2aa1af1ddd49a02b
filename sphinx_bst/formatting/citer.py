"""Citations as natbib prints them.

The commands have natbib's names: ``cite``, ``citep``, ``citet``, ``citealp``, ``citealt``,
``citeauthor``, ``citeyear``, ``citeyearpar`` and ``citenum``. We add ``citeauthorpar`` and
``citenumpar``, which have brackets. A star lists all authors, and a capital C capitalises them.
The citation style says which of these any other package's command means.

Unlike natbib, this prints each note once, beside its key, and never drops one.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from sphinx_bst.core.document import (
    AuthorYear,
    Entry,
    Font,
    Inline,
    Inlines,
    Reference,
    Styled,
    plain_text,
    replace_text,
)
from sphinx_bst.journal.citation_style import (
    WITH_AND,
    CitationKind,
    CitationStyle,
    consecutive_runs,
    label_order,
)

#: The citation commands. Each also has a form with a star, and one with a capital C.
COMMANDS = (
    *("cite", "citep", "citet", "citealp", "citealt", "citeauthor", "citeauthorpar"),
    *("citeyear", "citeyearpar", "citenum", "citenumpar", "citetalias", "citepalias"),
)
_BY_ALIAS = ("citetalias", "citepalias")
_TEXTUAL = ("citet", "citealt", "citeauthor")
_AMPERSAND = re.compile("(?<= )&|&(?= )")
#: The command for pandoc's ``[-@key]``, for a sentence that already names the authors.
WITHOUT_AUTHORS = "citenoauthor"
#: Quotes, an article or initials, as in “The Fen Report” and J.-L. Marsh.
_IGNORED_START = re.compile(r"^\W*(?:(?:The|An?)\s|(?:\w\.(?:-\w\.)*\s)*)")
_PARENTHESES = CitationStyle.of(open="(", close=")")
_TIE = re.compile(r"(?<=\S)~(?=\S)")


class Cited(NamedTuple):
    """One key of a citation, with the notes around it."""

    key: str
    before: Inlines = ()
    after: Inlines = ()
    #: Whether the document has not cited this work before. `citations.resolve` sets it.
    is_first: bool = False
    #: Whether its notes are those of the whole citation, as in ``\cite[p. 3]{a,b}``.
    shares_notes: bool = False


class _Item(NamedTuple):
    """A cited work with its label, authors and year. `key` is None if it has no entry."""

    key: str | None
    label: Inlines
    authors: Inlines
    year: Inlines
    suffix: str
    before: Inlines
    after: Inlines
    #: Whether the style has given its entry a label, which an author-year style does not.
    has_own_label: bool = False

    def link(self, *children: Inline) -> Inlines:
        return children if self.key is None else (Reference(self.key, children),)

    @property
    def full_year(self) -> Inlines:
        return (*self.year, self.suffix) if self.suffix else self.year


_Noted = TypeVar("_Noted", Cited, _Item)


class Citer:
    """Writes citations in one style. Each key that is shown gets one `Reference` to its entry."""

    def __init__(
        self,
        entry_for: Callable[[str], Entry | None],
        style: CitationStyle,
        places: Mapping[str, tuple[int, ...]] | None = None,
    ) -> None:
        """`places` has the place of each entry in its bibliography, by the entry's own key."""
        self._places = places or {}
        self._entry_for = entry_for
        self._style = style
        # With a note between two labels, commas alone would not tell which is which.
        self._beside_notes = style.separator if style.sets("separator") else "; "
        # A superscript has no brackets of its own, but a year or a name on the line needs them.
        self._line_style = style
        if style.kind is CitationKind.SUPER:
            self._line_style = _PARENTHESES

    def cite(self, command: str, cited: Sequence[Cited]) -> Inlines:
        """Return a citation of `cited`. An unknown command is treated as ``citep``."""
        meaning = self._style.meaning_of(typed := command)
        command = meaning.replace(WITH_AND, "")
        if typed.endswith("citeA") and cited and (before := cited[0].before):
            # apacite's note before the keys comes before the authors.
            text = self.cite(typed, [cited[0]._replace(before=()), *cited[1:]])
            return _merged((*before, " ", *text))
        if typed.startswith("short"):  # apacite's and chicago's commands that never name everybody
            cited = [work._replace(is_first=False) for work in cited]
        form = command.lower().rstrip("*")
        if form in _BY_ALIAS:
            return self._aliases(form, cited)
        if form == WITHOUT_AUTHORS:
            form = "citeyearpar" if self._by_year else "citep"
        if form == "cite":
            # natbib's \cite is textual under author-year, unless it has a note.
            noted = any(work.before or work.after for work in cited)
            form = "citet" if self._by_year and not noted else "citep"
        items = [self._item(work, command, form) for work in cited]
        # In [@a; @b, p. 3] the page is one of b, so sorting must not put it after a.
        if not (cited and cited[-1].after) or cited[-1].shares_notes:
            items = self._ordered(items)
        items = self._with_rising_years(items)
        if WITH_AND in meaning and len(items) > 1:
            return _merged(self._series(form, items))
        return _merged(self._write(form, items)) if items else ()

    def _series(self, form: str, items: list[_Item]) -> Inlines:
        """Return ``1 and 2`` or ``1–3, 5, and 6``. A range at the end gets no "and"."""
        groups = self._by_authors(items)
        if form != "citet" and not self._by_year:
            runs = consecutive_runs([item.label for item in items])
            is_range = [self._style.ranges and len(run) > 2 for run in runs]
            groups = [
                [items[position] for position in part]
                for run, whole in zip(runs, is_range, strict=True)
                for part in ([run] if whole else [[position] for position in run])
            ]
            if is_range[-1]:
                return joined(", ", (self._write(form, group) for group in groups))
        *front, last = (self._write(form, group) for group in groups)
        separator = self._style.separator if self._by_year else ", "
        conjunction = f"{separator if len(items) > 2 else ' '}{self._style.and_} "
        return joined(conjunction, [joined(separator, front), last])

    def _aliases(self, form: str, cited: Sequence[Cited]) -> Inlines:
        """Return ``Paper I`` or ``(Paper I)``. A work that has no alias is cited as usual."""
        aliases = dict(self._style.aliases)
        if not all(work.key in aliases for work in cited):
            return self.cite(form.removesuffix("alias"), cited)
        items = [self._item(work, form, form)._replace(authors=aliases[work.key]) for work in cited]
        shown = "citeauthorpar" if form == "citepalias" else "citeauthor"
        return _merged(self._on_the_line(shown, items, lambda item: item.authors))

    @property
    def _by_year(self) -> bool:
        return self._style.kind is CitationKind.AUTHOR_YEAR

    def _item(self, cited: Cited, command: str, form: str) -> _Item:
        entry = self._entry_for(cited.key)
        if entry is None:
            return _Item(None, (f"{cited.key}?",), (), (), "", cited.before, cited.after)
        data = entry.author_year or AuthorYear((), (), ())
        style = self._style
        in_full = command.endswith("*") or style.all_authors
        in_full = in_full or (cited.is_first and style.all_authors_first)
        authors = (in_full and data.long_authors) or data.short_authors
        if command.startswith("C"):
            authors = _capitalised(authors)
        if style.textual_and and form in _TEXTUAL:
            authors = replace_text(
                authors, lambda text: style.textual_and.join(_AMPERSAND.split(text))
            )
        if style.author_year_labels and entry.label and not data.year and form == "citep":
            authors = entry.label  # without a package, LaTeX prints the label whatever is in it
        authors = in_font(style.author_font, authors)
        item = _Item(entry.key, (), authors, data.year, data.suffix, cited.before, cited.after)
        described = joined(style.author_year_separator, [authors, item.full_year])
        label = entry.label or described or (entry.key,)
        return item._replace(label=label, has_own_label=bool(entry.label))

    def _ordered(self, items: list[_Item]) -> list[_Item]:
        if not self._style.sort or len(items) < 2:
            return items
        # The outer notes belong to the whole citation; an inner one pins its key in place.
        if _has_inner_note(items):
            return items
        bare = dict.fromkeys(item._replace(before=(), after=()) for item in items)
        if self._by_year and all(self._places.get(item.key or "") for item in bare):
            ordered = sorted(bare, key=lambda item: self._places[item.key or ""])
        elif self._by_year:
            ordered = sorted(bare, key=_alphabetical_order)
        else:
            ordered = sorted(bare, key=lambda item: label_order(item.label))
        return _noted(ordered, items[0].before, items[-1].after)

    def _with_rising_years(self, items: list[_Item]) -> list[_Item]:
        """Order the years of the same authors, if the style was not written for author-year."""
        if len(items) < 2 or not self._by_year or self._style.author_year_labels:
            return items
        if _has_inner_note(items) or not all(item.has_own_label for item in items):
            return items
        bare = (item._replace(before=(), after=()) for item in items)
        ordered = [
            item
            for _, run in groupby(bare, lambda item: item.authors)
            for item in sorted(run, key=lambda item: plain_text(item.full_year))
        ]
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
            case "citealp" if self._style.kind is not CitationKind.SUPER:
                return self._authors_and_years(items) if self._by_year else self._labels(items)
            case _ if self._by_year and form != "citenumpar":
                return self._bracketed(self._authors_and_years(items))
            case _ if self._style.kind is CitationKind.SUPER:
                return self._superscript(items, " ")
            case _:
                return self._bracketed_labels(items)

    def _on_the_line(
        self, form: str, items: list[_Item], part: Callable[[_Item], Inlines]
    ) -> Inlines:
        punctuation = self._line_style
        shown = (self._with_notes(item, item.link(*part(item) or item.label)) for item in items)
        text = joined(punctuation.separator, shown)
        return (punctuation.open, *text, punctuation.close) if form.endswith("par") else text

    def _textual(self, items: list[_Item], *, bracketed: bool) -> Inlines:
        """Return ``Hale et al. (1987)`` or ``Hale et al. [1]`` for each group of authors."""
        parts = []
        for group in self._by_authors(items):
            if self._style.kind is CitationKind.SUPER:
                mark = self._superscript(group, self._line_style.note_separator, ranges=False)
                gap = " " if group[0].before else ""
            elif bracketed and not self._by_year:
                mark, gap = self._bracketed_labels(group, ranges=False), " "
            else:
                mark = self._years(group) if self._by_year else self._labels(group, ranges=False)
                mark, gap = self._bracketed(mark) if bracketed else mark, " "
            parts.append(joined(gap, [group[0].authors, mark]))
        return joined(self._line_style.separator, parts)

    def _authors_and_years(self, items: list[_Item]) -> Inlines:
        """Return ``Ito, 2001a,b; Roy, 2005``."""
        separator = self._style.author_year_separator
        groups = (self._years(group, separator) for group in self._by_authors(items))
        return joined(self._style.separator, groups)

    def _years(self, group: list[_Item], after_authors: str | None = None) -> Inlines:
        """Return ``2001a,b, 2003``. With a separator in `after_authors`, the authors come first."""
        first = group[0]
        opening = first.full_year
        if after_authors is not None:
            opening = joined(after_authors, [first.authors, opening])
        result = [*self._with_notes(first, first.link(*opening or first.label))]
        style = self._style
        for previous, item in pairwise(group):
            if item.suffix and item.year == previous.year and not style.repeat_years:
                separator, shown = style.letter_separator, item.link(item.suffix)
            else:
                separator, shown = style.year_separator, item.link(*item.full_year or item.label)
            result += [separator, *self._with_notes(item, shown)]
        return tuple(result)

    def _labels(self, items: list[_Item], *, ranges: bool = True, each: bool = False) -> Inlines:
        """Return ``1, 2, 3, 7`` or ``1–3, 7``. With `each`, every label has its own brackets."""
        style = self._style
        runs = [[position] for position in range(len(items))]
        if ranges and style.ranges:
            runs = consecutive_runs([item.label for item in items])
        parts: list[Inlines] = []
        for run in runs:
            members = [items[position] for position in run]
            shown = [
                self._with_notes(item, item.link(*in_font(style.number_font, item.label)))
                for item in members
            ]
            if each:
                shown = list(map(self._bracketed, shown))
            is_range = len(run) > 2 and not _has_inner_note(members)
            parts += [(*shown[0], style.range_separator, *shown[-1])] if is_range else shown
        is_ambiguous = _has_inner_note(items) and not each
        return joined(self._beside_notes if is_ambiguous else style.separator, parts)

    def _bracketed_labels(self, items: list[_Item], *, ranges: bool = True) -> Inlines:
        each = self._style.bracket_each
        labels = self._labels(items, ranges=ranges, each=each)
        return labels if each else self._bracketed(labels)

    def _superscript(self, items: list[_Item], before_note: str, *, ranges: bool = True) -> Inlines:
        """Return the labels as a superscript, with the outer notes where the style puts them."""
        before, after = items[0].before, items[-1].after
        placement = self._style.superscript_note
        if placement == "brackets" and (before or after):
            space = " " if before_note.strip() else ""  # after the authors of a textual citation
            return (f"{space}[", *self._labels(items, ranges=ranges), "]")
        if placement == "raised":
            before = after = ()
        else:
            items = _noted(items, (), ())
        if placement == "parentheses" and after:
            before_note, after = " ", ("(", *after, ")")
        mark = Styled(Font.SUPERSCRIPT, _merged(self._bracketed_labels(items, ranges=ranges)))
        return joined(before_note, [(*before, mark), after])

    def _by_authors(self, items: list[_Item]) -> list[list[_Item]]:
        """Group adjacent works by the same authors, who are named once. A note ends a group."""
        groups: list[list[_Item]] = []
        for item in items:
            last = groups[-1][-1] if groups and not self._style.repeat_authors else None
            same = last and last.authors and last.authors == item.authors
            if last and same and not (last.after or item.before):
                groups[-1].append(item)
            else:
                groups.append([item])
        return groups

    def _bracketed(self, nodes: Inlines) -> Inlines:
        return _merged((self._style.open, *nodes, self._style.close))

    def _with_notes(self, item: _Item, nodes: Inlines) -> Inlines:
        noted = joined(" ", [item.before, nodes])
        return joined(self._style.note_separator, [noted, item.after])


def cited_with_notes(keys: Iterable[str], before: Inlines, after: Inlines) -> list[Cited]:
    """Return the works of a citation that has one note before all keys and one after them."""
    return _noted([Cited(key, shares_notes=True) for key in keys], before, after)


def is_raised(text: Inlines) -> bool:
    """Return whether a citation starts with a superscript, which removes the space before it."""
    return bool(text) and isinstance(text[0], Styled) and text[0].font is Font.SUPERSCRIPT


def in_font(name: str, nodes: Inlines) -> Inlines:
    """Return `nodes` in the font called `name`, which is one of `style.FONTS`."""
    return (Styled(Font(name), nodes),) if nodes and name != "normal" else nodes


def plain_note(text: str) -> Inlines:
    """Return a note that is plain text, in which ties and dashes may be typed as in TeX."""
    text = _TIE.sub("\N{NO-BREAK SPACE}", text.strip())
    return (text.replace("---", "—").replace("--", "–"),) if text else ()


def names_authors(command: str, style: CitationStyle) -> bool:
    """Return whether a citation with `command` needs the authors or the year of its entries."""
    form = style.meaning_of(command).lower().rstrip("*").removesuffix(WITH_AND)
    only_labels = form in ("cite", "citep", "citealp", "citenum")
    return style.kind is CitationKind.AUTHOR_YEAR or not only_labels


def _noted(items: Sequence[_Noted], before: Inlines, after: Inlines) -> list[_Noted]:
    """Return `items`, with the given notes before the first and after the last."""
    items = list(items)
    if items:
        items[0] = items[0]._replace(before=before)
        items[-1] = items[-1]._replace(after=after)
    return items


def _has_inner_note(items: Sequence[_Item]) -> bool:
    return any(item.before for item in items[1:]) or any(item.after for item in items[:-1])


def _alphabetical_order(item: _Item) -> tuple[list[str], str, int, str]:
    """Return a sort key like that of a bibliography, with "n.d." first and "in press" last."""
    authors = unicodedata.normalize("NFKD", plain_text(item.authors))
    names = _IGNORED_START.sub("", authors).casefold()
    words = ["".join(filter(str.isalnum, word)) for word in names.split()]
    year = plain_text(item.year)
    period = 0 if any(map(str.isdigit, year)) else -1 if "." in year else 1
    return words, authors, period, year + item.suffix


def _capitalised(nodes: Inlines) -> Inlines:
    match nodes:
        case (str(text), *rest):
            return (text[:1].upper() + text[1:], *rest)
        case (Styled() as styled, *rest):
            return (replace(styled, children=_capitalised(styled.children)), *rest)
    return nodes


def joined(separator: str, parts: Iterable[Inlines]) -> Inlines:
    """Return the `parts` that are not empty, with `separator` between them."""
    result: list[Inline] = []
    for part in filter(None, parts):
        result += [separator, *part] if result else part
    return tuple(result)


def _merged(nodes: Iterable[Inline]) -> Inlines:
    """Return `nodes`, with adjacent strings joined."""
    result: list[Inline] = []
    for node in filter(None, nodes):
        if isinstance(node, str) and result and isinstance(result[-1], str):
            result[-1] += node
        else:
            result.append(node)
    return tuple(result)
