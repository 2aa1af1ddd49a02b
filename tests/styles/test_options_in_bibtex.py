"""A copy of a built-in style with options gives the same bibliography under the real BibTeX."""

from itertools import combinations, cycle, product

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.cli import main
from sphinx_bst.styles.languages import LANGUAGES
from sphinx_bst.styles.options import CHOICES
from tests.support import texlive
from tests.support.builtin_in_bibtex import bibtex
from tests.support.style_databases import generate

pytestmark = texlive.needs_texlive

#: The other -web styles are plain-web with options.
VALUES = {
    "style": ("plain-web", "abbrv-web", "apa-web"),
    **{name: CHOICES[name] for name in ("names", "label", "sort", "title-case")},
    "hide": ("", "month,isbn,url", "year,editor,doi,note"),
    "links": ("", "pdf,code"),
    "language": ("en", "translated"),
}


def all_pairs():
    """Return a few combinations in which each value occurs with each value of another option."""
    rows = product(*([(name, value) for value in values] for name, values in VALUES.items()))
    pairs = {row: set(combinations(row, 2)) for row in rows}
    missing, chosen = set().union(*pairs.values()), []
    while missing:
        row = max(pairs, key=lambda row: len(pairs[row] & missing))
        missing -= pairs[row]
        chosen.append(dict(row))
    return chosen


def combinations_to_test():
    rows, languages = all_pairs(), cycle(LANGUAGES[1:])
    for row in rows:
        if row["language"] == "translated":
            row["language"] = next(languages)
    unused = sorted(set(LANGUAGES) - {row["language"] for row in rows})
    return [*rows, *({"style": "apa-web", "language": language} for language in unused)]


@pytest.mark.parametrize("row", combinations_to_test(), ids=lambda row: "/".join(row.values()))
def test_bibtex_writes_the_same_bibliography(row, tmp_path):
    options = {name: value for name, value in row.items() if value and name != "style"}
    flags = [f"--option={name}={value}" for name, value in options.items()]
    assert main(["styles", row["style"], "--copy", str(tmp_path / "copy"), *flags]) == 0
    database = tmp_path / "generated.bib"
    database.write_text(generate(seed=1, size=60, modern=True))
    real = bibtex(tmp_path / "copy" / f"{row['style']}.bst", database, tmp_path)
    ours = format_bibliography(database, row["style"], style_options=options, repair=False)
    assert (real.status, real.bbl.count(b"\\bibitem"), len(ours)) == (0, 66, 66)
    # BibTeX counts bytes when it breaks lines, and sphinx-bst counts characters.
    assert words(ours.render("bbl")) == words(real.bbl.decode())
    assert [item for item in ours.diagnostics if item.code in ("bst_error", "unknown_macro")] == []


def words(bbl):
    return bbl.replace("%\n", "").split()
