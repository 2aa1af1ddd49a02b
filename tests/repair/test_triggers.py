"""The triggers of the rules, and skipping the fields that nothing uses, only save time."""

import random

import pytest

from sphinx_bst.database.catalog import Catalog
from sphinx_bst.repair.rules import RULES
from sphinx_bst.repair.triggers import TYPE, Trigger
from tests.support.repair_cases import SAMPLES, catalog_of, mutated


def databases(count):
    chance = random.Random(1)
    return SAMPLES + [mutated(chance.choice(SAMPLES), chance, edits=3) for _ in range(count)]


@pytest.mark.parametrize("style", ["plain", "plain-web"])
def test_triggers_skip_no_rule_that_would_change_an_entry(style, monkeypatch):
    def repaired(text):
        database = catalog_of(text, style)
        return database.select(list(database.keys))

    texts = databases(200)
    with_triggers = list(map(repaired, texts))
    always = [rule._replace(triggers=[*rule.triggers, Trigger([TYPE])]) for rule in RULES]
    monkeypatch.setattr("sphinx_bst.repair.entries.RULES", always)
    for text, expected in zip(texts, with_triggers, strict=True):
        assert repaired(text) == expected, text


@pytest.mark.parametrize("style", ["plain", "plain-web"])
def test_no_rule_needs_a_field_that_is_skipped(style, monkeypatch):
    def repaired(text):
        database = catalog_of(text, style)
        keys = list(database.keys)
        return database._as_declared(keys), database.select(keys).diagnostics

    with_skipping = list(map(repaired, SAMPLES))
    monkeypatch.setattr(Catalog, "_read_usable", Catalog._read)
    for text, expected in zip(SAMPLES, with_skipping, strict=True):
        assert repaired(text) == expected, text


def test_a_field_that_nothing_uses_is_read_if_another_entry_prints_it():
    text = r"@misc{a, shelf = {Top}} @misc{b, note = {On the \citefield{a}{shelf} shelf}}"
    catalog = catalog_of(text, "plain")
    assert catalog.select(["a"]).records[0].fields == {}
    assert catalog.select(["a", "b"]).records[1].fields["note"] == "On the {{Top}} shelf"
