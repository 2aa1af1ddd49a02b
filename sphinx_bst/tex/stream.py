"""The stack of tokens that wait to be read, the ways to read arguments, and the budget."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.tokenizer import BRACES, DOCUMENT_SYNTAX, Syntax, Tokenizer
from sphinx_bst.tex.tokens import Token, balanced, is_run, source_of, unbraced

#: An expansion costs this much, in addition to the tokens that it moves.
EXPANSION_COST = 4
#: What each character of an entry adds to the balance. Real entries need up to 30.
_INCOME_PER_CHARACTER = 64
#: What each character adds to the most that its entry may spend, so that long entries fit.
_ROOM_PER_CHARACTER = 6


class RunawayError(Exception):
    """The current entry has exceeded the limit called `limit`, and is left out."""

    def __init__(self, limit: str, cause: str) -> None:
        super().__init__(cause)
        self.limit = limit
        self.cause = cause


class Budget:
    """The work that may still be done. The limit ``expansions`` sets the full balance.

    Work is counted in tokens moved and characters printed, so it does not depend on the machine.
    The balance starts full, each entry adds to it in proportion to its length, and it never holds
    more than one entry may spend. So the total work is linear in the length of the input, even if
    every entry loops without end.
    """

    def __init__(self, limits: Limits) -> None:
        self._full = self._balance = EXPANSION_COST * limits.expansions

    def renew(self, length: int) -> None:
        """Begin an entry of `length` characters."""
        self._balance = min(max(self._balance, 0) + _INCOME_PER_CHARACTER * length, self._full)
        self.grant(length)

    def grant(self, length: int) -> None:
        """Allow for `length` more characters in the current entry."""
        self._balance += _ROOM_PER_CHARACTER * length

    def spend(self, amount: int) -> None:
        """Take `amount` from the balance, and raise `RunawayError` if it is used up."""
        self._balance -= amount
        if self._balance < 0:
            raise RunawayError("expansions", "a macro expands without end, or to too much text")


def _nothing() -> None:
    return None


class TokenStream:
    """Supplies tokens from a stack, and from the source when the stack is empty. None ends them."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.budget = Budget(limits)
        #: The tokens that wait to be read, in reverse order.
        self.stack: list[Token] = []
        self.diagnostics: list[Diagnostic] = []
        #: The key of the entry that is being read.
        self.key: str | None = None
        self._reported: set[tuple[str | None, str]] = set()
        self.open(Source("", ""), DOCUMENT_SYNTAX)

    def open(self, source: Source, syntax: Syntax, first_line: int = 1) -> None:
        """Start to read `source`."""
        self.tokenizer = Tokenizer(source, syntax, first_line)
        self.read = self.tokenizer.read

    def report(self, code: TexCode, message: str, subject: str | None = None) -> None:
        """Record a problem at the place being read, once for each entry.

        Without a `subject`, the message itself is the cause that several entries can share.
        """
        subject = subject or message
        if (self.key, message) not in self._reported:
            self._reported.add((self.key, message))
            if self.key is not None:
                message = f"entry {self.key!r}: {message}"
            place = self.tokenizer
            problem = code.diagnostic(message, place.name, place.line, self.key, subject)
            self.diagnostics.append(problem)

    def push(self, tokens: Sequence[Token]) -> None:
        """Make `tokens` the next to be read."""
        self.budget.spend(len(tokens) + 1)
        self.stack += tokens[::-1]

    @contextmanager
    def reading_only(self, tokens: Sequence[Token]) -> Iterator[None]:
        """Make `tokens` the only input, until the context ends."""
        self.budget.spend(len(tokens) + 1)
        outer = self.stack, self.read
        self.stack, self.read = list(reversed(tokens)), _nothing
        try:
            yield
        finally:
            self.stack, self.read = outer

    def extend(self, brackets: re.Pattern[str], depth: int) -> bool:
        """At the end of an entry, read on if `depth` open `brackets` are closed further down."""
        if self.read is _nothing or not self.tokenizer.extend(brackets, depth):
            return False
        self.budget.grant(self.tokenizer.remaining)
        return True

    def next(self) -> Token | None:
        """Return the next token, which may be a whole run."""
        return self.stack.pop() if self.stack else self.read()

    def next_single(self) -> Token | None:
        """Return the next token. Of a run, return only the first character."""
        token = self.stack.pop() if self.stack else self.read()
        return token and self.first_of(token)

    def next_nonblank(self) -> Token | None:
        """Return the next single token that is not a space."""
        while (token := self.stack.pop() if self.stack else self.read()) == " ":
            pass
        return token and self.first_of(token)

    def first_of(self, token: Token) -> Token:
        """Return the first character of a run and put the rest back. Other tokens are unchanged."""
        if len(token) == 1 or token[0] in "\\~":
            return token
        self._put_back_run(token[1:])
        return token[0]

    def put_back(self, token: Token | None) -> None:
        if token is not None:
            self.stack.append(token)

    def reread_run(self) -> None:
        """Hand the unused rest of a run back to the tokenizer."""
        waiting = self.stack
        if self.read is _nothing or not 0 < len(waiting) <= 2 or not is_run(waiting[0]):
            return
        if self.tokenizer.unread("".join(reversed(waiting))):
            waiting.clear()

    def accept(self, wanted: Token) -> bool:
        """Take `wanted` if it comes next, after any spaces."""
        if (token := self.next_nonblank()) != wanted:
            self.put_back(token)
        return token == wanted

    def skip_tokens(self, expected: Sequence[Token]) -> None:
        for wanted in expected:
            if (token := self.next_single()) != wanted:
                self.put_back(token)
                self.report(TexCode.BAD_TEX, f"a macro must be followed by {source_of(expected)!r}")
                return

    def argument(self) -> list[Token]:
        """Read an argument: one token, or the content of a pair of braces."""
        token = self.next_nonblank()
        if token == "{":
            return self.rest_of_group()
        if token is None or token == "}":
            self.put_back(token)
            return []
        return [token]

    def verbatim_argument(self) -> list[Token]:
        """Read an argument in which a % is an ordinary character."""
        token = self.next_nonblank()
        self.put_back(token)
        self.tokenizer.in_url = token == "{"
        try:
            return self.argument()
        finally:
            self.tokenizer.in_url = False

    def raw_text(self, marker: str) -> str:
        """Read the raw text of the source up to `marker`."""
        return "" if self.read is _nothing else self.tokenizer.skip_past(marker)

    def optional_argument(self) -> list[Token] | None:
        return self.delimited_argument(("]",)) if self.accept("[") else None

    def rest_of_group(self) -> list[Token]:
        """Read the tokens up to the brace that closes the current group."""
        tokens: list[Token] = []
        stack, read, depth = self.stack, self.read, 1
        while True:
            token = stack.pop() if stack else read()
            if token == "}":
                depth -= 1
                if not depth:
                    return tokens
            elif token == "{":
                depth += 1
                if depth > self.limits.nesting:
                    raise RunawayError("nesting", "braces are nested too deeply")
            elif token is None:
                if self.extend(BRACES, depth):
                    continue
                self.report(TexCode.BAD_TEX, "a { is never closed")
                return tokens + ["}"] * (depth - 1)
            tokens.append(token)

    def delimited_argument(self, delimiter: Sequence[Token]) -> list[Token]:
        """Read the tokens up to `delimiter`. If it never comes, the argument is empty."""
        tokens = self.tokens_before(delimiter)
        if tokens is None:
            closing = source_of(delimiter).strip()
            self.report(TexCode.BAD_TEX, f"an argument has unpaired braces, or lacks its {closing}")
            tokens = balanced(self.tokens_before(delimiter, heed_braces=False) or [])
        return unbraced(tokens)

    def tokens_before(
        self, delimiter: Sequence[Token], *, heed_braces: bool = True
    ) -> list[Token] | None:
        """Read up to `delimiter`. If it is not in this group, read nothing and return None."""
        first, rest = delimiter[0], delimiter[1:]
        tokens: list[Token] = []
        while (token := self.next()) is not None and not (token == "}" and heed_braces):
            if first in token and len(first) == 1 < len(token) and is_run(token):
                before, token, after = token.partition(first)
                tokens += filter(None, [before])
                self._put_back_run(after)
            if token == first and self.follows(rest):
                return tokens
            tokens.append(token)
            if token == "{" and heed_braces:
                tokens += self.rest_of_group()
                tokens.append("}")
        self.put_back(token)
        self.push(tokens)
        return None

    def follows(self, expected: Sequence[Token]) -> bool:
        """Take the `expected` tokens if they all come next, and return whether they did."""
        for count, wanted in enumerate(expected):
            if (token := self.next_single()) != wanted:
                self.put_back(token)
                self.push(expected[:count])
                return False
        return True

    def _put_back_run(self, run: str) -> None:
        # A space at the start of a run would not be seen by the code that skips spaces.
        if len(run) > 1 and run[0] == " ":
            self.stack += (run[1:], " ")
        elif run:
            self.stack.append(run)
