"""A repeated cause is reported once, with a count."""

from sphinx_bst import Diagnostic, format_bibliography
from sphinx_bst.core.diagnostics import summarized


def warnings(*keys, text="empty journal in {}", severity="warning", subject="journal"):
    return [
        Diagnostic("odd", severity, text.format(key), "refs.bib", 1, key, subject) for key in keys
    ]


def test_many_warnings_of_one_cause_become_one_with_a_count():
    first, *others = summarized(warnings("a", "b", "c", "d:1", "e"))
    assert first.message.startswith("empty journal in a ")
    assert first.message.endswith("(5 times in all, also in b, c, d:1, …; -v lists each)")
    assert [other.severity for other in others] == ["note"] * 4


def test_a_few_warnings_different_causes_and_those_without_a_subject_stay():
    few = [*warnings("a", "b", "c"), *warnings("d", "e", text="empty year in {}", subject="year")]
    errors = warnings("a", "b", "c", "d", severity="error", subject=None)
    assert summarized([*few, *errors]) == [*few, *errors]


def test_the_wording_does_not_decide_the_cause():
    reworded = [*warnings("a", "b"), *warnings("c", "d", text="{} has no journal")]
    assert [item.severity for item in summarized(reworded)] == ["warning", *["note"] * 3]


def test_a_second_summary_changes_nothing():
    once = summarized(warnings(*"abcdef"))
    assert summarized(once) == once


def test_a_style_that_warns_of_every_entry():
    entries = (f"@article{{k{n}, author={{A B}}, title={{T}}, year=2000}}" for n in range(20))
    diagnostics = format_bibliography(text="\n".join(entries), style="plain").diagnostics
    (warning,) = (diagnostic for diagnostic in diagnostics if diagnostic.severity == "warning")
    assert "20 times" in warning.message


def test_many_blank_entries_give_one_warning():
    diagnostics = format_bibliography(text="".join(f"@misc{{k{n}}}" for n in range(9))).diagnostics
    (warning,) = (d for d in diagnostics if (d.code, d.severity) == ("blank_entry", "warning"))
    assert "9 times" in warning.message
