"""Seeded damage to databases: repair never fails, and never loses a neighbouring entry."""

import random

import pytest

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import as_bibtex, parse, parse_database
from sphinx_bst.repair.text import is_balanced
from tests.support.repair_cases import SAMPLES, catalog_of, mutated

BEFORE = "@book{before, author={Quill, Ada}, title={Ebb}, year=2020}\n"
AFTER = "\n@book{after, author={Reed, Bo}, title={Flow}, year=2021}\n"


def damaged(seed, count, most_edits):
    chance = random.Random(seed)
    for _ in range(count):
        yield mutated(chance.choice(SAMPLES), chance, edits=chance.randint(1, most_edits))


@pytest.mark.parametrize("seed", range(10))
def test_bibtex_accepts_all_that_the_lenient_policy_has_read(seed):
    for text in damaged(seed, 300, 8):
        for item in parse(Source("refs.bib", text)):
            assert item.line == 1 + text.count("\n", 0, item.start), text
            fields = "".join(f", {name} = {value}" for name, value in item.fields.items())
            if item.is_entry:
                source = Source("", f"@{item.type}{{{item.key}{fields}}}")
                [again] = as_bibtex(source, DEFAULT_LIMITS)
                assert (again.key, again.fields, again.problems) == (item.key, item.fields, ()), (
                    text
                )


@pytest.mark.parametrize("seed", range(5))
def test_the_regular_grammar_reads_as_bibtex_does(seed):
    # So low a limit on nesting turns the regular grammar off.
    shallow = DEFAULT_LIMITS._replace(nesting=4)
    for text in damaged(seed, 300, 3):
        source = Source("refs.bib", text)
        expected = parse_database(source, {}, shallow)
        if all(diagnostic.code != "limit_exceeded" for diagnostic in expected.diagnostics):
            assert parse_database(source, {}) == expected, text
            lazy, eager = (as_bibtex(source, DEFAULT_LIMITS, f) for f in (lambda _: False, bool))
            assert [(i.end, i.pieces) for i in lazy] == [(i.end, i.pieces) for i in eager], text


@pytest.mark.parametrize("seed", range(10))
def test_damage_does_not_affect_neighbouring_entries(seed):
    for text in damaged(seed, 400, 4):
        items = {item.key: item for item in parse(Source("refs.bib", BEFORE + text + AFTER))}
        assert (items["before"].text, items["after"].text) == (BEFORE.strip(), AFTER.strip()), text
        assert not items["after"].is_commented, text


@pytest.mark.parametrize("style", ["plain", "plain-web"])
@pytest.mark.parametrize("seed", range(5))
def test_rules_keep_every_entry_and_its_braces_in_balance(seed, style):
    for text in damaged(seed, 150, 8):
        catalog = catalog_of(text, style)
        keys = list(catalog.keys)
        records = catalog.select(keys).records
        catalog.diagnostics_for(["*"])
        assert {record.key for record in records} >= set(keys), text
        assert all(is_balanced(value) for r in records for value in r.fields.values()), text
