"""Reading TeX Live's index."""

import random

import pytest

from sphinx_bst.styles.download.index import parse_index
from tests.support.mirror import index_entry
from tests.tools.fuzz_index import SEED, VOCABULARY, check


def test_only_run_files_are_listed():
    files = parse_index(SEED)
    assert {name: (file.package, file.path, file.licence) for name, file in files.items()} == {
        "pond.bst": ("ponds", "bibtex/bst/ponds/pond.bst", "lppl1.3"),
        "pond.cls": ("ponds", "tex/latex/ponds/pond.cls", "lppl1.3"),
        "mud.bib": ("base", "bibtex/bib/base/mud.bib", "lppl1.3"),
    }


@pytest.mark.parametrize(
    "variant",
    [SEED.replace(b"\n", b"\r\n"), b"\xef\xbb\xbf" + SEED, SEED.strip(), b"\n\n" + SEED],
    ids=["CRLF", "byte order mark", "no final newline", "blank lines"],
)
def test_the_form_of_the_file_makes_no_difference(variant):
    assert parse_index(variant) == parse_index(SEED)


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_files_with_one_name_the_one_that_latex_uses_wins(order):
    packages = [
        index_entry("other", b"", ["tex/latex-dev/a/pond.cls", "pbibtex/bst/a/pond.bst"]),
        index_entry("usual", b"", ["tex/latex/a/pond.cls", "bibtex/bst/a/pond.bst"]),
    ]
    files = parse_index("".join(packages[::order]).encode())
    assert [file.package for file in files.values()] == ["usual", "usual"]


@pytest.mark.parametrize(
    "damage", [(b"name ponds", b"name ../ponds"), (b"containerchecksum", b"containermd5")]
)
def test_a_damaged_package_loses_only_itself(damage):
    assert list(parse_index(SEED.replace(*damage, 1))) == ["mud.bib"]


def test_mutations():
    chance, counts = random.Random(0), set()
    for _ in range(3000):
        data = bytearray(SEED)
        for _ in range(chance.randint(1, 6)):
            start = chance.randrange(len(data))
            data[start : start + chance.choice([0, 0, 1, 8])] = chance.choice(VOCABULARY)
        counts.add(len(check(bytes(data))))
    assert counts >= {0, 1, 2, 3}
