"""What each level of repair changes. All entries are invented."""

import pytest

from sphinx_bst.repair import RepairLevel
from tests.support.repair_cases import repaired_fields
from tests.support.texlive import needs_texlive

ERRORS, DAMAGE, FULL = RepairLevel


def lowest_level_that_changes(entry_type, fields, style):
    text = f"@{entry_type}{{a, {', '.join(f'{n} = {{{v}}}' for n, v in fields.items())}}}"
    changed = [level for level in RepairLevel if repaired_fields(text, style, level)[0] != fields]
    assert changed == list(RepairLevel)[-len(changed) :]
    return changed[0]


@pytest.mark.parametrize(
    ("level", "entry_type", "fields"),
    [
        (ERRORS, "misc", {"title": "Mud & silt"}),
        (ERRORS, "misc", {"title": "Mud &amp; silt"}),
        (ERRORS, "misc", {"title": "A $5 pump"}),
        (ERRORS, "misc", {"title": r"Tides in \LaTeX"}),
        (ERRORS, "misc", {"author": "Quill, A., Reed, B., Marsh, C."}),
        (ERRORS, "misc", {"crossref": ""}),
        (DAMAGE, "misc", {"title": r"Mud \&amp; silt"}),
        (DAMAGE, "misc", {"title": "From $5 to $10"}),
        (DAMAGE, "misc", {"title": "On <i>Rana</i>"}),
        (DAMAGE, "misc", {"author": "Quill, Ada; Reed, Bo"}),
        (DAMAGE, "misc", {"date": "2019"}),
        (DAMAGE, "misc", {"url": "<Go to ISI>://WOS:1"}),
        (DAMAGE, "misc", {"doi": r"10.5555/a\_1"}),
        (DAMAGE, "article", {"journaltitle": "Pond Letters"}),
        (DAMAGE, "article", {"pages": "p. 5--8"}),
        (DAMAGE, "book", {"edition": "2nd ed."}),
        (FULL, "misc", {"title": r"Small $\Lambda$"}),
        (FULL, "misc", {"month": "Jan", "year": "2020"}),
        (FULL, "misc", {"year": "2020-03-05"}),
        (FULL, "misc", {"doi": "doi:10.5555/a"}),
        (FULL, "misc", {"doi": "10.5555/a%3Cb"}),
        (FULL, "misc", {"url": "www.example.org"}),
        (FULL, "article", {"pages": "5 -- 8"}),
        (FULL, "article", {"booktitle": "Pond Letters"}),
        (FULL, "inproceedings", {"journal": "Pond Letters"}),
        (FULL, "book", {"edition": "2"}),
    ],
)
def test_a_repair_starts_at_its_level(level, entry_type, fields):
    assert lowest_level_that_changes(entry_type, fields, "plain-web") is level


@needs_texlive
@pytest.mark.parametrize(
    ("style", "fields"),
    [
        ("vancouver", {"url": "https://example.org/a", "urldate": "2020-03-05"}),
        ("apsrev4-1", {"eprint": "https://example.org/a.pdf", "journal": "J"}),
    ],
)
def test_only_full_repair_adds_or_removes_text(style, fields):
    assert lowest_level_that_changes("article", fields, style) is FULL


def test_a_month_that_bibtex_leaves_out_is_left_out_of_a_paper():
    months = [repaired_fields("@misc{a, month = Sept}", "abbrv", level)[0] for level in RepairLevel]
    assert [fields.get("month", "") for fields in months] == ["", "Sept.", "Sept."]
