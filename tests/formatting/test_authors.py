"""Lists of names. All the names are invented."""

import pytest

from sphinx_bst.core.document import AuthorYear, plain_text
from sphinx_bst.database import catalog
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting import authors
from sphinx_bst.formatting.options import Options
from sphinx_bst.styles.declarations import ENGLISH_WORDS, StyleWords


def record(key="a", **fields):
    return Record(key, "book", fields, "refs.bib", 1)


def words(inlines):
    return " ".join(plain_text(inlines).split())


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("A and B", "A and B"),
        ("A and B and others", "A and B and others"),
        ("A and B AND C", "A and B and others"),
        ("{Roads and Bridges} and B", "{Roads and Bridges} and B"),
    ],
)
def test_shortening(names, expected):
    shortened = catalog.shorten_name_lists(record(author=names, editor=names), 2)
    assert shortened.fields == {"author": expected, "editor": expected}


@pytest.mark.parametrize(
    ("fields", "short", "long"),
    [
        ({"author": r"Sigrid {\"O}yen"}, "Öyen", "Öyen"),
        ({"author": "ter Plas, Jr., Ida and Al Abel"}, "ter Plas and Abel", "ter Plas and Abel"),
        ({"author": "Al Abel and Bo Beck and Cy Cole"}, "Abel et al.", "Abel, Beck, and Cole"),
        ({"author": "Al Abel and others"}, "Abel et al.", "Abel et al."),
        ({"editor": "Di Dunn"}, "Dunn", "Dunn"),
        ({"organization": r"\club", "title": "T"}, "The Club", "The Club"),
        ({}, "Anonymous", "Anonymous"),
    ],
)
def test_names_for_citations(fields, short, long):
    data = authors.author_years([record(**fields)], [r"\def\club{The Club}"], Options())["a"]
    assert (words(data.short_authors), words(data.long_authors)) == (short, long)
    assert words(data.year) == "n.d."


def test_a_runaway_name_costs_no_other_its_names():
    records = [record("a", author=r"{\def\x{\x}\x}"), record("b", author="Bo Beck", year="2001")]
    assert words(authors.author_years(records, [], Options())["b"].year) == "2001"


def test_the_user_s_words_leave_an_institution_s_name_alone():
    names = ("Roads and Bridges and Abel",)
    data = AuthorYear(("Abel et\N{NO-BREAK SPACE}al.",), names, ("2001",))
    written = record(author="{Roads and Bridges} and Al Abel")
    changed = authors.reworded(data, {"and_": "und", "et_al": "u. a."}, written, ENGLISH_WORDS)
    assert changed.short_authors == ("Abel u. a.",)
    assert changed.long_authors == ("Roads and Bridges und Abel",)


@pytest.mark.parametrize(
    ("style_words", "names", "user_words", "expected"),
    [
        (("und", "u.\xa0a."), "Abel u.\xa0a.", {"et_al": "et al."}, "Abel et al."),
        (("und", "u.\xa0a."), "Abel und Beck", {"and_": "&"}, "Abel & Beck"),
        (("et", "et\xa0al."), "Abel et\xa0al.", {"and_": "&"}, "Abel et\xa0al."),
        (("и", "и\xa0др."), "Abel и\xa0др.", {"and_": "&", "et_al": "+"}, "Abel +"),
        (("y", "et\xa0al."), "Pozo y Lago y Abel", {"and_": "&"}, "Pozo y Lago & Abel"),
        (("和", "等"), "等一 等", {"et_al": "et al."}, "等一 et al."),
    ],
)
def test_the_user_s_words_replace_a_translated_style_s(style_words, names, user_words, expected):
    data = AuthorYear((names,), (names,), ("2001",))
    written = record(author="{Pozo y Lago} and Al Abel")
    changed = authors.reworded(data, user_words, written, StyleWords(*style_words))
    assert changed.short_authors == (expected,)


def test_people():
    found = authors.people([r"{\"O}yen, Sigrid", "{The Club}"], [], Options())
    assert found == [("Sigrid", "Öyen"), ("", "The Club")]


def test_namesakes_go_to_different_batches():
    names = {"a": "Al Abel", "b": "Bo Beck", "c": "Abel, A. and Cy Cole"}
    batches = authors.without_namesakes(record(key, author=name) for key, name in names.items())
    assert [[one.key for one in batch] for batch in batches] == [["a", "b"], ["c"]]
