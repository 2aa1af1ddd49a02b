"""Input that never ends, or that tries to get more than text into the result."""

import random

import pytest

from sphinx_bst.core.document import Math, plain_text
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.formatting.writers import html, latex, markdown, text
from tests.support.tex_notation import entry, run, shown
from tests.tools.fuzz_tex import SEEDS, VOCABULARY, check

LOW = DEFAULT_LIMITS._replace(expansions=2000)
RUNAWAYS = {
    "loop": (r"\def\a{\a}\a", "expansions"),
    "growing stack": (r"\def\a{\a\a}\a", "expansions"),
    "doubling argument": (r"\def\a#1{\a{#1#1}}\a x", "expansions"),
    "doubling macro": (r"\def\x{x}\def\a{\edef\x{\x\x}\a}\a", "expansions"),
    "doubling name": (
        r"\def\x{x}\def\a{\edef\x{\expandafter\string\csname\x\x\endcsname}\a}\a",
        "expansions",
    ),
    "endless text": (r"\def\a{words\par\a}\a", "expansions"),
    "endless entries": (r"\def\a{\bibitem b\a}\a", "expansions"),
    "endless formula": (r"\def\a{x\a}$\a$", "expansions"),
    "long numeral": (r"\romannumeral2000000000 ", "expansions"),
    "changed macro": (r"\gdef\relax{\relax}\relax", "expansions"),
    "changed syntax": (r"\catcode`\b=12 \def\a{\a}\a", "expansions"),
    "endless number": (r"\def\a{\number\a}\a", "nesting|expansions"),
    "groups": ("{" * 200_000 + "}" * 200_000, "nesting"),
    "arguments": (r"\emph{" * 200_000, "nesting"),
    "accents": (r"\'{" * 900 + "}" * 900, "nesting|expansions"),
}


@pytest.mark.parametrize(("source", "limits"), RUNAWAYS.values(), ids=RUNAWAYS)
def test_a_runaway_loses_only_itself(source, limits):
    document, [error] = run(
        f"\\bibitem{{a}}A\n\\bibitem{{b}}{source}\n\\bibitem{{c}}\\relax C", limits=LOW
    )
    assert shown(document.content) == "[a] A ¶ [c] C"
    assert (error.code, error.file, error.line, error.key) == ("limit_exceeded", "test.bbl", 2, "b")
    assert any(f"--limit {limit}=N" in error.message for limit in limits.split("|"))


def test_a_runaway_before_the_list_loses_no_entry():
    document, [error] = run(r"\def\a{x\par\a}\a\bibitem{a}A", limits=LOW)
    assert (shown(document.content), error.key) == ("[a] A", None)


def test_sound_entries_survive_many_runaways():
    pairs = (rf"\bibitem{{bad{n}}}\a \bibitem{{good{n}}}\emph{{Fine}}." for n in range(500))
    document, errors = run(r"\def\a{\a}" + "\n".join(pairs))
    assert [shown(entry.body) for entry in document.entries] == ["<i>Fine</>."] * 500
    assert len(errors) == 500


@pytest.mark.parametrize(
    "definition", [r"\def\spin{\emph{x}\spin}", r"\def\spin{\relax\turn}\def\turn{\spin}"]
)
def test_a_looping_macro_is_the_subject_of_all_its_errors(definition):
    items = (rf"\bibitem{{k{n}}}{'x' * n} \textbf{{A}} \tool{{B}} \TeX" for n in range(20))
    _, errors = run(definition + r"\def\tool#1{\spin}" + "\n".join(items), limits=LOW)
    assert {(error.code, error.subject) for error in errors} == {("limit_exceeded", r"\spin")}
    assert r"the macro \spin calls itself" in errors[0].message


def test_a_deep_formula_is_kept_as_text():
    formula = "x^{" * 100 + "}" * 100
    result, [warning] = entry(f"A ${formula}$ B")
    assert (result, warning.code) == (f"A {formula} B", "bad_tex")
    assert "limit" not in warning.message


def test_a_limit_can_be_raised():
    source = r"\bibitem{a}\count1=0 \loop\advance\count1 1 \ifnum\count1<5000 \repeat\the\count1"
    assert not run(source, limits=LOW)[0].entries
    assert shown(run(source)[0].content) == "[a] 5000"


def test_output_is_limited_for_the_whole_list():
    document, [error] = run(r"\bibitem{a}four" * 9, limits=DEFAULT_LIMITS._replace(output=20))
    assert len(document.entries) == 4
    assert "output=20" in error.message


def test_a_long_entry_gets_a_larger_allowance():
    name = r"\bibinfo{author}{\bibfnamefont{A.}~\bibnamefont{M{\o}ller}}, "
    assert entry(name * 5000, limits=LOW) == (("A.~Møller, " * 5000).strip(), [])


@pytest.mark.parametrize(
    "opening", [r"\emph{\textbf{\href{http://a.org}{", r"\begin{itemize}\item{{{", r"\cite[{{{"]
)
def test_the_tree_stays_shallow_enough_for_the_writers(opening):
    document, diagnostics = run(r"\bibitem{a}" + (opening + "x") * 60 + "}}}]{k}" * 60)
    assert document.entries and not diagnostics
    for writer in (html, latex, markdown, text):
        assert writer.write(document)
    assert shown(document.content).count("<ul>") <= 6


def test_a_very_long_formula_is_text():
    [node] = run("$" + "x+" * 5000 + "$")[0].content[0].children
    assert not isinstance(node, Math)


def test_marks_do_not_pile_up():
    document, _ = run("x" + "\u0301\u0323" * 50_000 + " y")
    assert len(plain_text(document.content[0].children)) < 40


@pytest.mark.parametrize(
    "source",
    [
        r"\href{javascript:alert(1)}{text}",
        r"\href{ JaVa\relax Script:alert(1)}{text}",
        r"\def\a{data}\href{\a:text/html,x}{text}",
        r"\href{file:///etc/passwd}{text}",
        r"\pdfstartlink user{/URI(javascript:x)}text\pdfendlink",
    ],
)
def test_an_untrusted_address_is_not_linked(source):
    result, [note] = entry(source)
    assert (result, note.code) == ("text", "link_not_made")


def test_control_characters_are_dropped():
    source = (
        'a\x1b\x00\x9b\u202e\ufdd0\ud800\\char127 \\char155 \\char"D800 \\char"110000 ^^7f^^9bb'
    )
    assert entry(source) == ("ab", [])


@pytest.mark.parametrize("seed", range(20))
def test_mutated_input_keeps_the_promises(seed):
    chance = random.Random(seed)
    for _ in range(100):
        source = " ".join(chance.sample(SEEDS, 2))
        for _ in range(chance.randint(1, 6)):
            start = chance.randrange(len(source) + 1)
            end = start + chance.choice([0, 0, 1, 5])
            source = source[:start] + chance.choice(VOCABULARY) + source[end:]
        print(repr(source))  # shown if it fails
        check(source)
