"""The generated Python: readable, safe from a style's text, and within CPython's own limits."""

import ast
import itertools
import re

import pytest

from sphinx_bst.core.text import Source
from sphinx_bst.engine import evaluate, load_style


def python(body):
    text = f"ENTRY {{title}} {{}} {{}} {body} READ ITERATE {{book}}"
    return load_style(Source("test.bst", text)).python()


def values(code):
    result = evaluate(Source("cell", code))
    assert not result.diagnostics
    return [value.text for value in result.stack]


def test_plain_code_needs_no_stack_and_no_type_tests():
    source = python(
        """FUNCTION {not} {{#0} {#1} if$}
        FUNCTION {book} {title empty$ not {title "." * write$} {"no" "ne" * write$} if$}"""
    )
    assert re.search(r"(?s)def f\d+_1\(\):  # 'book'\n(.*?)\n\n", source)[1].splitlines() == [
        "    if entry[4]:",
        "        t1 = (entry[4] + '.')",
        "        if len(t1) > long: add_string(t1)",
        "        write(t1)",
        "    else:",
        "        write('none')",
    ]


def test_text_from_a_style_is_never_code():
    name = "x];evil[\x85evil\u2028evil"
    source = python(
        f"""STRINGS {{{name}}} FUNCTION {{f{name}}} {{"'+evil+'\\" '{name} :=}}
        FUNCTION {{book}} {{'f{name} '{name} "{{0}}" top$}}"""
    )
    assert "evil" in source
    assert all(node.id != "evil" for node in ast.walk(ast.parse(source)) if type(node) is ast.Name)


@pytest.mark.parametrize("depth", [19, 25, 150, 900])
def test_deep_conditions(depth):
    code = "INTEGERS {n} #1 'n := " + "n { " * depth + "#7" + " } {#0} if$" * depth
    assert values(code) == ["#7"]


@pytest.mark.parametrize("depth", [19, 25, 150])
def test_deep_loops(depth):
    inner = "#1 + #1 'done :="
    code = "INTEGERS {done} #0 " + "{#1 done -} { " * depth + inner + " } while$" * depth
    assert values(code) == ["#1"]


def test_long_chains_of_calls_and_of_operators():
    padding = "skip$ " * 40
    chain = "".join(f"FUNCTION {{f{n + 1}}} {{f{n} {padding} #1 +}}\n" for n in range(300))
    assert values(f"FUNCTION {{f0}} {{#0}} {chain} f300") == ["#300"]
    assert values('STRINGS {s} "a" \'s := s' + " s *" * 999 + " text.length$") == ["#1000"]


def test_a_value_that_waits_does_not_see_a_later_assignment():
    code = "INTEGERS {n} FUNCTION {set} {%s #2 'n :=} #1 'n := n n #0 > set n"
    assert values(code % "") == values(code % ("skip$ " * 40)) == ["#1", "#1", "#2"]


@pytest.mark.parametrize("sign", "<=>")
@pytest.mark.parametrize("terms", [1, 2, 3])
def test_a_sum_of_truth_values_compares_as_its_number(sign, terms):
    compare = {"<": int.__lt__, "=": int.__eq__, ">": int.__gt__}[sign]
    total = " ".join(f"{name} #0 >" for name in "abc"[:terms]) + " +" * (terms - 1)
    bounds = range(-1, terms + 2)
    tests = " ".join(f"{total} #{n} {sign} #{n} {total} {sign}" for n in bounds)
    code, expected = f"INTEGERS {{a b c}} FUNCTION {{tests}} {{{tests}}}", []
    for a, b, c in itertools.product((0, 7), repeat=3):
        code += f" #{a} 'a := #{b} 'b := #{c} 'c := tests"
        count = sum(map(bool, (a, b, c)[:terms]))
        for n in bounds:
            expected += [f"#{compare(count, n):d}", f"#{compare(n, count):d}"]
    assert values(code) == expected


def test_a_sum_of_truth_values_is_compiled_to_a_condition():
    source = python('FUNCTION {book} {title empty$ type$ "a" = + #0 > {"x" write$} {skip$} if$}')
    assert "if (not entry[4] or entry[1] == 'a'):" in source


@pytest.mark.parametrize(
    ("change", "result"),
    [
        ("", "#1"),
        ("n {#2 'n :=} 'skip$ if$", "#2"),
        ("zero {#2 'n :=} 'skip$ if$", "#1"),
        ("zero 'skip$ {#2 'n :=} if$", "#2"),
        ("{n #4 <} {n #1 + 'n :=} while$", "#4"),
        ("{zero} {#2 'n :=} while$", "#1"),
        ("long.function", "#5"),
        ("#6 'n duplicate$ pop$ :=", "#6"),
        ("#1 'long.function duplicate$ if$", "#5"),
        ('"text" \'n :=', "#1"),
    ],
)
def test_a_constant_in_a_variable_holds_only_until_the_variable_changes(change, result):
    body = "skip$ " * 40 + "#0 'zero := #5 'n :="
    code = f"INTEGERS {{n zero}} FUNCTION {{long.function}} {{{body}}} #1 'n := {change} n"
    assert [value.text for value in evaluate(Source("cell", code)).stack] == [result]
