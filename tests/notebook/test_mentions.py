import pytest

from sphinx_bst.document import plain_text
from sphinx_bst.notebook.markdown.mentions import find_mentions


@pytest.mark.parametrize(
    ("typed", "command", "cited"),
    [
        (r"\cite{a, b}", "cite", ["|a|", "|b|"]),
        (r"\Citet*{a}", "Citet*", ["|a|"]),
        (r"\citep[p.~3--4, 5%]{a}", "citep", ["|a|p.\xa03–4, 5%"]),
        ("\\citep[see][]{a,\nb}", "citep", ["see|a|", "|b|"]),
        (r"\parencite[see][3]{a}", "citep", ["see|a|3"]),
        (r"\textcite{a}", "citet", ["|a|"]),
        (r"\nocite{*}", "nocite", ["|*|"]),
        ("[@a]", "citep", ["|a|"]),
        ("[@a, @b]", "citep", ["|a|", "|b|"]),
        ("[see *also* @a:b/c.1, p. 3; @{x!}]", "citep", ["see also|a:b/c.1|p. 3", "|x!|"]),
        ("[-@müller]", "-", ["|müller|"]),
        ('<cite data-cite="a,b&amp;c">(Old, 1999)</cite>', "citep", ["|a|", "|b&c|"]),
        ("<cite class='x' data-cite=a/>", "citep", ["|a|"]),
    ],
)
def test_form(typed, command, cited):
    source = f"Before {typed} after."
    (mention,) = find_mentions(source)
    assert source[mention.start : mention.end] == typed
    assert mention.command == command
    assert [f"{plain_text(c.before)}|{c.key}|{plain_text(c.after)}" for c in mention.cited] == cited


@pytest.mark.parametrize(
    "source",
    [
        r"`\cite{x}` ``a ` [@x]``",
        "```\n\\cite{x}\n```",
        "~~~\n[@x]\n~~~",
        "    [@x]",
        "- item\n\n  ```\n  [@x]\n  ```",
        "> ```\n> [@x]\n> ```",
        r"$a \cite{x}$ and \\([@x]\\)",
        "$$\na\n\n[@x]\n$$",
        "\\begin{align}\n[@x]\n\\end{align}",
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
    assert [mention.keys for mention in find_mentions(f"{source}\n\n[@a]")] == [["a"]]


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
    ],
)
def test_a_citation_is_found_in_any_surroundings(source):
    assert [mention.keys for mention in find_mentions(source)] == [["a"]]
