"""A repeated cause is reported once, with a count."""

from sphinx_bst import Diagnostic, format_bibliography
from sphinx_bst.core.summary import summarized


def warnings(*keys, text="empty journal in {}", severity="warning"):
    return [Diagnostic("odd", severity, text.format(key), "refs.bib", 1, key) for key in keys]


def test_many_warnings_of_one_cause_become_one_with_a_count():
    first, *others = summarized(warnings("a", "b", "c", "d:1", "e"))
    assert first.message.startswith("empty journal in a ")
    assert first.message.endswith("(5 times in all, also in b, c, d:1, …; -v lists each)")
    assert [other.severity for other in others] == ["note"] * 4


def test_a_few_warnings_different_causes_and_errors_stay():
    few = [*warnings("a", "b", "c"), *warnings("d", "e", text="empty year in {}")]
    errors = warnings("a", "b", "c", "d", severity="error")
    assert summarized([*few, *errors]) == [*few, *errors]


def test_a_second_summary_changes_nothing():
    once = summarized(warnings(*"abcdef"))
    assert summarized(once) == once


def test_a_style_that_warns_of_every_entry():
    entries = (f"@article{{k{n}, author={{A B}}, title={{T}}, year=2000}}" for n in range(20))
    diagnostics = format_bibliography(text="\n".join(entries), style="plain").diagnostics
    (warning,) = (diagnostic for diagnostic in diagnostics if diagnostic.severity == "warning")
    assert "20 times" in warning.message
