"""What a document and its entries derive from their content."""

import pickle
from dataclasses import replace

from sphinx_bst.core.document import (
    Citation,
    Document,
    Entry,
    Font,
    Heading,
    Paragraph,
    Quotation,
    Styled,
)

CITATION = Citation("cite", ("b",))
CITING = (Quotation((Paragraph(("See ", Styled(Font.ITALIC, (CITATION,)))),)),)


def test_citations_follow_a_new_body():
    entry = Entry("a", None, (Paragraph(("Text",)),))
    assert entry.citations == ()
    assert replace(entry, body=CITING).citations == (CITATION,)


def test_asking_for_citations_does_not_change_an_entry():
    asked, fresh = Entry("a", None, CITING), Entry("a", None, CITING)
    assert asked.citations == (CITATION,)
    assert (asked, hash(asked), repr(asked)) == (fresh, hash(fresh), repr(fresh))


def test_entries_follow_new_content():
    entry = Entry("a", None, CITING)
    document = replace(Document(), content=(Heading(("Books",)), entry))
    assert document.entries == pickle.loads(pickle.dumps(document)).entries == (entry,)
