"""The title is linked where an entry has a DOI, URL or arXiv number and shows no link."""

import re

import pytest

from sphinx_bst import format_bibliography


def entry(fields, **options):
    text = f"@article{{a, author={{Ada Quill}}, journal={{Ponds}}, year=2020, {fields}}}"
    return format_bibliography(text=text, **{"style": "plain", **options})["a"]


def links(formatted):
    pairs = re.findall(r'<a [^>]*href="([^"]*)"[^>]*>(.*?)</a>', formatted.html)
    return [(url, re.sub("<[^>]*>", "", text)) for url, text in pairs]


@pytest.mark.parametrize(
    ("fields", "url"),
    [
        ("doi={10.5555/x}, url={https://example.org}", "https://doi.org/10.5555/x"),
        (r"url={https://example.org/a\_b}", "https://example.org/a_b"),
        ("eprint={2101.00001}, archivePrefix={arXiv}", "https://arxiv.org/abs/2101.00001"),
    ],
)
def test_the_title_links_to_the_most_lasting_url(fields, url):
    assert links(entry(f"title={{Tides}}, {fields}", repair=False)) == [(url, "Tides")]


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("High Tides: A Study", "High tides: A study"),
        (r"{\"U}ber \emph{Ebbe} und {\TeX}", "Über Ebbe und TeX"),
        ("Queues in {C++}", "Queues in C++"),
        ("Why tides?", "Why tides?"),
    ],
)
def test_the_whole_title_is_linked_and_no_text_changes(typed, printed):
    fields = f"title={{{typed}}}, doi={{10.5555/x}}"
    linked, unlinked = entry(fields), entry(fields, link_titles=False)
    assert links(linked) == [("https://doi.org/10.5555/x", printed)]
    assert (links(unlinked), unlinked.text) == ([], linked.text)


def test_an_entry_that_shows_a_link_gets_no_other():
    shown = links(entry("title={Tides}, doi={10.5555/x}", style="plain-web"))
    assert [text for _, text in shown if "Tides" in text] == []


def test_a_hidden_field_is_not_linked():
    hiding = {"style": "plain-web", "style_options": {"hide": ["doi"]}}
    assert links(entry("title={Tides}, doi={10.5555/x}", **hiding)) == []


@pytest.mark.parametrize("url", ["javascript:alert(1)", "paper.pdf"])
def test_only_a_web_url_is_linked(url):
    assert links(entry(f"title={{Tides}}, url={{{url}}}")) == []
