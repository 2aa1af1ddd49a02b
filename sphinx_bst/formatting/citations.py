"""From citation requests to inline nodes. Every front end resolves its citations here.

`resolve` writes one citation, given a look-up of keys. It alone knows missing keys, full citations,
explicit titles, first citations, and citations inside notes and entries. `citer` has the formats.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Blocks,
    Citation,
    Entry,
    Inline,
    Inlines,
    Link,
    Reference,
    Styled,
    lines_of,
    map_lines,
    walk,
)
from sphinx_bst.formatting.citer import Cited, Citer, cited_with_notes, is_raised, joined
from sphinx_bst.journal.citation_style import CitationKind, CitationStyle

#: The command that prints whole entries in place of a citation.
FULL = "bibentry"
#: The command that lists entries and prints nothing.
NOCITE = "nocite"


@dataclass(frozen=True)
class CitationRequest:
    """What one citation asks for, in whichever syntax it was typed."""

    #: One of the commands of `citer`, or `FULL` or `NOCITE`.
    command: str
    cited: tuple[Cited, ...]
    #: Whether it asks for a footnote. Only Sphinx makes one.
    in_footnote: bool = False
    #: The author's own text for the link, as in ``this book <key>``.
    title: str | None = None
    #: The notes before and after the keys, if they were typed in TeX. See `roles.with_macros`.
    tex_notes: tuple[str, str] = ("", "")

    @property
    def keys(self) -> list[str]:
        r"""Its own keys, then those in its notes, as in ``\citep[unlike \citealt{a}][]{b}``."""
        notes = (node for work in self.cited for node in walk((*work.before, *work.after)))
        nested = (key for node in notes if isinstance(node, Citation) for key in node.keys)
        return [*(work.key for work in self.cited), *nested]


class CitedWork(NamedTuple):
    """The result of looking up a key."""

    #: The citation's `Reference` nodes get the key of this entry, which may be an anchor.
    entry: Entry
    #: The citation style of the bibliography that has the entry.
    style: CitationStyle
    #: Returns the text for a full citation: with the authors spelled out, and citations resolved.
    full_text: Callable[[], Blocks] = tuple
    #: Its place in the bibliography, by which a citation is sorted. It is empty if there is none.
    place: tuple[int, ...] = ()


#: Returns the work that a key stands for, or None.
LookUp: TypeAlias = Callable[[str], CitedWork | None]


class CitationText(NamedTuple):
    """The text of a citation, and its keys that were not found. The text shows those as KEY?."""

    text: Inlines
    missing: Sequence[str] = ()
    #: The problems in its notes. The front end gives them the citation's place.
    problems: Sequence[Diagnostic] = ()


def resolve(
    request: CitationRequest,
    look_up: LookUp,
    default_style: CitationStyle,
    seen: set[str] | None = None,
) -> CitationText:
    """Return the text of a citation. Each of its keys is looked up once.

    :param default_style: The citation style if no key is found.
    :param seen: The works that the reader has met so far, to which this adds. Some journals name
        all authors in the first citation of a work. With None, no citation is the first.
    """
    works = {key: look_up(key) for key in dict.fromkeys(request.keys)}
    missing = [key for key, work in works.items() if work is None]
    if request.command == NOCITE:
        return CitationText((), [key for key in missing if not key.endswith("*")])
    entries = {key: work.entry for key, work in works.items() if work}
    style = _style_of([work for work in works.values() if work], default_style)
    if request.command == FULL:
        parts = (_in_full(cited, works[cited.key], request.in_footnote) for cited in request.cited)
        text = joined("; ", parts)
    else:
        cited = request.cited
        if style.all_authors_first and seen is not None:
            cited = tuple(_with_first_marked(work, entries.get(work.key), seen) for work in cited)
        places = {work.entry.key: work.place for work in works.values() if work}
        text = Citer(entries.get, style, places).cite(request.command, cited)
    if any(work.before or work.after for work in request.cited):
        text = _with_citations_resolved(text, works.get, style)
    if request.title and request.command != FULL:
        first = next((node for node in walk(text) if isinstance(node, Reference)), None)
        text = (Reference(first.key, (request.title,)) if first else request.title,)
    return CitationText(text, missing)


def resolve_in_entry(body: Blocks, look_up: LookUp, default_style: CitationStyle) -> Blocks:
    """Return the text of an entry, with each citation inside it written out."""
    return map_lines(body, lambda line: _with_citations_resolved(line, look_up, default_style))


def _with_citations_resolved(nodes: Inlines, look_up: LookUp, style: CitationStyle) -> Inlines:
    result: list[Inline] = []
    for node in nodes:
        if isinstance(node, Citation):
            cited = tuple(cited_with_notes(node.keys, node.before, node.after))
            # An entry that printed another in full could contain itself.
            command = "citep" if node.command == FULL else node.command
            text = resolve(CitationRequest(command, cited), look_up, style).text
            if is_raised(text) and result and isinstance(before := result[-1], str):
                result[-1:] = filter(None, [before.rstrip(" \N{NO-BREAK SPACE}")])
            result += text
        elif isinstance(node, Styled | Link):
            children = _with_citations_resolved(node.children, look_up, style)
            result.append(replace(node, children=children))
        else:
            result.append(node)
    return tuple(result)


def _style_of(works: Sequence[CitedWork], default: CitationStyle) -> CitationStyle:
    """Return the style of the first work that has a label. Others can only be cited by name."""
    if not works:
        return default
    work = next((work for work in works if work.entry.label), works[0])
    if work.entry.label or work.style.kind is CitationKind.AUTHOR_YEAR:
        return work.style
    return CitationStyle.of(kind=CitationKind.AUTHOR_YEAR).over(work.style)


def _with_first_marked(cited: Cited, entry: Entry | None, seen: set[str]) -> Cited:
    identity = (entry and entry.key) or cited.key.lower()
    is_first = identity not in seen
    seen.add(identity)
    return cited._replace(is_first=is_first)


def _in_full(cited: Cited, work: CitedWork | None, in_footnote: bool) -> Inlines:
    if work is None:
        return (f"{cited.key}?",)
    text = joined(" ", lines_of(work.full_text()))
    # As with LaTeX's bibentry package, the surrounding sentence supplies the full stop.
    if cited.after or not in_footnote:
        text = _without_full_stop(text)
    text = joined(", ", [joined(" ", [cited.before, text]), cited.after])
    return (*text, ".") if cited.after and in_footnote else text


def _without_full_stop(nodes: Inlines) -> Inlines:
    match nodes:
        case (*rest, str(text)):
            return (*rest, text.removesuffix("."))
        case (*rest, Styled() as styled):
            return (*rest, replace(styled, children=_without_full_stop(styled.children)))
    return nodes
