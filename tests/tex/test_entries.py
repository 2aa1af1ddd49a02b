"""Keys, labels and citation data, and where one entry ends and the next begins."""

import pytest

from tests.support.tex_notation import run, shown


def described(entry):
    data = entry.author_year
    names = data and (shown(data.short_authors), shown(data.long_authors), *data.year, data.suffix)
    return entry.label and shown(entry.label), names


@pytest.mark.parametrize(
    ("item", "label", "names"),
    [
        (r"\bibitem{k}", "1", None),
        (r"\bibitem[]{k}", "1", None),
        (r"\bibitem[HIR{$^{+}$}87]{k}", "HIR<sup>+</>87", None),
        (r"\bibitem[Hale 1987]{k}", "Hale 1987", ("Hale", "Hale", "1987", "")),
        (r"\bibitem[Hale \& Ito, 1987b]{k}", None, ("Hale & Ito", "Hale & Ito", "1987", "b")),
        (
            r"\bibitem[{S \emph{al.}(1987{\natexlab{a}})L}]{k}",
            None,
            ("S <i>al.</>", "L", "1987", "a"),
        ),
        (r"\bibitem[{Club (UK)}(n.d.)]{k}", None, ("Club (UK)", "Club (UK)", "n.d.", "")),
        (r"\bibitem[\protect\citeauthoryear{L}{S}{1987a}]{k}", None, ("S", "L", "1987", "a")),
        (r"\bibitem[\citeauthoryear{L}{S}{1987}{a}]{k}", None, ("S", "L", "1987", "a")),
        (r"\bibitem[\protect\citeauthoryear{S}{1987}]{k}", None, ("S", "S", "1987", "")),
        (
            r"\bibitem [\protect \citeauthoryear {L}{S\ \BOthers {.}}"
            r"{{\APACyear {1987}}{\APACexlab {{\BCnt {2}}}}}]{k}",
            None,
            ("S et al.", "L", "1987", "b"),
        ),
        (r"\bibitem[\protect\astroncite{S}{1987}]{k}", None, ("S", "S", "1987", "")),
        (r"\bibitem[\protect\citename{S, }1987]{k}", None, ("S", "S", "1987", "")),
        (r"\bibitem[\SCcite{S}{1987}]{k}", None, ("S", "S", "1987", "")),
        (r"\harvarditem[S]{L}{1987{\em a}}{k}", None, ("S", "L", "1987", "a")),
        (r"\harvarditem{L}{1987}{k}", None, ("L", "L", "1987", "")),
        (r"\bibitem[S 1987]{k}\abntrefinfo{S}{S}{1987}", None, ("S", "S", "1987", "")),
        (r"\bibitem[{S\jbdy {1987}}{}{{0}}]{k}\jbbibargs{}{}{}{}{}", None, ("S", "S", "1987", "")),
        (r"\bibitem[X]{k}\bibcitation{S}{L}{1987}", "X", ("S", "L", "1987", "")),
    ],
)
def test_each_convention(item, label, names):
    document, diagnostics = run(f"{item} Text.")
    [entry] = document.entries
    assert (entry.key, shown(entry.body), diagnostics) == ("k", "Text.", [])
    assert described(entry) == (label, names)


def test_only_bare_items_are_counted():
    document, _ = run(r"\bibitem{a}\bibitem[X]{b}\bibitem{c}")
    assert [entry.label for entry in document.entries] == [("1",), ("X",), ("2",)]


@pytest.mark.parametrize(
    "key", ["https://a.org/~b%20c#d", "2020A&A...1Q", "a_b$c", "müller 中", "5%"]
)
def test_a_key_is_taken_as_typed(key):
    document, diagnostics = run(f"\\bibitem{{{key}}}\\cite{{{key}}}\n")
    [entry] = document.entries
    assert (entry.key, entry.body[0].children[0].keys, diagnostics) == (key, (key,), [])


@pytest.mark.parametrize(("numeric", "year"), [(False, "1987a"), (True, "1987")])
def test_numbers_need_no_letter_after_the_year(numeric, year):
    source = r"\providecommand{\natexlab}[1]{#1}\bibitem{k}1987\natexlab{a}"
    assert shown(run(source, numeric=numeric)[0].content) == f"[k] {year}"


def test_a_style_may_choose_the_brackets():
    document, _ = run(r"\makeatletter\renewcommand\@biblabel[1]{#1.}\bibitem{k}")
    assert document.label_brackets == ("", ".")


@pytest.mark.parametrize(
    "slip",
    [
        r"\emph{a",
        r"{\bf a",
        r"\em a",
        "$a",
        r"\iffalse a",
        r"\begin{quote}a",
        r"\cite[a",
        r"\endinput",
        r"\def\a",
    ],
)
def test_a_slip_stays_in_its_entry(slip):
    document, _ = run(f"\\bibitem{{a}}{slip}\n\\bibitem{{b}}Fine.")
    assert shown(document.content[1:]) == "[b] Fine."


@pytest.mark.parametrize("label", ["{Hale}} (1987)", "{Hale(1987)"])
def test_unpaired_braces_in_a_label_keep_the_entry(label):
    document, diagnostics = run(f"\\bibitem[{label}]{{a}}One.\n\\bibitem{{b}}Two.")
    assert shown(document.content) == "[a] One. ¶ [b] Two."
    assert {diagnostic.code for diagnostic in diagnostics} == {"bad_tex"}


@pytest.mark.parametrize(
    "hidden",
    [
        r"% \bibitem{b} B",
        r"\iffalse \bibitem{b} B \ifx ab\fi \bibitem{d} D \fi",
        r"\newcommand\hide[1]{}\hide{\bibitem{b} B}",
        r"\begin{comment}\bibitem{b} B\end{comment}",
    ],
)
def test_entries_can_be_hidden(hidden):
    document, diagnostics = run(f"\\bibitem{{a}}A\n{hidden}\n\\bibitem{{c}}C")
    assert (shown(document.content), diagnostics) == ("[a] A ¶ [c] C", [])


def test_entries_can_be_wrapped_or_made_by_a_macro():
    source = r"\newcommand\ref[2]{\bibitem{#1}#2}\ref aA \textcolor{red}{\bibitem{b}B} \ref cC"
    document, diagnostics = run(source)
    assert (shown(document.content), diagnostics) == ("[a] A ¶ [b] B ¶ [c] C", [])


def test_entries_without_keys_keep_their_numbers():
    document, diagnostics = run(r"\bibitem{}A \bibitem{}B \bibitem{c}C")
    assert [(entry.key, entry.label) for entry in document.entries] == [
        ("unnamed-1", ("1",)),
        ("unnamed-2", ("2",)),
        ("c", ("3",)),
    ]
    assert diagnostics == []


def test_the_references_of_aastex_are_entries():
    document, diagnostics = run(r"\begin{references}\reference{a}A \reference B\end{references}C")
    entries = [(entry.key, entry.label, shown(entry.body)) for entry in document.entries]
    assert (entries, diagnostics) == ([("a", None, "A"), ("unnamed-2", None, "B")], [])


def test_an_entry_that_a_macro_swallows_is_an_error():
    _, [error] = run("\\def\\bib#1#2#3{}\n\\bib{a}{book}{}")
    assert (error.code, error.severity, error.line) == ("entry_not_typeset", "error", 2)


def test_what_stands_between_entries_is_kept():
    source = r"\section*{Books}\bibitem{a}A \item[B]\bibitem{b}B\end{thebibliography}After."
    assert shown(run(source)[0].content) == "<h>Books</> ¶ [a] A ¶ <b>B</> ¶ [b] B ¶ After."


def test_progress_counts_entries():
    calls = []
    run(r"\relax\bibitem{a}\bibitem{b}", progress=lambda *call: calls.append(call))
    assert calls == [(0, 2), (1, 2), (2, 2)]
