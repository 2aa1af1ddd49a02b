"""The items of a database, with their spans and their values as written. All are invented."""

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.database import parser
from sphinx_bst.database.parser import as_bibtex, parse, parse_database, parse_in_prose
from tests.support.texlive import kpsewhich, needs_texlive

GOOD = "@book{a, author={Quill, Ada}, title={Tides}, publisher={P}, year=2020}\n"
REST = "{b, author={Reed, Bo}, title={Silt}, publisher={P}, year=2019}\n"
ITEMS = [
    '@String{fen = "Fen " # {Press}}',
    "@preamble{{x}}",
    "@Book{a,\n  Title = {Ebb},\n  publisher = fen # {, Ely},\n  year = 2020,\n}",
    "@misc(b, title = {In (parentheses)})",
    "@misc{c, title = {No comma}\n  year = 2020}",
    "@misc{d, title = {Never closed}",
]


def shown(text, **options):
    result = format_bibliography(text=text, **options)
    problems = [d for d in result.diagnostics if d.severity != "note"]
    return [entry.key for entry in result], [(d.code, d.line) for d in problems]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_each_item_has_its_exact_span(newline):
    text = ("\ufeff% notes\n" + "\n\n% between\n".join(ITEMS) + "\n\n").replace("\n", newline)
    items = parse(Source("refs.bib", text))
    assert [text[i.start : i.end] for i in items] == [i.replace("\n", newline) for i in ITEMS]
    assert [(item.type, item.key, item.line, len(item.problems)) for item in items] == [
        *[("string", "fen", 2, 0), ("preamble", "", 5, 0), ("book", "a", 8, 0)],
        *[("misc", "b", 15, 0), ("misc", "c", 18, 1), ("misc", "d", 22, 1)],
    ]
    assert items[2].fields == {"title": "{Ebb}", "publisher": "fen # {, Ely}", "year": "2020"}


def test_in_prose_only_items_that_begin_a_line_count():
    text = f"As @quill{{}} said,\n@reed (2020, p. 3)\n{GOOD}More }}.\n@misc{{b, year=1\n\nThe end."
    items = parse_in_prose(Source("cell", text))
    assert [text[item.start : item.end] for item in items] == [GOOD.strip(), "@misc{b, year=1"]


def test_bibtexs_policy_keeps_the_fields_before_an_error():
    text = "@book{d, title = {x} year = 1}\n@book{e,\n title = jan,\n year = none} @book{f,}"
    database = parse_database(Source("refs.bib", text), {"jan": "J"})
    assert [(record.key, record.fields) for record in database.records] == [
        *[("d", {"title": "x"}), ("e", {"title": "J", "year": ""}), ("f", {})]
    ]
    assert [(d.code, d.line, d.key) for d in database.diagnostics] == [
        *[("bib_syntax", 1, "d"), ("undefined_string", 4, "e")]
    ]


@needs_texlive
@pytest.mark.parametrize("name", ["xampl.bib", "epodd.bib", "biblatex-examples.bib"])
def test_both_policies_read_a_valid_file_as_the_regular_grammar_does(name, monkeypatch):
    source = Source(name, kpsewhich(name).read_text("utf-8"))

    def read(items):
        return [(i.start, i.end, list(i.pieces)) for i in items if i.is_entry or i.is_command]

    expected = read(as_bibtex(source, DEFAULT_LIMITS))
    monkeypatch.setattr(parser, "regular_item", lambda *_: None)
    assert len(expected) > 30
    assert read(parse(source)) == read(as_bibtex(source, DEFAULT_LIMITS)) == expected


@pytest.mark.parametrize("before", ["", "  ", "#", "2", "* "])
def test_an_entry_without_its_at_is_reported_and_used_only_if_cited(before):
    text = f"{GOOD}{before}book{REST}"
    assert shown(text) == (["a"], [("missing_at", 2)])
    assert shown(text, cite="b") == (["b"], [("missing_at", 2)])
    assert shown(text, cite="a") == (["a"], [])


def test_an_entry_without_its_at_ends_an_unclosed_one():
    keys, problems = shown(f"{GOOD[:-2]}\nbook{REST}", cite="a,b")
    assert (keys, problems) == (["a", "b"], [("unbalanced_brace", 1), ("missing_at", 2)])


@pytest.mark.parametrize(
    "hidden", [f"% book{REST}", f"@comment{{\nbook{REST}}}", r"\setcitestyle{numbers,open=[}"]
)
def test_other_text_between_entries_is_not_taken_for_a_lost_entry(hidden):
    assert shown(GOOD + hidden) == (["a"], [])


def test_an_old_version_that_was_hidden_by_removing_its_at_is_silent():
    assert shown(GOOD[1:] + GOOD) == (["a"], [])


def test_a_full_width_at_is_read_with_a_warning():
    assert shown(f"{GOOD}＠book{REST}") == (["a", "b"], [("missing_at", 2)])


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("['JournalArticle', 'Conference']", "conference"),
        ("['Review', 'JournalArticle']", "journalarticle"),
        ('["Book"]', "book"),
        ("[]", "misc"),
        ("Journal Article Review", "journal-article-review"),
        ("book, article", "book-article"),
    ],
)
@pytest.mark.parametrize("indent", ["", "  "])
def test_a_type_that_is_not_one_word_loses_no_entry(written, kind, indent):
    items = parse(Source("refs.bib", f"{GOOD[:-2]}\n{indent}@{written}{REST}"))
    assert [(item.type, item.key) for item in items] == [("book", "a"), (kind, "b")]
    assert items[1].fields["title"] == "{Silt}"


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        *((f"{a}Silt{b}", "curly quotes") for a, b in ["“”", "„“", "‘’", "«»", '"”', '“"']),
        ("“Silt, and mud”", "curly quotes"),
        ("'Silt'", "single quotes"),
        ('"Silt', "do not match"),
    ],
)
def test_other_quotes_are_read_and_named(value, cause):
    result = format_bibliography(text=GOOD.replace("{Tides}", value))
    [warning] = [d for d in result.diagnostics if d.severity != "note"]
    assert cause in warning.message
    assert (
        f"Quill. {value.strip('“”„‘’«»').strip(chr(34) + chr(39)).strip('“”')}. P"
        in result["a"].text
    )


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize(
    "fields",
    [
        "annote={secret {unclosed}",
        "annote=secret words",
        "annote={x} secret words",
        "annote={x}}, secret words, note={y}",
        'file="C:/Users/secret/a.pdf',
        "url=/home/secret/a.pdf",
        "url=https://ada:secret@example.org/",
        "url={https://ada:secret@example.org/",
        "note={see /home/secret/a.pdf {",
    ],
)
def test_no_message_quotes_what_is_private(fields, repair):
    result = format_bibliography(text=GOOD.replace("year", f"{fields},\n year"), repair=repair)
    assert "secret" not in repr(result.problems)


# At these sizes, a cost that grew with the square would take many minutes.
@pytest.mark.parametrize(
    "piece", ["x@a{k,b=c d}", " abc{k,b=c}", "}abc{k,b=c}", "@[", "\n@[a", "%@", "＠", "@a(k,)"]
)
def test_many_starts_take_linear_time(piece):
    items = parse(Source("refs.bib", f"{piece * 20_000}\n{GOOD}"))
    assert items[-1].text == GOOD.strip()
