"""The fast path for plain text gives what the typesetter gives."""

from random import Random

from sphinx_bst.core.document import lines_of, plain_text
from sphinx_bst.formatting.authors import _evident_author_year
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.snippets import printed_as_typed, typeset_each

PIECES = ["Quill", "de", "2020", *" ~,-.:;()'`"]
_random = Random(1)
TEXTS = ["".join(_random.choices(PIECES, k=_random.randint(1, 6))) for _ in range(1500)]


def test_plain_text_is_printed_as_the_typesetter_prints_it():
    plain = [text for text in TEXTS if printed_as_typed(text)]
    assert len(plain) > 300
    entries = typeset_each(plain, [], Options())
    typeset = [plain_text(*lines_of(entry.body)) for entry in entries]
    assert list(map(printed_as_typed, plain)) == typeset


def test_plain_authors_are_read_as_the_typesetter_reads_them():
    plain = [text for text in TEXTS if _evident_author_year(text, text, "2020")]
    assert len(plain) > 300
    commands = (rf"\bibcitation{{{text}}}{{{text}}}{{2020}}." for text in plain)
    typeset = [entry.author_year for entry in typeset_each(commands, [], Options())]
    assert [_evident_author_year(text, text, "2020") for text in plain] == typeset
