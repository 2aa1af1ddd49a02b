"""Examples of the .bst language, each run by the engine and shown beside its result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine import Run, StackValue, Trace, evaluate, load_style, read_database, run_style
from sphinx_bst.source import Source

logger = logging.getLogger(__name__)

_DATABASE = Path(__file__).parents[1] / "bst-language.bib"

#: A style that runs some words for each entry. They must leave one value.
_AROUND_WORDS = """
ENTRY {{author title year}} {{}} {{}}
FUNCTION {{book}} {{}}
FUNCTION {{misc}} {{}}
READ
FUNCTION {{example}} {{ {words} }}
FUNCTION {{run}} {{ example pop$ }}
ITERATE {{run}}
"""


class Example(SphinxDirective):
    """Code and its result. An error in the code is a warning of the build."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        code = "\n".join(self.content)
        result = "\n".join(self.result_of(code))
        source = nodes.literal_block(code, code, language="bst")
        shown = nodes.literal_block(result, result, language="none")
        return [nodes.container("", source, shown, classes=["example"])]

    def result_of(self, code: str) -> Iterator[str]:
        raise NotImplementedError

    def messages(self, diagnostics: Iterable[Diagnostic]) -> Iterator[str]:
        for diagnostic in diagnostics:
            if diagnostic.severity == "error":
                logger.warning("%s", diagnostic, location=self.get_location())
            yield f"{diagnostic.severity}: {diagnostic.message}"


class Words(Example):
    """Bare words: what they write and report, and the stack that they leave."""

    def result_of(self, code: str) -> Iterator[str]:
        evaluation = evaluate(Source("example", code))
        yield from evaluation.output.splitlines()
        yield from self.messages(evaluation.diagnostics)
        yield from (value.text for value in evaluation.stack)


class EntryWords(Example):
    """Words that need an entry: the value that they leave for each."""

    def result_of(self, code: str) -> Iterator[str]:
        run = _run(_AROUND_WORDS.format(words=code), Trace(function="example"))
        last_stacks = {step.key: step.stack for step in run.steps}
        yield from self.messages(run.diagnostics)
        yield from (f"{key}: {_spelled(stack)}" for key, stack in last_stacks.items())


class WholeStyle(Example):
    """A complete style: the ``.bbl`` that it writes."""

    def result_of(self, code: str) -> Iterator[str]:
        run = _run(code)
        yield from run.bbl.splitlines()
        yield from self.messages(run.diagnostics)


def _run(code: str, trace: Trace | None = None) -> Run:
    style = load_style(Source("example.bst", code))
    source = Source(_DATABASE.name, _DATABASE.read_text("utf-8"))
    run = run_style(style, read_database([source], style.macros), ["*"], trace=trace)
    return run._replace(diagnostics=[*style.diagnostics, *run.diagnostics])


def _spelled(stack: Iterable[StackValue]) -> str:
    return " ".join(value.text for value in stack)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("bst-words", Words)
    app.add_directive("bst-entry-words", EntryWords)
    app.add_directive("bst-style", WholeStyle)
    return {"parallel_read_safe": True}
