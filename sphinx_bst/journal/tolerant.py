"""Our TeX in a tolerant mode, for the classes and packages of other people.

Definitions and conditionals are run exactly. An unknown command is skipped with its arguments, and
an error costs only the statement that it is in. Nothing is printed, except while `printed_by` runs.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias, cast

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.files import TemplateFiles
from sphinx_bst.journal.template import Place
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.expander import Library
from sphinx_bst.tex.inlines import PLAIN, Leaf, Span
from sphinx_bst.tex.meanings import Action, Command, Macro, Meaning
from sphinx_bst.tex.page import OutputPage
from sphinx_bst.tex.quantities import read_number
from sphinx_bst.tex.stream import Budget, RunawayError
from sphinx_bst.tex.tokenizer import PACKAGE_SYNTAX, Syntax, Tokenizer
from sphinx_bst.tex.tokens import DEFINABLE, Token, braced, ordinary, source_of, unbraced
from sphinx_bst.tex.typesetter import Typesetter

OTHER_AUX_FILE = "further bibliographies.aux"
#: After this many endless loops, a further one also ends the file that it is in.
_MOST_RUNAWAYS = 4
#: Each argument that never ends costs a pass over its file, so only this many are read again.
_MOST_NEVER_CLOSED = 20
_DEEPEST_INPUT = 30
#: Each step of a trial gets this fraction of a full budget.
_TRIAL_SHARE = 20
#: All files together may have this many characters for each expansion that the limit allows.
_CHARACTERS_PER_EXPANSION = 25
#: After one of these, the name of a conditional is an operand and begins no conditional.
_TAKES_A_NAME = re.compile(
    r"\\(?:newif|let|[gex]?def|ifx|ifdefined|string|noexpand|undefined|@undefined|\w*command)"
    r"|[*=]"
)
_ABOUT_BIBLIOGRAPHY = re.compile("bib|cite|NAT@")


class Written(NamedTuple):
    r"""The text of one ``\write``."""

    file: str
    text: str
    place: Place


@dataclass
class OpenPackage:
    """A class or package that is being loaded."""

    name: str
    suffix: str
    declared_options: dict[str, None] = field(default_factory=dict)


class _EnvironmentBegins(Exception):  # noqa: N818 (it is no error)
    """Ends `TolerantTeX.run_until`."""

    def __init__(self, inputs: list[Tokenizer]) -> None:
        self.inputs = inputs


class _MissingDelimiterError(Exception):
    """A macro's argument does not end, so the macro is not expanded."""


class _NeverClosedError(Exception):
    """An argument or a conditional in the author's text has taken the rest of its file."""


class CommandFilter(Protocol):
    """Sees each command before it is run."""

    in_preamble: bool

    def takes(self, token: Token, meaning: Meaning | None) -> bool:
        """Deal with a command, or return False to have it run."""


class _OneLine(OutputPage):
    """Output in which the end of a paragraph is only a space."""

    def end_paragraph(self) -> None:
        self.spans.append((PLAIN, " "))


class TolerantTeX(Typesetter):
    """Runs a template, and keeps what it defines and what it writes to files."""

    def __init__(
        self, library: Library, files: TemplateFiles, limits: Limits, job: str = "paper"
    ) -> None:
        r"""`job` is the paper's file name without its suffix, which ``\jobname`` gives."""
        super().__init__(library, limits)
        self.job, self.aux_file, self.bbl_file = job, f"{job}.aux", f"{job}.bbl"
        self.define_text(r"\jobname", ordinary(job))
        self.filter: CommandFilter | None = None
        self._page = _OneLine()
        self.files = files
        self.packages: list[OpenPackage] = []
        self.written: list[Written] = []
        #: Where each macro was last defined, the latest last. Of internal macros, only those
        #: that concern the bibliography are recorded.
        self.origins: dict[Token, Place] = {}
        #: The fields of the citation style that were set by name, as by \setcitestyle{round}.
        self.named_fields: set[str] = set()
        self.has_class = False
        #: The files of the packages that were not found, with the lines that ask for them.
        self.missing_packages: dict[str, Place] = {}
        #: The names of the files that are open for writing. Stream 1 is \@auxout, and
        #: stream 2 takes what belongs to any further bibliography.
        self.output_names = {1: self.aux_file, 2: OTHER_AUX_FILE}
        #: The files that the paper carries in filecontents environments, by name.
        self.contents: dict[str, Source] = {}
        #: The files of the class that decide the bibliography and were not found.
        self.lacks: dict[str, None] = {}
        #: The warnings for files in the body that were not read. A template can do without them.
        self.unread_text: list[Diagnostic] = []
        #: The text of the files that the previous run wrote, by name.
        self.earlier_output: dict[str, str] = {}
        #: The names of the files that the template has tried to read.
        self.requested: set[str] = set()
        self.is_printing = False
        #: The open files, the innermost last. Those that are ours have no name.
        self.inputs: list[Tokenizer] = []
        #: Where the running hook was registered, and how many files were open when it began.
        self._hook = (Place("", 0), 0)
        #: For each file, the position of the command that is being run.
        self._marks: dict[Tokenizer, int] = {}
        self._sources_read: set[Source] = set()
        self._awaited: str | None = None
        self._runaways = self._never_closed = 0
        self._characters_left = _CHARACTERS_PER_EXPANSION * limits.expansions
        self._statement = (0, 0, 0)

    @property
    def place(self) -> Place:
        """The line of the template that is being run, or that has registered the running hook."""
        hook_place, outer_files = self._hook
        tokenizer = next((t for t in reversed(self.inputs[outer_files:]) if t.name), None)
        if tokenizer is None:
            return hook_place
        # After a control word, the tokenizer has already skipped the end of the line.
        mark = self._marks.get(tokenizer, 0)
        recent = tokenizer.text[max(mark - 200, 0) : mark]
        return Place(tokenizer.name, tokenizer.line_at(mark - len(recent) + len(recent.rstrip())))

    def run_file(self, source: Source, syntax: Syntax | None = None) -> None:
        """Run a file. If `syntax` is given, restore the category codes afterwards."""
        outer, open_conditionals = self.tokenizer, len(self.conditionals)
        tokenizer = self.tokenizer_for(source, syntax or outer.syntax)
        self.finish_file(tokenizer)
        del self.conditionals[open_conditionals:]
        if syntax is None:
            outer.switch_to(tokenizer.syntax)

    def finish_file(self, tokenizer: Tokenizer) -> None:
        """Run the rest of a file."""
        with self.reading_from(tokenizer):
            self.guarded(self.run)

    @property
    def in_body(self) -> bool:
        """Whether the author's text is being read, and not a preamble, a package or a trial."""
        return self.filter is not None and not self.filter.in_preamble and not self.packages

    def run_until(self, environment: str, source: Source) -> list[Tokenizer]:
        """Run `source` up to the start of `environment`, and return the files that are open there.

        The innermost file comes first. There are none if the environment never begins.
        """
        self._awaited = environment
        try:
            self.run_file(source)
        except _EnvironmentBegins as stop:
            return stop.inputs[::-1]
        finally:
            self._awaited = None
        return []

    def enter_environment(self, name: str) -> None:
        """Stop here if `run_until` waits for this environment."""
        if name == self._awaited:
            raise _EnvironmentBegins(list(self.inputs))

    def tokenizer_for(self, source: Source, syntax: Syntax) -> Tokenizer:
        """Return a tokenizer for as much of `source` as the limits allow."""
        if len(self.inputs) >= _DEEPEST_INPUT:
            raise RunawayError("nesting", "files are nested too deeply")
        if source.name:
            text = source.text[: self._characters_left]
            self._characters_left -= len(text)
            if len(text) < len(source.text):
                cause = "the template is too long, so the rest of this file is skipped"
                line = text.count("\n") + 1
                self.note(self.limits.exceeded("expansions", cause, source.name, line), warn=True)
            source = source._replace(text=text)
        if source not in self._sources_read:
            self._sources_read.add(source)
            self.budget.grant(len(source.text))
        self.budget.spend(len(source.text) // 100)
        tokenizer = Tokenizer(source, syntax)
        tokenizer.take_all()
        return tokenizer

    @contextmanager
    def reading_from(self, tokenizer: Tokenizer) -> Iterator[None]:
        """Let `tokenizer` supply all the input for a while."""
        outer = self.stack, self.ahead, self.read, self.tokenizer, self._statement
        self.stack, self.ahead, self.read = [], tokenizer.ahead, tokenizer.read
        self.tokenizer = tokenizer
        self.inputs.append(tokenizer)
        try:
            yield
        finally:
            self._marks.pop(self.inputs.pop(), None)
            self.stack, self.ahead, self.read, self.tokenizer, self._statement = outer

    def run_text(self, text: str) -> None:
        """Run a few commands of our own."""
        self.run_file(Source("", text), PACKAGE_SYNTAX)

    def run_alone(self, tokens: Sequence[Token], place: Place | None = None) -> None:
        """Run `tokens` so that an error in them does not affect the code around them."""
        outer = self._hook, self._statement
        if place:
            self._hook = (place, len(self.inputs))
        self._statement = (len(self.groups), len(self.conditionals), self.tokenizer.position)
        try:
            with self.reading_only(tokens):
                self.guarded(self.run)
        finally:
            self._hook, self._statement = outer

    def printed_by(self, text: str) -> list[Span]:
        """Run `text`, and return what it prints."""
        self._page, self.is_printing, self.text_style = _OneLine(), True, PLAIN
        outer, self.budget = self.budget, self._share_of_budget(_TRIAL_SHARE)
        self.run_text(text)
        self.is_printing, self.budget = False, outer
        return self._page.spans

    def guarded(self, action: Callable[[], None]) -> None:
        """Call `action`, and call it again after each statement that fails."""
        while True:
            try:
                return action()
            except _MissingDelimiterError:
                self.prefixes.clear()
                self.conditionals[:] = [False] * len(self.conditionals)  # no test is being read now
            except _NeverClosedError:
                # LaTeX would stop here. As the paper compiles, we have misread the statement.
                self._never_closed += 1
                self._undo_statement()
            except RunawayError as error:
                self._give_up_statement(error.limit, error.cause)
            except RecursionError:
                self._give_up_statement("nesting", "commands are nested too deeply")

    def _undo_statement(self) -> None:
        groups, conditionals, position = self._statement
        self.end_groups(groups)
        del self.conditionals[conditionals:]
        self.stack.clear()
        self.prefixes.clear()
        tokenizer = self.tokenizer
        if self.read == tokenizer.read and not tokenizer.remaining:
            tokenizer.position = position  # the statement has swallowed the rest of the file

    def _give_up_statement(self, limit: str, cause: str) -> None:
        tokenizer, position = self.tokenizer, self._statement[2]
        # In the body, the arguments that the statement has read are lost, with their citations.
        end = tokenizer.position if self.in_body else position
        self._undo_statement()
        if self.is_printing:  # the trial has failed, which its caller reports
            tokenizer.stop()
            return
        start = tokenizer.text.rfind("\n", 0, max(position - 1, 0)) + 1
        matters = tokenizer.name and _ABOUT_BIBLIOGRAPHY.search(tokenizer.text, start, end)
        self._runaways += 1
        excess = max(self._runaways - _MOST_RUNAWAYS, 0)
        if excess:
            cause += ", so the rest of this file is skipped"
        self.note(self.limits.exceeded(limit, cause, *self.place), warn=bool(matters or excess))
        if excess:
            tokenizer.stop()
        # The rest of the template gets a new budget, which shrinks if loops keep coming.
        self.budget = self._share_of_budget(2 ** min(excess, 64))
        self.budget.grant(0 if excess else sum(source.remaining for source in self.inputs))

    def _share_of_budget(self, divisor: int) -> Budget:
        return Budget(self.limits._replace(expansions=self.limits.expansions // divisor))

    def note(self, problem: Diagnostic, *, warn: bool) -> None:
        """Record that a part of the template was skipped. Only a warning is shown by default."""
        code = TemplateCode.TEMPLATE_NOT_UNDERSTOOD if warn else TemplateCode.TEMPLATE_SKIPPED
        self.diagnostics.append(code.diagnostic(problem.message, problem.file, problem.line))

    def run(self) -> None:
        stack, read, meanings = self.stack, self.read, self.meanings.current
        tokenizer = self.tokenizer
        is_file = read == tokenizer.read
        while True:
            if stack:
                token = stack.pop()
            elif not (token := read() or ""):
                return
            elif token[0] in DEFINABLE:
                self._statement = len(self.groups), len(self.conditionals), tokenizer.position
            meaning = meanings.get(token)
            if token[0] in DEFINABLE:
                if is_file and not stack:
                    self._marks[tokenizer] = tokenizer.position
                if self.filter and token[0] == "\\" and self.filter.takes(token, meaning):
                    continue
            if meaning:
                meaning.run(self)
            elif token[0] not in DEFINABLE:
                if self.is_printing:
                    self._print(token)
            elif meaning := self.library.fallback(token):
                meaning.run(self)
            else:
                self.skip_unknown(token)

    def _print(self, run: Token) -> None:
        """Print text. Of mathematics only superscripts matter, as some classes cite with them."""
        if not (self.in_formula and "^" in run):
            self._put_typed([run])
        elif (first := self.first_of(run)) == "^":
            self.push([r"\textsuperscript", *braced(self.argument())])
        else:
            self._put_typed([first])

    def skip_unknown(self, token: Token) -> None:
        """Skip the arguments of a command that we do not have."""
        self.prefixes.clear()
        _, colon, signature = token.partition(":")
        if not colon:
            self.attached_arguments()
        for letter in signature:  # the name of an expl3 function lists its arguments
            if letter == "p":
                self.delimited_argument(("{",))
                self.put_back("{")
            elif letter not in "wD":
                self.argument()

    def attached_arguments(self) -> list[Token]:
        """Read a star, and all the groups in braces or brackets that follow."""
        tokens = ["*"] if self.accept("*") else []
        while (token := self.next_nonblank()) in ("{", "["):
            if token == "{":
                tokens += braced(self.rest_of_group())
            else:
                tokens += ["[", *braced(self.delimited_argument(("]",))), "]"]
        self.put_back(token)
        return tokens

    def delimited_argument(self, delimiter: Sequence[Token]) -> list[Token]:
        waiting, position = self.stack[:], self.tokenizer.position
        self.budget.spend(len(waiting) // 100)
        if (tokens := self.tokens_before(delimiter)) is None:
            self.stack[:], self.tokenizer.position = waiting, position
            raise _MissingDelimiterError
        return unbraced(tokens)

    def define(self, token: Token | None, meaning: Meaning | None) -> None:
        super().define(token, meaning)
        is_recorded = token and ("@" not in token or _ABOUT_BIBLIOGRAPHY.search(token))
        if token and is_recorded and (place := self.place).file:
            self.origins.pop(token, None)
            self.origins[token] = place

    def define_text(self, name: Token, tokens: Sequence[Token]) -> None:
        """Define a macro without parameters, globally."""
        self.budget.spend(len(tokens))
        self.meanings.assign(name, Macro.of(tokens), 0)

    def body_of(self, name: Token) -> list[Token]:
        """Return the replacement text of the macro `name`. It is empty if there is none."""
        meaning = self.meaning(name)
        return meaning.body() if isinstance(meaning, Macro) else []

    def write(self, file: str, tokens: Sequence[Token]) -> None:
        """Add a line to a file that exists only in memory."""
        text = source_of(self.expanded(tokens)).replace("^^J", "\n")
        self.budget.spend(len(text))
        self.written.append(Written(file, text, self.place))

    def write_aux(self, command: str, argument: str) -> None:
        r"""Write a line such as ``\citation{key}`` to the file that ``\@auxout`` stands for."""
        with self.reading_only([r"\@auxout"]):
            file = self.output_names.get(read_number(self), self.aux_file)
        self.written.append(Written(file, f"\\{command}{{{argument}}}", self.place))

    def checkpoint(self) -> Callable[[], None]:
        """Return a function that puts all definitions and registers back as they are now."""
        tables = self.meanings.copy(), self.numbers.copy(), self.token_lists.copy()
        groups, written, origins = list(self.groups), len(self.written), dict(self.origins)
        syntax = self.tokenizer.syntax

        def restore() -> None:
            self.meanings, self.numbers = tables[0].copy(), tables[1].copy()
            self.token_lists, self.origins = tables[2].copy(), dict(origins)
            self.groups, self.written = list(groups), self.written[:written]
            self.conditionals, self.in_formula = [], False
            self.tokenizer.switch_to(syntax)

        return restore

    def put(self, leaf: Leaf) -> None:
        if self.is_printing:
            super().put(leaf)
            self.flush()

    def report(self, code: TexCode, message: str, subject: str | None = None) -> None:
        """Ignore the problem. Most are in layout code that depends on what we skip."""
        has_run_out = self.read == self.tokenizer.read and not (
            self.stack or self.tokenizer.remaining
        )
        if code is TexCode.BAD_TEX and self.in_body and has_run_out:
            if self._never_closed < _MOST_NEVER_CLOSED:
                raise _NeverClosedError
            problem = f"{message}, so the rest of this file is skipped"
            self.unread_text.append(TemplateCode.PAPER_DIFFERS.diagnostic(problem, *self.place))

    def value_of_unknown(self, token: Token) -> int | None:
        return 0 if token[0] == "\\" else None

    def is_unknown_conditional(self, token: Token, earlier: Token, previous: Token) -> bool:
        is_operand = _TAKES_A_NAME.fullmatch(previous) or earlier in (r"\let", r"\ifx")
        if is_operand or not looks_like_conditional(token):
            return False
        following = self.next()
        self.put_back(following)
        return following not in ("{", "}")


def looks_like_conditional(token: Token) -> bool:
    r"""Return whether `token` may be a conditional of a package that we have not read."""
    return token.startswith(r"\if") and token not in (r"\iff", r"\ifx") and ":" not in token


TemplateAction: TypeAlias = Callable[[TolerantTeX], None]


class TemplateCommands(dict[Token, Meaning]):
    """Commands that need the state of `TolerantTeX`, by name."""

    def command(self, *names: Token) -> Callable[[TemplateAction], TemplateAction]:
        """Return a decorator that enters a command under each of `names`."""

        def enter(action: TemplateAction) -> TemplateAction:
            self.update(dict.fromkeys(names, Command(cast("Action", action))))
            return action

        return enter
