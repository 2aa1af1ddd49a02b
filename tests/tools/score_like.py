"""Measure ``sphinx-bst styles --like`` on works that are not in its index.

Run ``python -m tests.tools.score_like [DATABASE.bib]`` with TeX Live installed. The default is the
tests' sample. Each style prints each article, book and conference paper of the database. A seeded
sample of those references is looked up, and a look-up counts if one of the first five styles prints
exactly that text for that work, apart from the label.
"""

import random
import sys
from collections import Counter
from pathlib import Path

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse
from sphinx_bst.style_tools.by_example import _without_label, nearest
from sphinx_bst.styles import available_styles
from tests.support import texlive
from tests.tools.record_style_index import printed

TYPES = ("article", "book", "inproceedings", "incollection")
MOST_WORKS, LOOK_UPS = 24, 200


def main():
    source = Path(sys.argv[1] if sys.argv[1:] else texlive.SAMPLE).read_text("utf-8", "replace")
    items, chance = parse(Source("works.bib", source)), random.Random(1)
    works = [item for item in items if item.type in TYPES and "crossref" not in item.fields]
    works = chance.sample(works, min(len(works), MOST_WORKS))
    kept = [item for item in items if item.is_command or item in works]
    database = "\n".join(source[item.start : item.end] for item in kept)
    output = {
        preview.style.name: lines for preview, lines in printed(available_styles([]), database)
    }
    cases = [(name, work) for name in output for work in works if work.key in output[name]]
    found, total = Counter(), Counter()
    for name, work in chance.sample(cases, LOOK_UPS):
        reference = output[name][work.key]
        others = (
            output.get(style.name, {}).get(work.key, "") for style, _ in nearest(reference)[:5]
        )
        total[work.type] += 1
        found[work.type] += _without_label(reference)[1] in (_without_label(o)[1] for o in others)
    for kind in total:
        print(f"{kind}: {found[kind]} of {total[kind]}")
    print(f"styles --like: {found.total()} of {total.total()} among the first five")


if __name__ == "__main__":
    main()
