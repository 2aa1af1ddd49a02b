"""Examples of the .bst language, each run by the engine and shown beside its result."""

from pathlib import Path

from docutils import nodes
from pygments.lexers.bibtex import BSTLexer
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import evaluate, load_style, run_style
from sphinx_bst.style_tools.steps import StepTrace

logger = logging.getLogger(__name__)

DATABASE = Path(__file__).parents[1] / "bst-language.bib"

#: A style that runs some words for each entry. They must leave one value.
AROUND_WORDS = """
ENTRY {{author title year}} {{}} {{}}
FUNCTION {{book}} {{}}
FUNCTION {{misc}} {{}}
READ
FUNCTION {{example}} {{ {words} }}
FUNCTION {{run}} {{ example pop$ }}
ITERATE {{run}}
"""


class WordsLexer(BSTLexer):
    """Highlights what would stand between the braces of a function."""

    def get_tokens_unprocessed(self, text):
        return super().get_tokens_unprocessed(text, stack=("root", "body"))


class Example(SphinxDirective):
    """Code and its result. An error in the code is a warning of the build."""

    has_content = True
    language = "bst-words"

    def run(self):
        code = "\n".join(self.content)
        result = "\n".join(self.result_of(code))
        source = nodes.literal_block(code, code, language=self.language)
        shown = nodes.literal_block(result, result, language="none")
        return [nodes.container("", source, shown, classes=["example"])]

    def result_of(self, code):
        raise NotImplementedError

    def messages(self, diagnostics):
        for diagnostic in diagnostics:
            if diagnostic.severity == "error":
                logger.warning("%s", diagnostic, location=self.get_location())
            yield f"{diagnostic.severity}: {diagnostic.message}"


class Words(Example):
    """Bare words: what they write and report, and the stack that they leave."""

    def result_of(self, code):
        evaluation = evaluate(Source("example", code))
        yield from evaluation.output.splitlines()
        yield from self.messages(evaluation.diagnostics)
        yield from (value.text for value in evaluation.stack)


class EntryWords(Example):
    """Words that need an entry: the value that they leave for each."""

    def result_of(self, code):
        trace = StepTrace(function="example")
        run = run_on_database(AROUND_WORDS.format(words=code), trace)
        last_stacks = {step.key: step.stack for step in trace.steps}
        yield from self.messages(run.diagnostics)
        yield from (f"{key}: {spelled(stack)}" for key, stack in last_stacks.items())


class WholeStyle(Example):
    """A complete style: the ``.bbl`` that it writes."""

    language = "bst"

    def result_of(self, code):
        run = run_on_database(code)
        yield from run.bbl.splitlines()
        yield from self.messages(run.diagnostics)


def run_on_database(code, trace=None):
    style = load_style(Source("example.bst", code))
    source = Source(DATABASE.name, DATABASE.read_text("utf-8"))
    run = run_style(style, parse_database(source, style.macros), ["*"], trace=trace)
    return run._replace(diagnostics=[*style.diagnostics, *run.diagnostics])


def spelled(stack):
    return " ".join(value.text for value in stack)


def setup(app):
    app.add_lexer("bst-words", WordsLexer)
    app.add_directive("bst-words", Words)
    app.add_directive("bst-entry-words", EntryWords)
    app.add_directive("bst-style", WholeStyle)
    return {"parallel_read_safe": True}
