"""Seeded damage to databases: repair never fails, and never loses a neighbouring entry."""

import random

import pytest

from sphinx_bst.core.decoding import decode
from sphinx_bst.core.source import Source
from sphinx_bst.engine import read_database
from sphinx_bst.repair import RepairedDatabase
from sphinx_bst.repair.braces import is_balanced
from sphinx_bst.repair.index import DatabaseIndex
from tests.support.repair_cases import SAMPLES, mutated, style_named

BEFORE = "@book{before, author={Quill, Ada}, title={Ebb}, year=2020}\n"
AFTER = "\n@book{after, author={Reed, Bo}, title={Flow}, year=2021}\n"


def indexed_and_read(text):
    repaired = DatabaseIndex([Source("refs.bib", text)])
    return repaired, read_database(repaired.excerpt(repaired.entries), {})


@pytest.mark.parametrize("seed", range(20))
def test_the_reader_accepts_all_that_was_repaired(seed):
    chance = random.Random(seed)
    for _ in range(200):
        text = mutated(chance.choice(SAMPLES), chance, edits=chance.randint(1, 8))
        repaired, read = indexed_and_read(text)
        expected = [(chunk.key, chunk.line) for chunk in repaired.entries.values()]
        assert [(record.key, record.line) for record in read.records] == expected, text
        assert [d for d in read.diagnostics if d.severity == "error"] == [], text


@pytest.mark.parametrize("seed", range(20))
def test_damage_does_not_affect_neighbouring_entries(seed):
    chance = random.Random(seed)
    for _ in range(200):
        damaged = mutated(chance.choice(SAMPLES), chance, edits=chance.randint(1, 4))
        repaired, read = indexed_and_read(BEFORE + damaged + AFTER)
        titles = {record.key: record.fields.get("title") for record in read.records}
        assert (titles.get("before"), titles.get("after")) == ("Ebb", "Flow"), damaged
        assert not repaired.entries["after"].commented, damaged


@pytest.mark.parametrize("style", ["plain", "plain-web"])
@pytest.mark.parametrize("seed", range(5))
def test_rules_keep_every_entry_and_its_braces_in_balance(seed, style):
    chance = random.Random(seed)
    loaded = style_named(style)
    for _ in range(150):
        text = mutated(chance.choice(SAMPLES), chance, edits=chance.randint(1, 8))
        repaired = RepairedDatabase([Source("refs.bib", text)], loaded)
        keys = [record.key for record in repaired.outline.records]
        records = repaired.select(keys).records
        assert {record.key for record in records} >= set(keys), text
        assert all(is_balanced(value) for r in records for value in r.fields.values()), text


@pytest.mark.parametrize("seed", range(10))
def test_any_bytes_are_decoded_and_never_garbled_in_silence(seed):
    chance = random.Random(seed)
    for _ in range(20):
        encoding = chance.choice(["utf-8", "utf-16", "cp1252"])
        data = bytearray(chance.choice(SAMPLES).encode(encoding, "replace"))
        for _ in range(3):
            data.insert(chance.randrange(len(data)), chance.randrange(256))
        source, diagnostics = decode(bytes(data), "refs.bib")
        assert source.text.encode()
        assert diagnostics or "\ufffd" not in source.text
