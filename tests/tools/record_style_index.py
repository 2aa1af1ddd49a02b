"""Write the index of ``sphinx-bst styles --like``: how each style prints some invented works.

Run ``python -m tests.tools.record_style_index`` with TeX Live installed. The index has each style's
name and its output, and none of its code.
"""

import json
import lzma
from itertools import cycle

from sphinx_bst.core.document import Document
from sphinx_bst.core.reading import from_text
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.writers import text
from sphinx_bst.style_tools.by_example import INDEX
from sphinx_bst.style_tools.previews import previews, take_sample
from sphinx_bst.styles import available_styles

#: Of styles that print the same, these are listed first, because most people know them.
WELL_KNOWN = """plain plainnat abbrv abbrvnat alpha unsrt unsrtnat apalike IEEEtran ieeetr acm siam
elsarticle-harv elsarticle-num ACM-Reference-Format apsrev4-2 aipnum4-2 splncs04 vancouver achemso
amsplain amsalpha chicago agsm apacite apa-web naturemag rsc spbasic spmpsci mnras"""

# The works and their authors are invented.
SURNAMES = """Hale Quinn Oyen Ford Garcia Brandt Okafor Moss Reed Quill Marsh Sand Young Zell Abel
Bell Shaw Ware Nash Pike Cole Dale Earl Finch Gale Hart Innes Judd Kerr Lamb Munro
Noble Orr Penn Rowe Stone Todd Usher Vine Wade Yates"""
GIVEN_NAMES = ["Miriam", "Theo", "Sigrid R.", "Henry", "Ines", "Ada T.", "Kenji"]
ARTICLE = (
    "title={Tidal Mixing near Sandy Shores}, journal={Shallow Water}, volume=41, pages={211--230}"
)
NUMBER, MONTH, DOI = ", number=3", ", month=mar", ", doi={10.5555/jsw.41}"
BOOK = "title={Dikes around Northern Polders}, publisher={Northgate Press}"
ISBN, ISSN, LENGTH = ", isbn={0-00-000000-0}", ", issn={0000-0000}", ", pages={xii + 316}"
URL = ", url={https://example.org/tides}"
PART = "title={Counting Waves from Sandy Shores}, booktitle={Annual Symposium on Coasts}"
PAGES, PUBLISHER = ", pages={101--112}", ", publisher={Coastal Society}, address={Lyon}"
WORKS = [
    *(
        ("article", count, ARTICLE + more)
        for count in (3, 1, 2, 7)
        for more in (NUMBER, "", NUMBER + MONTH, NUMBER + DOI)
    ),
    *(("book", count, BOOK + more) for count in (1, 2) for more in ("", ", address={Leiden}")),
    ("book", 1, BOOK + ", address={Leiden}, edition={Second}"),
    *(
        ("book", count, BOOK + ", address={Leiden}" + more)
        for count, more in (
            (1, ISBN),
            (2, ISBN + LENGTH),
            (3, ISBN + LENGTH),
            (1, ISBN + LENGTH + ", edition={Second}"),
            (1, ISBN + LENGTH + ", series={Coastal Studies}"),
            (2, ISBN + LENGTH + ", series={Coastal Studies}, volume=12"),
            (1, ISBN + URL),
            (0, ISBN + LENGTH + ", editor={Una Holt}"),
        )
    ),
    *(("article", count, ARTICLE + NUMBER + MONTH + ISSN + URL * (count - 1)) for count in (1, 2)),
    *(("inproceedings", count, PART + PAGES) for count in (1, 2, 3)),
    ("inproceedings", 2, PART + PAGES + PUBLISHER),
    ("inproceedings", 3, PART + PAGES + PUBLISHER + ", editor={Ada Brandt and Bo Reed}"),
    ("incollection", 1, PART + PAGES + PUBLISHER + ", editor={Ada Brandt}"),
    ("incollection", 2, PART + PAGES + PUBLISHER + ", editor={Ada Brandt and Bo Reed}"),
    ("phdthesis", 1, "title={Seepage under Clay Dikes}, school={Delta University}"),
    ("techreport", 2, "title={Seepage during Storms}, institution={Delta Laboratory}, number=12"),
]


def database():
    """Each work has another first author, so that no style prints a dash or a year's letter."""
    surnames, entries = SURNAMES.split(), []
    for number, (kind, count, fields) in enumerate(WORKS):
        given = cycle(GIVEN_NAMES[number % 3 :] + GIVEN_NAMES[: number % 3])
        family = [surnames[(number + 4 * n) % len(surnames)] for n in range(count)]
        authors = " and ".join(f"{name}, {next(given)}" for name in family)
        names = authors and f"author={{{authors}}}, "
        entries.append(f"@{kind}{{work{number}, {names}year=1987, {fields}}}")
    return "\n".join(entries)


def printed(styles, entries):
    """Yield the preview of each style that works, and its entries in the database's order."""
    sample, _ = take_sample([from_text("works.bib", entries)], None, Options(link_titles=False))
    for preview in previews(styles, sample):
        document = preview.document
        lines = {
            entry.key: " ".join(text.write(Document((entry,), document.label_brackets)).split())
            for entry in document.entries
        }
        if lines and not (preview.problem and preview.problem.severity == "error"):
            yield preview, {key: lines[key] for key in sample.keys if key in lines}


def main():
    rank = {name: number for number, name in enumerate(WELL_KNOWN.split())}
    styles = sorted(available_styles([]), key=lambda style: rank.get(style.name, len(rank)))
    rows = [
        [preview.style.name, preview.kind, text.write_inlines(preview.citation), [*lines.values()]]
        for preview, lines in printed(styles, database())
    ]
    INDEX.write_bytes(lzma.compress(json.dumps(rows, ensure_ascii=False).encode()))
    print(f"{len(rows)} styles, {INDEX.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
