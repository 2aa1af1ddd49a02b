"""Templates that never end, are huge, or are damaged."""

import random

import pytest

from tests.support.templates import converted, look, problems
from tests.tools.fuzz_template import SEEDS, VOCABULARY, check

LOW = {"expansions": 10_000}
BEFORE, AFTER = r"\RequirePackage{cite}", r"\def\@biblabel#1{#1.}"
RUNAWAYS = {
    "loop": r"\def\a{\a}\a",
    "growing stack": r"\def\a{\a\a}\a",
    "doubling macro": r"\def\x{x}\def\a{\edef\x{\x\x}\a}\a",
    "groups": r"\def\a{\begingroup\a}\a",
    "recursion": r"\def\a{\number\a}\a",
    "loop in a hook": r"\AtBeginDocument{\def\a{\a}\a}",
    "growing hook": r"\def\a{\AtBeginDocument{x}\a}\a",
    "loop in an option": r"\DeclareOption{a}{\ExecuteOptions{a}}\ExecuteOptions{a}",
    "loop that reads the file": r"\def\a#1{\a}\a",
    "endless writing": r"\def\a{\write\@auxout{x}\a}\a",
    "endless search": r"\def\a{\advance\count@1 \IfFileExists{\the\count@}{}{}\a}\a",
    "file that inputs itself": r"\input{self}",
}


def under_class(directory, code):
    files = {"j.cls": f"{BEFORE}\n{code}\n{AFTER}\n", "self.tex": r"\input{self}\input{self}"}
    return converted(directory, r"\documentclass{j}", files=files, limits=LOW)


@pytest.mark.parametrize("code", RUNAWAYS.values(), ids=RUNAWAYS)
def test_a_runaway_ends_and_the_rest_applies(tmp_path, code):
    bibliography = under_class(tmp_path, code)
    assert look(bibliography) == "[2–5] | [1, p. 3] | 1."
    assert any("over the limit" in d.message for d in bibliography.diagnostics)


def test_a_runaway_is_a_warning_only_if_it_concerns_the_bibliography(tmp_path):
    assert problems(under_class(tmp_path, r"\def\a{\a}\a")) == []
    [(code, _)] = problems(under_class(tmp_path, r"\def\setupbib{\setupbib}\setupbib"))
    assert code == "template_not_understood"


def test_many_runaways_end_their_file(tmp_path):
    bibliography = under_class(tmp_path, "\\def\\a{\\a}" + "\\a\n" * 1000)
    [(_, message)] = problems(bibliography)
    assert "the rest of this file is skipped" in message
    assert look(bibliography) == "[2–5] | [1, p. 3] | [1]"


def test_a_huge_class_is_read_up_to_the_limit(tmp_path):
    bibliography = under_class(tmp_path, "% a comment\n" * 100_000)
    [(_, message)] = problems(bibliography)
    assert "the template is too long" in message
    assert look(bibliography) == "[2–5] | [1, p. 3] | [1]"


def test_a_citation_that_never_ends_leaves_the_default(tmp_path):
    bibliography = under_class(tmp_path, r"\def\cite{\cite}")
    assert [code for code, _ in problems(bibliography)] == ["template_not_understood"]
    assert bibliography.cite("z,a") == "[5, 1]"


@pytest.mark.parametrize("seed", range(3))
def test_mutated_templates_keep_the_promises(seed):
    chance = random.Random(seed)
    for _ in range(25):
        source = "\n".join(chance.sample(SEEDS, 2))
        for _ in range(chance.randint(1, 6)):
            start = chance.randrange(len(source) + 1)
            end = start + chance.choice([0, 0, 1, 5])
            source = source[:start] + chance.choice(VOCABULARY) + source[end:]
        print(repr(source))  # shown if it fails
        check(source)
