"""Documents as docutils nodes."""

from docutils import nodes

from sphinx_bst.core.document import (
    Document,
    Entry,
    Font,
    Heading,
    ItemList,
    Link,
    Math,
    Paragraph,
    Quotation,
    Reference,
    Styled,
    Verbatim,
)
from sphinx_bst.formatting.writers.nodes import NodeWriter


def xml(written):
    return "".join(
        node.asdom().toxml() if isinstance(node, nodes.Element) else node for node in written
    )


def test_an_entry_has_its_anchor_and_reads_well_without_a_style_sheet():
    entry = Entry("a", ("1",), (Paragraph(("Text.",)), Paragraph(("More.",))))
    written = NodeWriter().write(Document((Heading(("Works",)), entry), ("(", ")")))
    assert written.astext() == "Works\n\n(1) Text.\n\nMore."
    assert written[1]["classes"] == ["bst-entries", "bst-columns", "bst-numbers"]
    assert written[1][0]["ids"] == ["cite-a"]


def test_entries_without_labels_hang():
    written = NodeWriter().write(Document((Entry("a", None, (Paragraph(("Text.",)),)),)))
    assert (written[0]["classes"], written.astext()) == (["bst-entries", "bst-hanging"], "Text.")


def test_inlines():
    fonts = Styled(Font.ITALIC, (Styled(Font.SMALL_CAPS, ("*a*",)),))
    assert xml(NodeWriter().inlines([fonts, Math("x^2", "x²"), Reference("b", ("2",))])) == (
        '<emphasis><inline classes="bst-small-caps">*a*</inline></emphasis>'
        '<math>x^2</math><reference refid="cite-b">2</reference>'
    )


def test_a_link_holds_no_other():
    link = Link("https://example.org", (Reference("b", ("2",)),))
    assert (
        xml(NodeWriter().inlines([link])) == '<reference refuri="https://example.org">2</reference>'
    )


def test_blocks():
    text = (Paragraph(("a",)),)
    blocks = (Quotation(text), ItemList((text,)), ItemList((text,), numbered=True), Verbatim("<b>"))
    written = NodeWriter().blocks(blocks)
    kinds = ["block_quote", "bullet_list", "enumerated_list", "literal_block"]
    assert [node.tagname for node in written] == kinds
    assert [node.astext() for node in written] == ["a", "a", "a", "<b>"]
