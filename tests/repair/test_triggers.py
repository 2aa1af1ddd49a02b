"""The triggers of the rules only save time."""

import random

import pytest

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
