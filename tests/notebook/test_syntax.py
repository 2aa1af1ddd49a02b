import pytest

from sphinx_bst.core.document import Math, plain_text
from sphinx_bst.core.text import Source
from sphinx_bst.database.keys import Keys
from sphinx_bst.notebook.markdown.syntax import mistyped_keys, scan

KEYS = {"a", "b", "o'neil", "def-2020"}


def scanned(text):
    return scan(Source("cell", text), KEYS.__contains__)


def keys_in(text):
    return [citation.content.keys for citation in scanned(text).citations]


@pytest.mark.parametrize(
    ("typed", "command", "cited"),
    [
        (r"\cite{a, b}", "cite", ["|a|", "|b|"]),
        (r"\Citet*{a}", "Citet*", ["|a|"]),
        (r"\citep[p.~3--4, 5%]{a}", "citep", ["|a|p.\xa03–4, 5%"]),
        ("\\citep[see][]{a,\nb}", "citep", ["see|a|", "|b|"]),
        (r"\parencite[see][3]{a}", "citep", ["see|a|3"]),
        (r"\textcite{a}", "textcite", ["|a|"]),
        (r"\nocite{*}", "nocite", ["|*|"]),
        ("[@a]", "citep", ["|a|"]),
        ("[@a, @b]", "citep", ["|a|", "|b|"]),
        ("[see *also* @a:b/c.1, p. 3; @{x!}]", "citep", ["see also|a:b/c.1|p. 3", "|x!|"]),
        ("[@a{}, 99 years later]", "citep", ["|a|99 years later"]),
        ("[@a, {pp. iv, vi} and more]", "citep", ["|a|pp. iv, vi and more"]),
        ("[@a{ii, A}, with a {suffix}]", "citep", ["|a|ii, A, with a {suffix}"]),
        ("@a [{iv, vi}]", "citet", ["|a|iv, vi"]),
        ("[-@müller]", "citenoauthor", ["|müller|"]),
        ("[@def-2020]", "citep", ["|def-2020|"]),
        ("@a", "citet", ["|a|"]),
        ("@{a}", "citet", ["|a|"]),
        ("@o'neil", "citet", ["|o'neil|"]),
        ("@a [p. 3]", "citet", ["|a|p. 3"]),
        ("-@a", "citenoauthor", ["|a|"]),
        ("{cite}`a, b`", "citep", ["|a|", "|b|"]),
        ("{cite:ts}`{see}a{p.~3}`", "citet*", ["see|a|p.\xa03"]),
        ("{footcite:t}`a`", "citet", ["|a|"]),
        ("{cite:empty}`a`", "nocite", ["|a|"]),
        (r"\footcite[3]{a}", "citep", ["|a|3"]),
        (r"\fullcite{a}", "bibentry", ["|a|"]),
        (r"\citeA<see>[p. 3]{a}", "citeA", ["see|a|p. 3"]),
        ('<cite data-cite-t="a">Old</cite>', "citet", ["|a|"]),
        ('<strong title="1 > 0" data-cite="a"><strong>x</strong> $5</strong>', "citep", ["|a|"]),
        ("<SPAN DATA-FOOTCITE-CTS='{see}a'>@b</span>", "Citet*", ["see|a|"]),
        ('<img data-cite="a">', "citep", ["|a|"]),
        ('<cite data-cite="a,b&amp;c">(Old, 1999)</cite>', "citep", ["|a|", "|b&c|"]),
        ("<cite class='x' data-cite=a/>", "citep", ["|a|"]),
    ],
)
def test_form(typed, command, cited):
    source = f"Before {typed} after."
    ((start, end, content, *_),) = scanned(source).citations
    assert source[start:end] == typed
    assert content.command == command
    assert [f"{plain_text(c.before)}|{c.key}|{plain_text(c.after)}" for c in content.cited] == cited


@pytest.mark.parametrize(
    "source",
    [
        r"`\cite{x}` ``a ` [@x]``",
        "```\n\\cite{x}\n```",
        "~~~\n[@x]\n~~~",
        "    [@x]",
        "- item\n\n  ```\n  [@x]\n  ```",
        "> ```\n> [@x]\n> ```",
        r"$x @a$ and \\(@a\\)",
        "me@a https://example.org/@a https://example.org/?u=@a \\@a `@a` @a.org @another",
        "[@fig-plot] @fig-plot [see @Sec-intro; @tbl-1] [-@eq-1]",
        r"\{cite}`x` `{cite}` \setcitestyle{round} the \cite command",
        "[ada@x.org] [write to ada@x] <ada@x.org> @x",
        "[@x](https://example.org) ![\\cite{x}](a.png)",
        "[@x]\n\n[@x]: https://example.org",
        "<https://example.org/[@x]> https://example.org/?q=[@x]",
        '<img alt="[@x] > 1"> <code>[@x]</code> <!-- [@x] -->',
        "<div><pre>\n\n[@x]\n\n</pre></div>",
        "<!--\n\n[@x]\n\n-->",
        r"\\cite{x} \[@x] \cite{} \citecolor{x}",
    ],
)
def test_what_only_looks_like_a_citation(source):
    assert keys_in(f"{source}\n\n[@a]") == [["a"]]
    assert scanned(source).unsupported == []


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("Costs $5 [@a], or 4$ there.", "inside a formula"),
        (r"$x \cite{a}$", "inside a formula"),
        ("$$\nx\n\n[@a]\n$$", "inside a formula"),
        ("\\begin{align}\n[@a]\n\\end{align}", "inside a formula"),
        (r"\citetitle{a}", "not supported"),
        (r"\parencites[3]{a}{b}", "not supported"),
        (r"\citep{a and so on", "not closed"),
        ("{cite:x}`a`", "no known role"),
        ("{cite}`a b`", "no known role"),
        ('<cite data-cite-x="a">Old</cite>', "no known role"),
        (":cite:p:`a`", "{cite:p}`key`"),
    ],
)
def test_a_form_that_is_not_resolved_gets_a_warning(source, reason):
    result = scanned(f"Title\n\n{source}")
    (unsupported,) = result.unsupported
    warning = unsupported.diagnostic(result.source)
    assert (result.citations, warning.severity) == ([], "warning")
    assert reason in warning.message and warning.line >= 3


def test_a_key_in_a_note_is_cited_too():
    assert keys_in("[see @a and @b, not @nobody]") == [["a", "b"]]


@pytest.mark.parametrize(
    "source",
    [
        "# Tide [@a]",
        "| x | y |\n|---|---|\n| `b` | [@a] |",
        "- one\n    - two [@a]",
        "> quoted\r\n> [@a]",
        "It costs $5 [@a] or $6.",
        "It costs $5 [@a], for $n$ people.",
        r"It costs \$5 [@a] or 6\$.",
        "$x$[@a]$y$",
        "A stray ` tick\n\n[@a] and another `",
        "If a<b then [@a] and c>d.",
        "[as \\cite{a} says]",
        "<div>\n[@a]\n</div>",
        "[^1]: [@a]",
        "As @a's work shows",
        "(@a), _emphasis_",
        "_@a_",
        "@a--and @c",
        "[see @fig-1; @a]",
        "[mail me@x.org or read @a]",
        "@a [link](https://example.org)",
    ],
)
def test_a_citation_is_found_in_any_surroundings(source):
    assert keys_in(source) == [["a"]]


def test_a_formula_in_a_note_is_typeset():
    ((_, _, content, *_),) = scanned("[*cf.* $a_1$ @a, eq. $x_1 * y_2$, for $5]").citations
    (cited,) = content.cited
    formulas = [node.tex for node in (*cited.before, *cited.after) if isinstance(node, Math)]
    assert "$" not in plain_text(cited.before) and plain_text(cited.after).endswith(", for $5")
    assert [tex.replace(" ", "") for tex in formulas][-1] == "x_1*y_2"


@pytest.mark.parametrize(
    ("source", "warns"),
    [
        ("As @hale1978 showed", True),
        ("As @hale1978's work and -@{hale1978} show", True),
        (r"@nobody @hal \@hale1978 `@hale1978` me@hale1978.org @fig-hale1987", False),
    ],
)
def test_a_bare_word_that_is_close_to_a_key(source, warns):
    keys = Keys(["hale1987", "halo"])
    warnings = list(mistyped_keys(scan(Source("cell", source), keys.find), keys.near))
    assert len(warnings) == (source.count("@") if warns else 0)
    assert all("did you mean 'hale1987'" in warning.message for warning in warnings)
