"""Generated input, beside the real BibTeX: the .bbl, the status and the count of messages."""

import random

import pytest

from tests.engine import generators, jobs
from tests.texlive import needs_texlive

pytestmark = needs_texlive


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "style", [generators.name_style, generators.string_style, generators.writing_style]
)
def test_built_in_functions(style, seed, tmp_path):
    text = style(random.Random(seed))
    jobs.write(tmp_path, text)
    assert len(jobs.assert_same(tmp_path).bbl) > 100
    jobs.write(tmp_path, text.encode("ascii", "ignore"))
    assert jobs.ours(tmp_path, "--unicode") == jobs.theirs(tmp_path)


@pytest.mark.parametrize("seed", range(100))
def test_stack_programs(seed, tmp_path):
    style = generators.stack_program(random.Random(seed))
    jobs.write(tmp_path, style, generators.PROGRAM_DATABASE)
    jobs.assert_same(tmp_path)


@pytest.mark.parametrize("seed", range(200))
def test_databases_and_citations(seed, tmp_path):
    generator = random.Random(seed)
    database, aux = generators.database(generator), generators.aux(generator)
    if seed % 2:
        database = generators.mutated(generator, database)
    elif seed % 4:
        aux = generators.mutated(generator, aux)
    jobs.write(tmp_path, generators.DUMPING_STYLE, database, aux)
    jobs.assert_same(tmp_path, f"-min-crossrefs={generator.choice([1, 2, 2, 3])}")


@pytest.mark.parametrize("seed", range(100))
def test_damaged_styles(seed, tmp_path):
    style = generators.mutated(random.Random(seed), generators.DUMPING_STYLE)
    jobs.write(tmp_path, style, generators.PROGRAM_DATABASE)
    # BibTeX reports the end of the file once for each open block, so counts may differ.
    assert jobs.ours(tmp_path)[:2] == jobs.theirs(tmp_path)[:2]
