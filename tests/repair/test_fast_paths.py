"""Each shortcut gives the same result as the work that it saves."""

import random

import pytest

from sphinx_bst.core.source import Source
from sphinx_bst.engine import read_database
from sphinx_bst.engine.database.quick import QuickReader
from sphinx_bst.repair import RepairedDatabase, syntax
from sphinx_bst.repair.rules import RULES
from sphinx_bst.repair.triggers import TYPE, Trigger
from tests.support.repair_cases import SAMPLES, mutated, style_named


def databases(count):
    chance = random.Random(1)
    return SAMPLES + [mutated(chance.choice(SAMPLES), chance, edits=3) for _ in range(count)]


@pytest.mark.parametrize("style", ["plain", "plain-web"])
def test_triggers_skip_no_rule_that_would_change_an_entry(style, monkeypatch):
    def repaired(text):
        database = RepairedDatabase([Source("refs.bib", text)], style_named(style))
        return database.select(record.key for record in database.outline.records)

    texts = databases(200)
    with_triggers = list(map(repaired, texts))
    always = [rule._replace(triggers=[*rule.triggers, Trigger([TYPE])]) for rule in RULES]
    monkeypatch.setattr("sphinx_bst.repair.database.RULES", always)
    for text, expected in zip(texts, with_triggers, strict=True):
        assert repaired(text) == expected, text


def test_a_common_entry_is_a_valid_entry():
    def parts(match):
        return match and match.group(0, "type", "key")

    starts = [(t, at) for t in databases(3000) for at, sign in enumerate(t) if sign == "@"]
    common = [start for start in starts if syntax.COMMON_ENTRY.match(*start)]
    assert len(common) > 1000
    for start in common:
        assert parts(syntax.COMMON_ENTRY.match(*start)) == parts(syntax.VALID_ENTRY.match(*start))


@pytest.mark.parametrize("fields", [None, {"title", "note"}])
def test_remembered_fields_are_read_as_the_careful_reader_reads_them(fields, monkeypatch):
    entry = "@misc{{k{},\n note = p,\n title = {{a,\n b = {{c}}\xa0 d}},\n year = 1 # p,\n}}\n"
    redefined = "".join(f'@string{{p = "{n}"}}\n{entry.format(n)}' for n in range(3))
    texts = [redefined, *(text.replace(", ", ",\n") for text in databases(1000))]

    def read():
        return [read_database([Source("refs.bib", text)], {}, fields=fields) for text in texts]

    quickly = read()
    monkeypatch.setattr(QuickReader, "read", lambda *arguments, skip: None)
    assert quickly == read()
