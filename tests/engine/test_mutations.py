"""Damaged input never raises. These need no BibTeX."""

import random

import pytest

from tests.support import random_inputs
from tests.tools import fuzz_engine


@pytest.mark.parametrize("batch", range(5))
@pytest.mark.parametrize(("kind", "count"), [("bib", 100), ("bst", 15), ("aux", 30)])
def test_mutated_input(kind, count, batch):
    for seed in range(batch * count, (batch + 1) * count):
        generator = random.Random(seed)
        text = random_inputs.mutated(generator, fuzz_engine.sample(kind, generator), edits=6)
        fuzz_engine.CHECKS[kind](text.encode())
