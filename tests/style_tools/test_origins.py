"""On random programs, which are full of errors, following a run changes and loses nothing."""

import random

import pytest

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import load_style, run_style
from sphinx_bst.style_tools.failures import FailureTrace
from sphinx_bst.style_tools.style_text import StyleText
from tests.support import random_inputs

DATABASE = parse_database(Source("refs.bib", random_inputs.PROGRAM_DATABASE), {})


@pytest.mark.parametrize("generate", [random_inputs.stack_program, random_inputs.string_style])
def test_every_character_and_every_error_has_its_word(generate):
    errors = 0
    for seed in range(12):
        source = Source("random.bst", generate(random.Random(seed)))
        style = load_style(source, interpreted=True)
        trace = FailureTrace({record.key for record in DATABASE.records}, StyleText(source))
        run = run_style(style, DATABASE, ["*"], trace=trace)
        assert run == run_style(style, DATABASE, ["*"])
        written = "".join(piece.text for pieces in trace.written.values() for piece in pieces)
        unfinished = "".join(trace.library.output.pieces)
        assert sorted("".join(written.split())) == sorted("".join((run.bbl + unfinished).split()))
        for error in (item for item in run.diagnostics if item.severity == "error"):
            errors += 1
            word = trace.failure(error).word
            assert word.text[word.start : word.end].strip()
    assert errors
