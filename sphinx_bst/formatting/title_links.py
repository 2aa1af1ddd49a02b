"""Linking the title of an entry that has a DOI, URL or arXiv number, but shows no link.

Styles change a title's case, add quotes and remove braces. So the title is found in the typeset
entry by its letters and digits alone.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

from sphinx_bst.core.document import (
    Citation,
    Document,
    Entry,
    Link,
    Paragraph,
    lines_of,
    nodes_in,
    plain_text,
    split_inlines,
)
from sphinx_bst.core.links import doi_url, trusted_url
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.snippets import plain_texts
from sphinx_bst.repair.identifiers import bare_arxiv_number, bare_doi, bare_url

_WORD = re.compile(r"([^\W_]+)")
#: Finds what could change the words of a title. A quotation mark can be a shorthand of babel.
_TEX = re.compile(r'[\\$%"^]')
_ABSOLUTE_URL = re.compile(r"(?:https?|ftp)://\S+\Z", re.IGNORECASE)
#: These belong to the title where they follow its last word, as in "C++" and "Tides (II)?".
_TITLE_ENDING = re.compile(r"[?!+#)\]]*")


def link_titles(
    document: Document,
    records: Mapping[str, Record],
    hidden_fields: Collection[str],
    preambles: Sequence[str],
    options: Options,
) -> Document:
    """Return `document`, with a link on the title of each entry that needs one.

    A URL is never taken from one of the `hidden_fields`.
    """
    urls = {
        entry.key: url
        for entry in document.entries
        if entry.key in records and not _has_link(entry)
        if (url := _url_of(records[entry.key].fields, hidden_fields))
    }
    if not urls:
        return document
    typed_titles = [records[key].fields.get("title", "") for key in urls]
    titles = dict(zip(urls, _printed_titles(typed_titles, preambles, options), strict=True))
    return document.map_entries(
        lambda entry: (
            _linked(entry, titles[entry.key], urls[entry.key]) if entry.key in urls else entry
        )
    )


def _has_link(entry: Entry) -> bool:
    # The typesetter puts fonts inside links, and never a link inside a font.
    for line in lines_of(entry.body):  # noqa: SIM110 (a generator is slower)
        if Link in map(type, line):
            return True
    return False


def _printed_titles(titles: list[str], preambles: Sequence[str], options: Options) -> list[str]:
    """Return the text of each title. Only its words count, so only macros need the typesetter."""
    with_tex = list(filter(_TEX.search, titles))
    printed = dict(zip(with_tex, plain_texts(with_tex, preambles, options), strict=True))
    return [printed.get(title, title.replace("{", "").replace("}", "")) for title in titles]


def _url_of(fields: Mapping[str, str], hidden: Collection[str]) -> str | None:
    """Return the most lasting URL of a work: its DOI, else its ``url``, else its arXiv page."""
    if "doi" in fields and "doi" not in hidden and (doi := bare_doi(fields["doi"])):
        return doi_url(doi)
    has_url = "url" in fields and "url" not in hidden
    if has_url and _ABSOLUTE_URL.match(url := bare_url(fields["url"])):
        return trusted_url(url)
    archive = fields.get("eprinttype") or fields.get("archiveprefix") or "arxiv"
    if "eprint" in fields and "eprint" not in hidden and archive.lower() == "arxiv":
        number = bare_arxiv_number(fields["eprint"])
        return trusted_url(f"https://arxiv.org/abs/{number}") if number else None
    return None


def _linked(entry: Entry, title: str, url: str) -> Entry:
    for index, block in enumerate(entry.body):
        if not isinstance(block, Paragraph):
            continue
        if span := _find_title(title, plain_text(block.children)):
            head, after = split_inlines(block.children, span[1])
            before, linked = split_inlines(head, span[0])
            # A citation becomes a link too, and one link cannot contain another.
            if not (entry.citations and nodes_in([Paragraph(linked)], Citation)):
                line = (*before, Link(url, linked), *after)
                body = (*entry.body[:index], Paragraph(line), *entry.body[index + 1 :])
                return Entry(entry.key, entry.label, body, entry.author_year)
    return entry


def _find_title(title: str, text: str) -> tuple[int, int] | None:
    """Return the start and end of `title` in `text`."""
    if (span := _find_words(title, text)) is None:
        return None
    start, end = span
    ending = _TITLE_ENDING.match(text, end)
    if ending and title.rstrip(". ").endswith(ending[0]):
        end = ending.end()
    return start, end


def _find_words(title: str, text: str) -> tuple[int, int] | None:
    """Return the span in which `text` first has the words of `title`, or None if it never does."""
    parts = _WORD.split(text)  # the words are at the odd indexes
    wanted, words = _folded(_WORD.findall(title)), _folded(parts[1::2])
    position = f"|{words}|".find(f"|{wanted}|")
    if not wanted or position < 0:
        return None
    first = 2 * words.count("|", 0, position) + 1
    start = len("".join(parts[:first]))
    return start, start + len("".join(parts[first : first + 2 * wanted.count("|") + 1]))


def _folded(words: list[str]) -> str:
    """Return `words` in a form for comparing, with a bar between them."""
    return unicodedata.normalize("NFKD", "|".join(words)).casefold()
