"""Short ways to typeset, and a short notation for the result."""

import re
import unicodedata

from sphinx_bst.core.document import (
    Citation,
    Entry,
    Font,
    Heading,
    ItemList,
    LineBreak,
    Link,
    Math,
    Paragraph,
    Quotation,
    Styled,
    Verbatim,
    lines_of,
    walk,
)
from sphinx_bst.core.links import trusted_url
from sphinx_bst.core.text import Source
from sphinx_bst.tex import typeset
from sphinx_bst.tex.math import vocabulary
from tests.support.texlive import TESTS

TAGS = dict(zip(Font, ["i", "b", "sc", "tt", "sf", "u", "sub", "sup"], strict=True))
MATH_COMMANDS = {r"\sqrt", r"\text", r"\textbf", r"\not", r"\left", r"\middle", r"\right"}.union(
    vocabulary.DELIMITER_SIZES,
    vocabulary.SYMBOLS,
    vocabulary.FUNCTIONS,
    vocabulary.SPACES,
    vocabulary.ACCENTS,
    vocabulary.ALPHABETS.values(),
    (command for command, _ in vocabulary.STACKS.values()),
)
ARRAY_NAMES = "|".join(kind.environment for kind in vocabulary.ARRAYS.values())
INNERMOST_ARRAY = re.compile(rf"\\begin\{{({ARRAY_NAMES})\}}((?:(?!\\begin).)*?)\\end\{{\1\}}")
CELL_END = re.compile(r" & | \\\\ ")


def run(text, name="test.bbl", preamble=None, **options):
    return typeset(Source(name, text), preamble=preamble and Source("pre.tex", preamble), **options)


def entry(body, **options):
    """The body of one entry in the notation, and the diagnostics."""
    document, diagnostics = run(rf"\bibitem{{key}}{body}", **options)
    [only] = document.entries
    return shown(only.body), diagnostics


def shown(nodes):
    """Blocks or inline nodes in the notation. A tie is ~, and a real tilde ˜."""
    separator = " ¶ " if nodes and isinstance(nodes[0], Entry | BLOCK) else ""
    return separator.join(map(_node, nodes or ()))


BLOCK = Paragraph | Heading | Quotation | ItemList | Verbatim


def _node(node):
    match node:
        case str():
            return node.replace("~", "˜").replace("\xa0", "~")
        case Styled():
            return f"<{TAGS[node.font]}>{shown(node.children)}</>"
        case Link():
            return f"<a {node.url}>{shown(node.children)}</>"
        case Math():
            return f"${node.tex}$"
        case Citation():
            return (
                f"<{node.command} {shown(node.before)}|{' '.join(node.keys)}|{shown(node.after)}>"
            )
        case LineBreak():
            return "<br>"
        case Paragraph():
            return shown(node.children)
        case Heading():
            return f"<h>{shown(node.children)}</>"
        case Quotation():
            return f"<quote>{shown(node.blocks)}</>"
        case ItemList():
            return f"<{'ol' if node.numbered else 'ul'}>{' • '.join(map(shown, node.items))}</>"
        case Verbatim():
            return f"<pre>{node.text}</>"
        case Entry():
            return f"[{node.key}] {shown(node.body)}"


def cases(name):
    """The pairs of a file in cases/: a line of TeX, then ``=> `` and what it gives."""
    text = (TESTS / "tex" / "cases" / f"{name}.txt").read_text(encoding="utf-8")
    pairs = re.findall(r"^(.+)\n=> ?(.*)$", text, re.M)
    return [(source.replace("⏎", "\n"), expected) for source, expected in pairs]


def check_promises(document):
    """Assert what the tree promises to the writers, whatever the input was."""
    for part in document.content:
        lines = list(lines_of(part.body if isinstance(part, Entry) else [part]))
        for node in walk(node for line in lines for node in line):
            if isinstance(node, str):
                assert node and unicodedata.is_normalized("NFC", node), node
                assert not re.search("[\0-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef]", node)
            elif isinstance(node, Link):
                assert trusted_url(node.url) == node.url
            elif isinstance(node, Math):
                _check_formula(node.tex)


def _check_formula(tex):
    count = 1
    while count:  # & and \\ are allowed only inside an array
        tex, count = INNERMOST_ARRAY.subn(lambda array: CELL_END.sub(" ", array[2]), tex)
    commands = re.findall(r"\\(?:[A-Za-z]+|.|$)", tex)
    assert set(commands) <= MATH_COMMANDS
    assert commands.count(r"\left") == commands.count(r"\right")
    bare = re.sub(r"\\.", "", tex)
    assert not re.search("[$%#&~\ufdd0-\ufdef]", bare)
    assert bare.count("{") == bare.count("}")
