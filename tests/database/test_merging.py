"""Merging into random databases, many of them damaged, keeps their text and their other entries."""

import random

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.database.merging import MergeError, merge
from sphinx_bst.database.parser import parse
from tests.support import random_inputs

NEW = parse(Source("cell", '@string{zz = "Z"}\n@misc{new, title = zz, crossref = {b}}'))


def entries(text):
    return [(item.key, item.fields) for item in parse(Source("", text)) if not item.is_commented]


def test_a_merge_only_inserts_text_and_a_second_one_changes_nothing():
    merged_count = 0
    for seed in range(200):
        text = random_inputs.database(random.Random(seed))
        try:
            merged = merge(Source("refs.bib", text), NEW, {}, DEFAULT_LIMITS)
        except MergeError:
            continue
        merged_count += 1
        characters = iter(merged.text)
        assert all(character in characters for character in text)
        assert [pair for pair in entries(merged.text) if pair[0] not in ("zz", "new")] == entries(
            text
        )
        assert merge(Source("refs.bib", merged.text), NEW, {}, DEFAULT_LIMITS).text == merged.text
    assert merged_count > 100
