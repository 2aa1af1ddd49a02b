import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sphinx_bst
from sphinx_bst import BstError, format_bibliography, read_bbl
from tests.support.biblatex_files import FORMAT_VERSIONS

# Invented entries.
DATABASE = r"""
@book{zell, author = {Zia Zell}, title = {Elms}, publisher = {P}, year = 2001}
@book{ash, author = {Émile Ash and Bo Birch and Cy Cedar}, title = {Oaks}, publisher = {P},
      year = 2002}
"""
BBL = r"""
\begin{thebibliography}{9}
\bibitem{a} Ida Ash. \newblock \emph{\tree s}.
\bibitem[Z01]{b} Reply to~\cite{a}.
\end{thebibliography}
"""


@pytest.fixture
def refs(tmp_path):
    (tmp_path / "refs.bib").write_text(DATABASE, "utf-8")
    return tmp_path / "refs.bib"


def codes(bibliography):
    return [diagnostic.code for diagnostic in bibliography.diagnostics]


@pytest.mark.parametrize(
    ("ending", "expected"), [("\n%%\n%% End of file.\n", []), ("\nREAD\n", ["bst_syntax"])]
)
def test_a_style_may_end_with_endinput(refs, tmp_path, ending, expected):
    program = "ENTRY {a} {} {} FUNCTION {book} {cite$ write$ newline$} READ ITERATE {call.type$}"
    (tmp_path / "own.bst").write_text(f"{program}\n\n\\endinput{ending}")
    bibliography = format_bibliography(refs, "own")
    assert (bibliography.bbl, codes(bibliography)) == ("zell\nash\n", expected)


def test_every_entry_is_listed_by_default(refs):
    bibliography = format_bibliography([refs])
    assert [(entry.label, entry.key) for entry in bibliography.entries] == [
        ("1", "ash"),
        ("2", "zell"),
    ]
    assert bibliography.entries[1].text == "Zia Zell. Elms. P, 2001."
    assert bibliography.entries[1].html == "Zia Zell. <i>Elms</i>. P, 2001."
    assert r"\bibitem" in bibliography.bbl
    assert bibliography.diagnostics == []


@pytest.mark.parametrize(
    ("cite", "keys"),
    [
        (["ash", "zell"], ["ash", "zell"]),
        ("ASH, *", ["ash", "zell"]),
        (iter(["zell"]), ["zell"]),
        ([], []),
    ],
)
def test_cite_selects_and_orders(refs, cite, keys):
    assert [entry.key for entry in format_bibliography(refs, "unsrt-web", cite).entries] == keys


def test_a_missing_file_and_an_unknown_key_lose_nothing_else(refs):
    bibliography = format_bibliography([refs, "missing.bib"], cite=["zel", "ash"])
    assert [entry.key for entry in bibliography.entries] == ["ash"]
    assert codes(bibliography) == ["file_unreadable", "key_not_found"]


def test_long_lists_of_names_are_cut():
    [entry] = format_bibliography(text=DATABASE, cite="ash", max_authors=1).entries
    assert entry.text.replace("\xa0", " ").startswith("Émile Ash et al.")


def test_a_named_encoding_is_used(tmp_path):
    (tmp_path / "refs.bib").write_text("@misc{a, title = {Дуб}}", "koi8-r")
    [entry] = format_bibliography(tmp_path / "refs.bib", encoding="koi8-r").entries
    assert entry.text == "Дуб."


def test_repair_can_be_switched_off():
    text = "@misc{a, author = {Ida Ash}, title = {Oaks}, date = {2001-05}}"
    assert "2001" in format_bibliography(text=text).entries[0].text
    assert "2001" not in format_bibliography(text=text, repair=False).entries[0].text


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"files": "missing.bib"}, "file_unreadable"),
        ({"text": DATABASE, "style": "no-such-style"}, "style_not_found"),
        ({"text": DATABASE, "max_authors": 0}, "bad_option"),
        ({"text": DATABASE, "limits": {"speed": 1}}, "bad_limit"),
        ({"text": DATABASE, "limits": {"steps": 0}}, "bad_limit"),
    ],
)
def test_a_call_without_a_result_raises(arguments, code):
    with pytest.raises(BstError) as raised:
        format_bibliography(**arguments)
    assert raised.value.diagnostic.code == code


def test_a_file_over_the_size_limit_is_not_read(refs):
    with pytest.raises(BstError, match=r"refs\.bib: error: .* size=20; "):
        read_bbl(refs, limits={"size": 20})


def test_a_bbl_is_read_with_the_users_macros_and_its_own_citations(tmp_path):
    (tmp_path / "paper.bbl").write_text(BBL)
    bibliography = read_bbl(str(tmp_path / "paper.bbl"), preamble=r"\newcommand\tree{Oak}")
    first, second = bibliography.entries
    assert (first.text, second.label) == ("Ida Ash. Oaks.", "Z01")
    assert '<a href="#cite-a" role="doc-biblioref">1</a>' in second.html
    assert (bibliography.bbl, bibliography.diagnostics) == (BBL, [])


def test_a_citation_of_an_entry_that_the_list_lacks_is_reported():
    assert "nested_key_not_found" in codes(read_bbl(text=BBL.replace("cite{a}", "cite{c}")))


def test_each_format_can_be_rendered():
    bibliography = format_bibliography(text=DATABASE, cite="zell")
    assert "<i>Elms</i>" in bibliography.render()
    assert "*Elms*" in bibliography.render("markdown")
    assert bibliography.render("text") == str(bibliography) == "[1] Zia Zell. Elms. P, 2001.\n"
    assert bibliography.render("bbl") == bibliography.bbl
    assert json.loads(bibliography.render("json"))["entries"][0]["key"] == "zell"
    assert bibliography.render(standalone=True).lower().startswith("<!doctype html>")
    assert bibliography._repr_mimebundle_()["text/latex"] == bibliography.render("latex")
    with pytest.raises(BstError, match="no format 'pdf'"):
        bibliography.render("pdf")


@pytest.mark.parametrize("function", [format_bibliography, read_bbl])
def test_input_is_required(function):
    with pytest.raises(TypeError, match="text="):
        function()


def test_the_public_names_exist_and_cost_nothing_until_used():
    assert all(getattr(sphinx_bst, name) for name in sphinx_bst.__all__)
    program = "import sphinx_bst, sys; sphinx_bst.read_bbl; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"sphinx", "docutils", "IPython"} & set(loaded)


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: format_bibliography(io.StringIO(DATABASE)), "pass content as text="),
        (lambda: format_bibliography(text=DATABASE.encode()), "text= takes the content as a str"),
        (lambda: format_bibliography(text=DATABASE, cite=[1]), "each citation key must be a str"),
        (lambda: read_bbl(text=BBL, preamble=Path("a.tex")), "preamble= takes the content"),
    ],
)
def test_an_argument_of_the_wrong_type_is_explained(call, advice):
    with pytest.raises(TypeError, match=advice):
        call()


@pytest.mark.parametrize(("read", "content"), [(format_bibliography, DATABASE), (read_bbl, BBL)])
def test_content_in_place_of_a_path_is_explained(read, content):
    with pytest.raises(BstError, match="pass content as text="):
        read(content)


def test_a_hint_may_be_the_path_of_a_style():
    bbl = r"\begin{biblist}\bib{a}{misc}{author={Ash, Ida}, date={2001}}\end{biblist}"
    by_path = read_bbl(text=bbl, style=Path("styles/amsra.bst"))
    assert by_path.entries == read_bbl(text=bbl, style="amsra").entries
    assert by_path.entries != read_bbl(text=bbl).entries


def test_of_two_items_with_one_key_the_last_is_cited_as_in_latex():
    bibliography = read_bbl(text=r"\bibitem{a} One. \bibitem{a} Two. \bibitem{b} See \cite{a}.")
    assert [entry.text for entry in bibliography.entries] == ["One.", "Two.", "See [2]."]
    assert codes(bibliography) == ["repeated_item"]
    anchors = re.findall(r' id="(.*?)"', bibliography.render("html"))
    assert anchors[1:] == ["cite-a", "cite-b"] and anchors[0] not in anchors[1:]


def test_style_options_apply_to_a_bbl_of_biblatex():
    bibliography = read_bbl(text=FORMAT_VERSIONS["3.3"], style_options={"names": "surname-first"})
    assert bibliography["a"].text.startswith("van der Núñez, J.-L., Jr. ")


@pytest.mark.parametrize("link_titles", [True, False])
def test_the_title_link_can_be_turned_off_for_a_bbl_of_biblatex(link_titles):
    bibliography = read_bbl(text=FORMAT_VERSIONS["3.3"], style="plain", link_titles=link_titles)
    assert ("<a " in bibliography["a"].html) == link_titles
