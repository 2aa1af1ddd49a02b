import json
import re
from xml.etree import ElementTree

import html5lib
import pytest
from hypothesis import given, settings

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Citation, Document, Link, Math, Paragraph, Reference
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers import html, page
from sphinx_bst.formatting.writers import json as json_writer
from sphinx_bst.formatting.writers.formulas import write_formula
from sphinx_bst.tex.math import vocabulary
from tests.support.sample_documents import EVERY_NODE, entry, italic, texts


def parse(markup):
    """The fragment's tree; anything that is not valid HTML raises an error."""
    return html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parseFragment(markup)


@pytest.mark.parametrize(
    ("node", "markup"),
    [
        (italic("a < b & c"), "<i>a &lt; b &amp; c</i>"),
        (Link("https://a.org/?x=1&y='", ("a",)), '<a href="https://a.org/?x=1&amp;y=&#x27;">a</a>'),
        (Reference("k", ("1",)), '<a href="#cite-k" role="doc-biblioref">1</a>'),
        (Reference("k", (Link("b", ("1",)),)), '<a href="#cite-k" role="doc-biblioref">1</a>'),
        (Citation("cite", ("<a>", "b")), "[&lt;a&gt;, b]"),
    ],
)
def test_inline(node, markup):
    assert html.write_inlines([node]) == markup


def test_a_formula_keeps_its_punctuation_on_its_line():
    first, second = parse(html.write_inlines([Math("a+b", ""), " or ", Math("a-b", ""), "), c"]))
    assert first.tag.endswith("math")
    assert (second.get("style"), "".join(second.itertext())) == ("white-space:nowrap", "a−b),")


def test_a_list_has_the_roles_of_a_bibliography():
    tree = parse(html.write(Document((entry(Reference("a", ("1",))),))))
    roles = [element.get("role") for element in tree.iterfind(".//*[@role]")]
    assert roles == ["doc-bibliography", "list", "doc-biblioentry", "doc-biblioref"]


def test_a_single_paragraph_gets_no_wrapper():
    first, second = Paragraph(("one",)), Paragraph(("two",))
    assert html.write_blocks((first,)) == "one"
    assert html.write_blocks((first, second)) == "<p>one</p>\n<p>two</p>"


@settings(derandomize=True, deadline=None)
@given(texts)
def test_text_stays_text_in_keys_labels_and_bodies(text):
    tree = parse(html.write(Document((entry(text, key=text, label=text),))))
    assert "".join(tree.itertext()).strip() == f"[{text}] {text}".strip()
    assert {element.tag for element in tree[0].iter()} <= {"div", "span"}
    assert tree.find(".//*[@id]").get("id") == anchor_for(text)
    assert not any(re.search(r"[$\\].|.[$\\]", piece) for piece in tree.itertext())


def test_the_anchor_function_names_targets_and_links():
    markup = html.write(Document((entry(Reference("a", ("1",))),)), lambda key: f"x-{key}")
    assert 'id="x-a"' in markup
    assert 'href="#x-a"' in markup


@pytest.mark.parametrize(
    ("label", "layout"),
    [("1", "display:table-row"), ("Quill and Reed, 2020", "text-indent"), (None, "text-indent")],
)
def test_short_labels_get_a_column_and_other_entries_hang(label, layout):
    tree = parse(html.write(Document((entry("Ebb.", label=label),))))
    assert layout in tree.find(".//*[@id]").get("style")


def test_labels_take_the_brackets_of_the_document():
    assert ">1.</span>" in html.write(Document((entry("Ebb."),), label_brackets=("", ".")))


@pytest.mark.parametrize(
    ("tex", "markup"),
    [
        ("k", "<i>k</i>"),
        ("_2", "<sub>2</sub>"),
        (r"\alpha^{-1}\Omega", "<i>α</i><sup>−1</sup>Ω"),
        (r"\mathrm{H}_2\mathrm{O}", "H<sub>2</sub>O"),
        (r"\mathbb{R}^n", "ℝ<sup><i>n</i></sup>"),
        (r"\mathcal{AB}\mathbf{x1}", "𝒜ℬ𝐱𝟏"),
        (r"\sim", "∼"),
        (r"\text{<b> \& c}", "&lt;b&gt;\xa0&amp;\xa0c"),
        ("a<b", "<math><mrow><mi>a</mi><mo>&lt;</mo><mi>b</mi></mrow></math>"),
        (
            r"\sqrt\Gamma",
            '<math><mrow><msqrt><mi mathvariant="normal">Γ</mi></msqrt></mrow></math>',
        ),
        (r"95\%", "95%"),
        (r"A^\ast", "<i>A</i><sup>*</sup>"),
        ("1{,}000", "1,000"),
        (
            r"\text{P}=\text{NP}",
            '<math><mrow><mi mathvariant="normal">P</mi><mo>=</mo>'
            '<mi mathvariant="normal">NP</mi></mrow></math>',
        ),
        (r"\nosuchcommand", "as &lt;text&gt;"),
        ("x^", "as &lt;text&gt;"),
        (r"\text{\$x\$}", "as &lt;text&gt;"),
        (r"\text{&#x1b;}", "&amp;#x1b;"),
        (r"\text{&#x1b;}+1", "as &lt;text&gt;"),
        ("{" * 3000 + "}" * 3000, "as &lt;text&gt;"),
    ],
    ids=lambda value: value[:30],
)
def test_formula(tex, markup):
    assert html.write_inlines([Math(tex, "as <text>")]) == markup


@pytest.mark.parametrize(
    "tex",
    [
        r"\href{javascript:x}{y}+1",
        r"\style{background:url(x)}{y}+1",
        r'\hspace{1em" onclick="x}+1',
        r"\text{</mtext><script>x</script>}+1",
    ],
)
def test_a_formula_brings_no_markup_of_its_own(tex):
    formula = ElementTree.fromstring(html.write_inlines([Math(tex, "")]))
    assert all(element.tag.startswith("m") for element in formula.iter())
    assert {name for element in formula.iter() for name in element.attrib} <= {
        "width",
        "mathvariant",
    }


def test_every_symbol_and_function_that_the_typesetter_passes_on_can_be_written():
    commands = [*vocabulary.SYMBOLS, *vocabulary.FUNCTIONS, *vocabulary.ACCENTS, *vocabulary.SPACES]
    assert [name for name in commands if write_formula(f"a{name}{{x}}") is None] == []


def test_the_page_is_valid_and_loads_nothing():
    markup = page.standalone(EVERY_NODE, "en")
    tree = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(markup)
    assert tree.findtext(".//title") == "References"
    assert [element.get("id") for element in tree.iterfind(".//*[@id]")] == [
        anchor_for(entry.key) for entry in EVERY_NODE.entries
    ]
    assert not re.search(r"src=|url\(|@import|stylesheet", markup)


def test_json_has_entries_without_their_labels_and_diagnostics():
    document = Document((entry("A.\xa0", italic("Ebb")), entry("Flow", key="b\x9b", label=None)))
    dumped = json_writer.write(document, [Diagnostic("c", "warning", "m", "refs.bib", 3, "a")])
    assert "\x9b" not in dumped
    assert json.loads(dumped) == {
        "entries": [
            {"key": "a", "label": "1", "text": "A. Ebb", "html": "A.\xa0<i>Ebb</i>"},
            {"key": "b\x9b", "label": None, "text": "Flow", "html": "Flow"},
        ],
        "diagnostics": [
            {
                "code": "c",
                "severity": "warning",
                "message": "m",
                "file": "refs.bib",
                "line": 3,
                "key": "a",
                "subject": None,
            }
        ],
    }
