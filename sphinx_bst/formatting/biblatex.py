"""Formatting the data in a ``.bbl`` file of biblatex with a BibTeX style.

The style decides the layout of each entry. The file decides everything else: which entries are
listed, their order and their labels.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Blocks, Document, Entry, Inlines, Paragraph
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.biblatex.data import BiblatexEntry
from sphinx_bst.database.biblatex.database import write_database
from sphinx_bst.database.biblatex.reader import read_biblatex_bbl
from sphinx_bst.database.biblatex.selection import EntrySelection, LabelKind
from sphinx_bst.database.codes import BiblatexCode
from sphinx_bst.engine import Style
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options, Progress
from sphinx_bst.formatting.writers.layout import split_lead
from sphinx_bst.journal.citation_style import CitationKind, CitationStyle
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.styles.lookup import read_style
from sphinx_bst.tex import typeset

#: Warnings with these codes ask for changes to a database, which a ``.bbl`` is not.
_ADVICE_ON_DATABASES = frozenset(code.code for code in (*EngineCode, *RepairCode))


def from_biblatex_bbl(
    bbl: Input, style: Input | None, options: Options, progress: Progress | None = None
) -> Bibliography:
    """Format the entries of `bbl` with `style`, or with a built-in style if that is None."""
    name = bbl.source.name
    file = read_biblatex_bbl(bbl.source)
    selection = EntrySelection(file.lists)
    is_author_year = selection.label_kind is LabelKind.AUTHOR_YEAR
    detected = CitationKind.AUTHOR_YEAR if is_author_year else CitationKind.NUMERIC
    citation_style = options.citation_style.over(CitationStyle.of(kind=detected))
    diagnostics = [*bbl.diagnostics, *file.diagnostics]
    if not selection.listed:
        diagnostics.append(FormattingCode.EMPTY_BBL.diagnostic("this bibliography is empty", name))
        return Bibliography(Document(), citation_style, bbl.source.text, tuple(diagnostics), {})

    has_labels = citation_style.kind is not CitationKind.AUTHOR_YEAR
    year_letters = {} if has_labels else selection.year_letters()
    # biblatex leaves the case of titles alone, so its users do not protect their capitals.
    database = write_database(
        selection.entries.values(), file.preambles, year_letters, keep_case=style is None
    )
    # The repair rules are what adapts biblatex's types and fields to the style.
    options = replace(options, repair=True, citation_style=citation_style)
    style = style or read_style("unsrt-web" if has_labels else "authoryear-web", [], options)
    formatter = Formatter([Input(Source(name, database.text))], style, options, progress)
    formatter.style = _without_sorting(formatter.style)

    works = [work for entry in selection.listed for work in selection.works_of(entry)]
    related = [other for work in works for other in selection.related_to(work)]
    listing = formatter.listing([database.keys[work.key] for work in works], named=True)
    asides = formatter.separate_entries([database.keys[other.key] for other in related])
    assembler = _EntryAssembler(
        selection,
        _by_original_key(listing.document, database.keys),
        _by_original_key(asides.document, database.keys),
        _typeset_each({work.key: _relation(work) for work in works if work.related}, options),
    )
    labels = _typeset_each(selection.labels(), options) if has_labels else {}
    entries = (
        assembler.assemble(entry, labels.get(entry.key), year_letters.get(entry.key, ""))
        for entry in selection.listed
    )
    diagnostics.append(_layout_note(name, formatter.style_name, selection.section_count))
    diagnostics += map(_demoted, dict.fromkeys([*listing.problems, *asides.problems]))
    return replace(
        listing,
        document=replace(listing.document, content=tuple(filter(None, entries))),
        bbl=bbl.source.text,
        problems=tuple(diagnostics),
        locations={entry.key: (name, entry.line) for entry in selection.listed},
        aliases=file.aliases,
    )


class _EntryAssembler:
    """Joins the formatted members of a ``@set``, or a work and its translation, into one entry."""

    def __init__(
        self,
        selection: EntrySelection,
        works: Mapping[str, Entry],
        related_works: Mapping[str, Entry],
        relations: Mapping[str, Inlines],
    ) -> None:
        self._selection = selection
        self._works = works
        self._related_works = related_works
        self._relations = relations

    def assemble(self, entry: BiblatexEntry, label: Inlines | None, letter: str) -> Entry | None:
        """Return the item for `entry`, or None if the style wrote nothing for it."""
        works = [work for work in self._selection.works_of(entry) if work.key in self._works]
        if not works:
            return None
        author_year = self._works[works[0].key].author_year
        if author_year and letter and (year := entry.fields.get("year", "")).isdecimal():
            # Some styles keep only the last four characters of 2019a.
            author_year = replace(author_year, year=(year,), suffix=letter)
        body = _run_together(part for work in works for part in self._parts(work))
        return Entry(entry.key, label, body, author_year)

    def _parts(self, work: BiblatexEntry) -> list[Blocks]:
        """Return the text of `work`, followed by that of its related entries."""
        keys = (other.key for other in self._selection.related_to(work))
        related = [self._related_works[key].body for key in keys if key in self._related_works]
        relation = [(Paragraph(self._relations.get(work.key, ())),)] if related else []
        return [self._works[work.key].body, *relation, *related]


def _run_together(parts: Iterable[Blocks]) -> Blocks:
    """Join the first paragraphs of `parts` with spaces. Any other blocks follow them."""
    leads, rests = zip(*map(split_lead, parts), strict=True)
    line = tuple(node for lead in leads if lead for node in (" ", *lead))[1:]
    return (*([Paragraph(line)] if line else []), *(block for rest in rests for block in rest))


def _relation(work: BiblatexEntry) -> str:
    """Return the TeX of the words that introduce the related entries, such as "Trans. as"."""
    relation_type = work.fields.get("relatedtype", "")
    return work.fields.get("relatedstring") or rf"\makeatletter\@bibrelation{{{relation_type}}}"


def _typeset_each(fragments: Mapping[str, str], options: Options) -> dict[str, Inlines]:
    """Typeset short pieces of TeX, such as labels. The result has the keys of `fragments`."""
    keys = {str(number): key for number, key in enumerate(fragments)}
    items = "".join(f"\\bibitem{{{number}}}{fragments[key]}\n" for number, key in keys.items())
    document, _ = typeset(Source("labels", items), preamble=options.preamble, limits=options.limits)
    entries = (entry for entry in document.entries if entry.key in keys)
    return {keys[entry.key]: split_lead(entry.body)[0] for entry in entries}


def _by_original_key(document: Document, database_keys: Mapping[str, str]) -> dict[str, Entry]:
    entries = {entry.key: entry for entry in document.entries}
    return {original: entries[key] for original, key in database_keys.items() if key in entries}


def _without_sorting(style: Style) -> Style:
    """Return `style` without its SORT commands.

    Reordering its output would not do: a dash for repeated authors depends on the previous entry.
    """
    unsorted = copy(style)
    commands = [command for command in style.outline.commands if command[0] != "sort"]
    unsorted.outline = style.outline._replace(commands=commands)
    return unsorted


def _layout_note(file: str, style_name: str, section_count: int) -> Diagnostic:
    message = (
        "this .bbl was written for biblatex and contains only data, so the layout is that of the "
        f"style '{style_name}' and not biblatex's"
    )
    if section_count > 1:
        message += f"; its {section_count} refsections are merged into one bibliography"
    return BiblatexCode.BIBLATEX_LAYOUT.diagnostic(message, file)


def _demoted(diagnostic: Diagnostic) -> Diagnostic:
    is_advice = diagnostic.severity == "warning" and diagnostic.code in _ADVICE_ON_DATABASES
    return diagnostic._replace(severity="note") if is_advice else diagnostic
