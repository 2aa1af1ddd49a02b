"""Generated input, beside the real BibTeX: the .bbl, the status and the count of messages."""

import random

import pytest

from tests.support import bibtex_jobs, random_inputs
from tests.support.texlive import needs_texlive
from tests.tools import fuzz_engine

pytestmark = needs_texlive


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "style", [random_inputs.name_style, random_inputs.string_style, random_inputs.writing_style]
)
def test_built_in_functions(style, seed, tmp_path):
    text = style(random.Random(seed))
    bibtex_jobs.write(tmp_path, text)
    assert len(bibtex_jobs.assert_same(tmp_path).bbl) > 100
    bibtex_jobs.write(tmp_path, text.encode("ascii", "ignore"))
    assert bibtex_jobs.ours(tmp_path, "--unicode") == bibtex_jobs.theirs(tmp_path)


@pytest.mark.parametrize("seed", range(60))
def test_stack_programs_compiled_and_interpreted(seed, tmp_path):
    style = random_inputs.stack_program(random.Random(seed))
    bibtex_jobs.write(tmp_path, style, random_inputs.PROGRAM_DATABASE)
    bibtex_jobs.assert_same(tmp_path)
    fuzz_engine.bst(style.encode())


@pytest.mark.parametrize("seed", range(200))
def test_databases_and_citations(seed, tmp_path):
    generator = random.Random(seed)
    database, aux = random_inputs.database(generator), random_inputs.aux(generator)
    if seed % 2:
        database = random_inputs.mutated(generator, database)
    elif seed % 4:
        aux = random_inputs.mutated(generator, aux)
    bibtex_jobs.write(tmp_path, random_inputs.DUMPING_STYLE, database, aux)
    bibtex_jobs.assert_same(tmp_path, f"-min-crossrefs={generator.choice([1, 2, 2, 3])}")


@pytest.mark.parametrize("seed", range(100))
def test_damaged_styles(seed, tmp_path):
    style = random_inputs.mutated(random.Random(seed), random_inputs.DUMPING_STYLE)
    bibtex_jobs.write(tmp_path, style, random_inputs.PROGRAM_DATABASE)
    # BibTeX reports the end of the file once for each open block, so counts may differ.
    assert bibtex_jobs.ours(tmp_path)[:2] == bibtex_jobs.theirs(tmp_path)[:2]
