from sphinx_bst.core.document import Document, Font, Styled
from sphinx_bst.formatting.writers import text
from tests.support.sample_documents import EVERY_NODE

EXPECTED = """\
Reading

[1] A. Quill. Ebb and flow, 1–9.
[10] italicboldsmall-capsmonospacesansunderlinesubscriptsuperscriptα/2
    example.org/a_b See [1]

    Quoted.
    Twice.

1. [one]
2. two
   more

```
  <b>\\end{verbatim}

No label.
        Note.
"""


def test_every_node():
    assert text.write(EVERY_NODE) == EXPECTED


def test_only_an_exponent_stays_raised():
    def raised(script):
        return Styled(Font.SUPERSCRIPT, (script,))

    nodes = ["10", raised("−3"), " of the 1", raised("st"), " ", raised("13"), "C"]
    assert text.write_inlines(nodes) == "10⁻³ of the 1st 13C"


def test_an_empty_document_writes_nothing():
    assert text.write(Document()) == ""
