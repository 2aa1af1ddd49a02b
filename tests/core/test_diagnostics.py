import pickle
from collections import Counter

import pytest

from sphinx_bst import BstError, Diagnostic
from sphinx_bst.core.diagnostics import to_show
from tests.tools.public_names import diagnostic_codes


@pytest.mark.parametrize(
    ("file", "line", "shown"),
    [("refs.bib", 3, "refs.bib:3"), ("refs.bib", None, "refs.bib"), (None, None, "sphinx-bst")],
)
def test_a_diagnostic_says_as_much_of_its_place_as_is_known(file, line, shown):
    assert str(Diagnostic("odd", "warning", "hm", file, line)) == f"{shown}: warning: hm [odd]"


def test_a_diagnostic_is_one_line_that_cannot_steer_a_terminal():
    diagnostic = Diagnostic("odd", "error", "é\x1b[2J\n\u202e", "a\x07.bib")
    assert str(diagnostic) == r"a\x07.bib: error: é\x1b[2J\n\u202e [odd]"


def test_an_error_survives_the_way_from_a_worker_process():
    error = BstError(Diagnostic("odd", "error", "hm", "refs.bib", 3))
    assert pickle.loads(pickle.dumps(error)).diagnostic == error.diagnostic


def test_information_is_shown_without_verbose():
    note = Diagnostic("odd", "note", "hm")
    information = Diagnostic("even", "information", "oh")
    assert to_show([note, information], verbose=False) == [information]


def test_no_two_kinds_of_problem_share_a_code():
    assert set(Counter(diagnostic_codes()).values()) == {1}
