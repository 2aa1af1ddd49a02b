import html5lib
import pytest
from hypothesis import example, given, settings, strategies
from markdown_it import MarkdownIt
from nbconvert.filters.markdown import markdown2html_mistune

from sphinx_bst.core.document import Document, Font, Link, Math, Paragraph, Reference, Styled
from sphinx_bst.formatting.writers import html, markdown
from tests.support.sample_documents import EVERY_NODE, bold, entry, italic, texts

SAME_AS = {"em": "i", "strong": "b"}


def rendered(source):
    return MarkdownIt().enable(["strikethrough", "table"]).render(source)


def characters(markup):
    """Each character that a reader sees, with the elements around it and where they link to."""

    def visit(element, around):
        if element.tag != "span":
            around = around | {(SAME_AS.get(element.tag, element.tag), element.get("href"))}
        yield from ((character, around) for character in element.text or "")
        for child in element:
            yield from visit(child, around)
            yield from ((character, around) for character in child.tail or "")

    tree = html5lib.parseFragment(markup, namespaceHTMLElements=False)
    return [pair for pair in visit(tree, frozenset()) if not pair[0].isspace()]


def _parents(children):
    content = strategies.lists(children, min_size=1, max_size=3).map(tuple)
    fonts = strategies.sampled_from([Font.ITALIC, Font.BOLD, Font.SUBSCRIPT])
    urls = strategies.sampled_from(["https://a.org/(x_y)?a&amp;b", "a)*b*"])
    return strategies.builds(Styled, fonts, content) | strategies.builds(Link, urls, content)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(strategies.lists(strategies.recursive(texts, _parents, max_leaves=5), max_size=4))
@example(["Wow!", Link("a", ("b",))])
@example(["1", ". a"])
@example([italic("(", italic("(a)"), ")")])
def test_markdown_renders_as_the_html_writer_does(nodes):
    source = markdown.write_blocks((Paragraph(tuple(nodes)),))
    assert characters(rendered(source)) == characters(f"<p>{html.write_inlines(nodes)}</p>")


@pytest.mark.parametrize(
    ("nodes", "source"),
    [
        (["In ", italic("Ebb"), ", ", bold("3"), "."], "In *Ebb*, **3**."),
        (["[", italic("Ebb"), "]—", bold("3"), "-fold"], r"\[*Ebb*\]—**3**-fold"),
        ([Link("a.org", (Styled(Font.MONOSPACE, ("a.org",)),))], "[a.org](a.org)"),
        (["un", italic("bent")], "un<i>bent</i>"),
        (["[", Reference("a", ("1",)), "]"], r'\[<a href="#cite-a">1</a>\]'),
        ([Link("#$a'", (r"\x",))], '<a href="#%24a%27"><span>&#92;</span>x</a>'),
        (["Mud & Reeds, $5"], r"Mud & Reeds, <span>\$</span>5"),
        ([Math(r"\alpha_1", "α1")], r"$\alpha_1$"),
        ([Math(r"\sim", "∼"), "5"], r"$\sim$<!-- -->5"),
        (["H", Math("_2", ""), "O (", Math("x", ""), ")"], "H<!-- -->$_2$<!-- -->O ($x$)"),
        ([Math("a", ""), Math("b", "")], "$a$<!-- -->$b$"),
        ([Reference("a", ("p. ", Math("x", "")))], '<a href="#cite-a">p. <!-- -->$x$</a>'),
        ([Math(r"a\ ", "a")], r"$a\ {}$"),
        ([Math(r"\text{<b>[a](b)}", "")], r"$\text{< b>[a] (b)}$"),
        ([Math(r"\$*", "$*")], r"<span>\$</span>\*"),
    ],
)
def test_inlines(nodes, source):
    assert markdown.write_inlines(nodes) == source


def test_an_entry_is_a_paragraph_with_an_anchor():
    document = Document((entry("Ebb."), entry("Flow.", key="b", label=None)))
    assert markdown.write(document) == (
        '<span id="cite-a"></span>\\[1\\] Ebb.\n\n<span id="cite-b"></span>Flow.\n'
    )


def test_blocks_keep_their_structure():
    tree = html5lib.parseFragment(rendered(markdown.write(EVERY_NODE)), namespaceHTMLElements=False)
    tags = ["h2", "p", "p", "blockquote", "ol", "pre", "p", "blockquote"]
    assert [element.tag for element in tree] == tags
    assert [len(item) for item in tree.find("ol")] == [1, 2]
    assert tree.findtext("pre/code") == "```\n  <b>\\end{verbatim}\n"


def test_nbconvert_shows_an_address_without_backslashes():
    address = "https://example.org/~a/b_c#d"
    source = markdown.write_inlines([Link(address, (address,))])
    assert "".join(letter for letter, _ in characters(markdown2html_mistune(source))) == address
