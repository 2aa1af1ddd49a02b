"""Finding a style from one reference that it printed.

The reference and the entries in the index are of different works. So each is reduced to its shape:
its punctuation and fixed words, with one letter for each name, initial, year, number or phrase.
``tests/tools/record_style_index.py`` writes the index.
"""

from __future__ import annotations

import json
import lzma
import re
import unicodedata
from collections import defaultdict
from difflib import SequenceMatcher
from functools import cache
from heapq import nlargest
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.style_tools.previews import StyleSummary
from sphinx_bst.styles import available_styles
from sphinx_bst.styles.lookup import how_to_get

INDEX = Path(__file__).with_name("style_index.json.xz")

_STYLES_SHOWN = 8
#: Comparing takes quadratic time, and a long list of authors is shortened first.
_LONGEST_REFERENCE = 3000
_LONGEST_SHAPE = 150
#: How many shapes go on from the quick comparison to the slow one.
_CLOSELY_COMPARED = 600

_SAME = str.maketrans(
    dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("“”„«»", '"') | {"‘": "'", "’": "'"}
)
_LABEL = re.compile(r"\[[^\]]{1,60}\]\.? |\(\d{1,4}\) |\d{1,3}[.)]? ")
#: The words that a style adds. Each becomes a character of its own.
_FIXED_WORDS = (
    *("and", "et", "al", "in", "In", "pp", "p", "pages", "page", "vol", "Vol", "volume", "Volume"),
    *("no", "No", "number", "ed", "eds", "Ed", "Eds", "editor", "editors", "edited", "by", "edn"),
    *("edition", "doi", "DOI", "URL", "Available", "Online", "thesis", "und", "S", "AND"),
    *("ISBN", "ISSN", "LCCN"),
)
_SYMBOLS = {word: chr(0x3B1 + number) for number, word in enumerate(_FIXED_WORDS)}
_MONTHS = "january february march april may june july august september october november december"
_TOKEN = re.compile(
    r"""(?P<url>(?:https?://|www\.)\S*[^\s.,;>)\]])
      | (?P<doi>10\.\d{4,9}/\S*[^\s.,;>)\]])
      | (?P<code>\d+-\d+-[\d-]*[\dX]\b|\d{4}-\d{3}[\dX]\b(?<!-(?:1[6-9]|20)\d\d)|[ivxl]+\ ?\+\ ?\d+)
      | (?P<range>\w{0,2}\d+\ ?-+\ ?\w{0,2}\d+)
      | (?P<year>(?:1[6-9]|20)\d\d[a-z]?\b)
      | (?P<number>[a-z]?\d+\b)
      | (?P<word>\w+(?:['-]\w\w+)*)
      | (?P<other>.)""",
    re.VERBOSE,
)
#: Applied in order to a string of token letters. C is a capitalised word, and w any other word.
_REDUCTIONS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"I\.-I|I-I", "I"),
        (rf"(?<=[Cw] )[{_SYMBOLS['in']}{_SYMBOLS['by']}](?= [Cw])", "w"),
        (rf"(?<=w ){_SYMBOLS['and']}|{_SYMBOLS['and']}(?= w)|(?<= )I(?= [Cw] [Cw])", "w"),
        # A phrase: s in sentence case, or T in title case.
        (r"(?:[CUI] )?(?:[CUwN] )*w w(?: [CUwN])*|[CU] (?:[CUw] )*w(?! [CU])", "s"),
        (r"[CU](?: [CU])* w(?: [CUw])+|C C C C(?: C)*", "T"),
        (r"([sT])(?:[:?] [sTC]| [sTCw])+(?=[.,\"' ])", r"\1"),
        # An abbreviated journal, and further authors in the same form as the one before.
        (r"(?:I\. )?C\.(?: C\.)+", "C C."),
        (r"([CIU][CIU., ]{2,12}?[,;] )\1{2,}", r"\1\1"),
    )
]


class IndexedStyle(NamedTuple):
    """One style of the index."""

    name: str
    kind: str
    citation: str
    #: The index's invented works, as the style prints them.
    entries: list[str]


def listing_like(reference: str, directories: list[Path], columns: int | None = None) -> str:
    """List the styles that print references most like this one, the nearest first.

    Each shows the invented entry that was the nearest, and how to get the style.
    """
    if len(reference) > _LONGEST_REFERENCE or len(reference.split()) < 3:
        raise bad_option("--like takes the text of one reference, such as one copied from a paper")
    origins = {style.name: style.origin for style in available_styles(directories)}
    summaries = [
        StyleSummary(
            style.name,
            origins.get(style.name, "TeX Live"),
            style.kind,
            style.citation,
            entry,
            "" if style.name in origins else how_to_get(style.name, directories),
        )
        for style, entry in nearest(reference)
    ]
    widths = (max(len(summary[field]) for summary in summaries) for field in (0, 1))
    name_width, origin_width = widths
    return "".join(summary.lines(name_width, origin_width, columns) for summary in summaries)


def nearest(reference: str) -> list[tuple[IndexedStyle, str]]:
    """Return the nearest styles of the index, each with its nearest entry."""
    label, shape = shape_of(reference)
    matcher = SequenceMatcher(b=shape[:_LONGEST_SHAPE], autojunk=False)

    def compared(other: str) -> SequenceMatcher[str]:
        matcher.set_seq1(other)
        return matcher

    every_shape = dict.fromkeys(other for _, shapes in _index() for _, other in shapes)
    likely = nlargest(_CLOSELY_COMPARED, every_shape, key=lambda s: compared(s).quick_ratio())
    similarity = defaultdict(float, {other: compared(other).ratio() for other in likely})
    ranked = []
    for style, shapes in _index():
        scores = [similarity[other] - 0.03 * bool(label and label != own) for own, other in shapes]
        best = max(range(len(scores)), key=scores.__getitem__)
        ranked.append((scores[best], style, style.entries[best]))
    ranked.sort(key=lambda item: -item[0])
    # Of styles that print the same, a second comes after those that are nearly as good.
    printed: dict[str, int] = {}
    for position, (score, style, entry) in enumerate(ranked):
        text = _without_label(entry)[1]
        ranked[position] = (score - 0.02 * printed.get(text, 0), style, entry)
        printed[text] = printed.get(text, 0) + 1
    ranked.sort(key=lambda item: -item[0])
    return [(style, entry) for _, style, entry in ranked[:_STYLES_SHOWN]]


def shape_of(reference: str) -> tuple[str, str]:
    """Return the shape of a reference's label, which may be empty, and that of its text."""
    label, text = _without_label(reference)
    shape = "".join(map(_symbol, _TOKEN.finditer(text)))
    for pattern, replacement in _REDUCTIONS:
        shape = pattern.sub(replacement, shape)
    return re.sub(r"[^\W\d].*\w", "C", re.sub(r"\d+", "0", label)), shape


def _without_label(reference: str) -> tuple[str, str]:
    text = " ".join(unicodedata.normalize("NFKC", reference).translate(_SAME).split())
    label = _LABEL.match(text)
    return (label[0], text[label.end() :]) if label else ("", text)


def _symbol(token: re.Match[str]) -> str:
    text = token[0]
    if token.lastgroup != "word":
        symbols = {"url": "L", "doi": "D", "code": "K", "range": "R", "year": "Y", "number": "N"}
        return symbols.get(token.lastgroup or "", text)
    if text.isupper() and text != "DOI" and len(text) <= 2:
        return "I" * len(text)
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    if len(text) >= 3 and (month := re.search(rf"\b{re.escape(text.lower())}(\w*)", _MONTHS)):
        return "m" if month[1] else "M"
    return "U" if text.isupper() else "C" if text[0].isupper() else "w"


@cache
def _index() -> list[tuple[IndexedStyle, list[tuple[str, str]]]]:
    styles = map(IndexedStyle._make, json.loads(lzma.decompress(INDEX.read_bytes())))
    shape = cache(shape_of)
    return [(style, [*map(shape, style.entries)]) for style in styles]
