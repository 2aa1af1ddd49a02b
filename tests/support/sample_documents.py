"""Documents that the writers' tests share. The entries are invented."""

from hypothesis import strategies

from sphinx_bst.core.document import (
    Document,
    Entry,
    Font,
    Heading,
    ItemList,
    LineBreak,
    Link,
    Math,
    Paragraph,
    Quotation,
    Reference,
    Styled,
    Verbatim,
)


def entry(*nodes, key="a", label="1"):
    return Entry(key, label and (label,), (Paragraph(nodes),))


def italic(*nodes):
    return Styled(Font.ITALIC, nodes)


def bold(*nodes):
    return Styled(Font.BOLD, nodes)


EVERY_NODE = Document(
    (
        Heading(("Reading",)),
        entry("A.\xa0Quill. ", italic("Ebb ", bold("and"), " flow"), ", 1–9.", key="quill"),
        entry(
            *(Styled(font, (font.value,)) for font in Font),
            Math(r"\frac{\alpha}{2}", "α/2"),
            LineBreak(),
            Link("https://example.org/a_b%20c?x=1&y=~$#top", ("example.org/a_b",)),
            " See ",
            Reference("quill", ("[1]",)),
            key="reed:2020",
            label="10",
        ),
        Quotation((Paragraph(("Quoted.",)), Paragraph(("Twice.",)))),
        ItemList(((Paragraph(("[one]",)),), (Paragraph(("two",)), Paragraph(("more",)))), True),
        Verbatim("```\n  <b>\\end{verbatim}\n"),
        Entry("bare", None, (Paragraph(("No label.",)), Quotation((Paragraph(("Note.",)),)))),
    )
)

#: Text that would be live in one format or another.
_SNIPPETS = r"""
<script>x</script> <img/src=x> &amp; &#60; *a* _a_ **a** `a` [a](b) ![a](b) [a]: $x$ $$ \(x\) \[x\]
\begin{x} \input{x} \\ {{x}} {a}`b` ~~a~~ ^a^ # % - + 1. 2) a) > === ::: |a| [@a] <!-- -->
<http://a.b> ^^5c "a" 'a' !` -- --- ,, << ! ] [ { } & a . é
"""
MARKUP = [*_SNIPPETS.split(), " "]

texts = strategies.lists(strategies.sampled_from(MARKUP), min_size=1, max_size=3).map("".join)
