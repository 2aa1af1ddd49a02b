import pytest

from ipython_ext.magic.contents import Content, content_of
from sphinx_bst import BstError


@pytest.mark.parametrize(
    ("text", "content"),
    [
        ("@book{a, note = {See \\cite{b}}}", Content.DATABASE),
        ("Exported today.\n\n@ARTICLE (a,\n title = {T})", Content.DATABASE),
        ('@preamble{"\n\\bibitem\n"}', Content.DATABASE),
        ("        @book{a, note = {\\cite{b}}}", Content.DATABASE),
        ('% @book{a}\nentry\n  {title} {} {}\nFUNCTION {f} { "\\bibitem{" }', Content.STYLE),
        ("ENTRIE {title} {} {}\nFUNCTION {f} {}", Content.STYLE),
        ("\\begin{thebibliography}{1}\n\\bibitem{a} See \\cite{b}.", Content.BBL),
        ("\\providecommand{\\x}{\\cite{b}}\n\\harvarditem{A}{1999}{a} A.", Content.BBL),
        ("\\refsection{0}\n\\entry{a}{book}{}", Content.BBL),
        ("\\@ifundefined{x}{}{}\n\\datalist[entry]{nty}\n    \\entry{a}{book}{}", Content.BBL),
        ("As @hale1987 showed.", Content.MARKDOWN),
        ("@smith (2020, p. 3) and [@ford2015]", Content.MARKDOWN),
        ("{cite:t}`a` says so.", Content.MARKDOWN),
        ("Read this \\citep{a}.", Content.MARKDOWN),
        ("@ada (our editor) says [@a].", Content.MARKDOWN),
        ("An entry {like this} is cited as [@{a}], and `\\bibitem` lists it.", Content.MARKDOWN),
        ("```\n@book{a, title = {T}}\n```\n\nis cited as [@a].", Content.MARKDOWN),
        ("Write to ada@example.org.", Content.MARKDOWN),
        ("The transfer\nfunction {H} is linear [@a].", Content.MARKDOWN),
        ("function {H} has no citation, and costs 5$.", Content.MARKDOWN),
        ("FUNCTION {f} { #1 } } pop$ pop$ pop$ }", Content.STYLE),
        ("Found this: @book{a, title = {T}}", Content.DATABASE),
        ('<cite data-cite="a"></cite>', Content.MARKDOWN),
    ],
)
def test_content(text, content):
    assert content_of(text) is content


@pytest.mark.parametrize("text", ["#1 #2 +", " ", '"a" purify$'])
def test_anything_else_is_refused_with_the_way_out(text):
    with pytest.raises(BstError, match=r"--eval .* --as bib\|markdown\|bst\|bbl"):
        content_of(text)
