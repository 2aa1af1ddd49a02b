"""The stack of tokens that wait to be read, the ways to read arguments, and the budget."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from operator import length_hint

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.tokenizer import BRACES, DOCUMENT_SYNTAX, Syntax, Tokenizer
from sphinx_bst.tex.tokens import DEFINABLE, Token, balanced, is_run, source_of, unbraced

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
        self._full = EXPANSION_COST * limits.expansions
        #: Frequent commands subtract from it directly, and call `spend` only if it is negative.
        self.balance = self._full

    def renew(self, length: int) -> None:
        """Begin an entry of `length` characters."""
        balance = _INCOME_PER_CHARACTER * length + (self.balance if self.balance > 0 else 0)
        self.balance = balance if balance < self._full else self._full
        self.balance += _ROOM_PER_CHARACTER * length

    def grant(self, length: int) -> None:
        """Allow for `length` more characters in the current entry."""
        self.balance += _ROOM_PER_CHARACTER * length

    def spend(self, amount: int) -> None:
        """Take `amount` from the balance, and raise `RunawayError` if it is used up."""
        self.balance -= amount
        if self.balance < 0:
            raise RunawayError("expansions", "a macro expands without end, or to too much text")


_BRACES = frozenset("{}")


def _nothing() -> None:
    return None


class _OtherInput:
    """The context of `TokenStream.reading_only`. A generator would be several times slower."""

    __slots__ = ("_outer", "_stack", "_stream")

    def __init__(self, stream: TokenStream, stack: list[Token]) -> None:
        self._stream, self._stack = stream, stack
        self._outer = stream.stack, stream.ahead, stream.read

    def __enter__(self) -> None:
        stream = self._stream
        stream.stack, stream.ahead, stream.read = self._stack, [], _nothing

    def __exit__(self, *exception: object) -> None:
        stream = self._stream
        stream.stack, stream.ahead, stream.read = self._outer


class TokenStream:
    """Supplies tokens from a stack, and from the source when the stack is empty. None ends them."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._max_depth = limits.nesting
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
        #: The tokens that follow those of the stack, and the function that takes the next of them
        #: even if none was read ahead. They are the tokenizer's, except inside `reading_only`.
        self.ahead, self.read = self.tokenizer.ahead, self.tokenizer.read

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

    def reading_only(self, tokens: Sequence[Token]) -> AbstractContextManager[None]:
        """Make `tokens` the only input, until the context ends."""
        self.budget.spend(len(tokens) + 1)
        return _OtherInput(self, [*tokens[::-1]])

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
        if len(token) == 1 or token[0] in DEFINABLE:
            return token
        self.put_back_run(token[1:])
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

    def peek_nonblank(self) -> Token | None:
        """Skip spaces, and return the next token without taking it. It may be a whole run."""
        while True:
            if waiting := self.stack or self.ahead:
                if waiting[-1] != " ":
                    return waiting[-1]
                waiting.pop()
            elif (token := self.read()) is None:
                return None
            else:
                self.stack.append(token)

    def accept(self, wanted: Token) -> bool:
        """Take `wanted` if it comes next, after any spaces."""
        token = self.peek_nonblank()
        if token is None or (token != wanted and (token[0] != wanted or token[0] in DEFINABLE)):
            return False
        (self.stack or self.ahead).pop()
        if token != wanted:
            self.put_back_run(token[1:])
        return True

    def skip_tokens(self, expected: Sequence[Token]) -> None:
        for wanted in expected:
            if (token := self.next_single()) != wanted:
                self.put_back(token)
                self.report(TexCode.BAD_TEX, f"a macro must be followed by {source_of(expected)!r}")
                return

    def argument(self) -> list[Token]:
        """Read an argument: one token, or the content of a pair of braces."""
        return self.reversed_argument()[::-1]

    def reversed_argument(self) -> list[Token]:
        """Read an argument, and return it in the order of the stack."""
        waiting = self.stack or self.ahead
        if not waiting or waiting[-1] != "{":
            if (token := self.peek_nonblank()) is None or token == "}":
                return []
            waiting = self.stack or self.ahead
            if token != "{":
                return [self.first_of(waiting.pop())]
        if len(waiting) > 2 and waiting[-3] == "}" and (only := waiting[-2]) not in _BRACES:
            del waiting[-3:]  # most arguments are one run
            return [only]
        depth = 0
        #: The earlier parts of a group that goes on beyond the tokens that wait.
        parts: list[list[Token]] = []
        while True:
            scan = reversed(waiting)
            for token in scan:
                if token == "}":
                    if depth == 1:
                        end = length_hint(scan)
                        tokens = waiting[end + 1 :]
                        del waiting[end:]
                        while parts:
                            tokens += parts.pop()
                        tokens.pop()  # the opening brace
                        return tokens
                    depth -= 1
                elif token == "{":
                    depth += 1
                    if depth > self._max_depth:
                        raise RunawayError("nesting", "braces are nested too deeply")
            parts.append(waiting[:])
            waiting.clear()
            waiting = self.ahead or self._more_of_group(depth)

    def _more_of_group(self, depth: int) -> list[Token]:
        """Return more tokens while `depth` braces are open. At the end, close those braces."""
        while (token := self.read()) is None:
            if not self.extend(BRACES, depth):
                self.report(TexCode.BAD_TEX, "a { is never closed")
                return ["}"] * depth
        return [token]

    def verbatim_argument(self) -> list[Token]:
        """Read an argument in which a % is an ordinary character."""
        self.tokenizer.in_url = self.peek_nonblank() == "{"
        try:
            return self.reversed_argument()[::-1]
        finally:
            self.tokenizer.in_url = False

    def raw_text(self, marker: str) -> str:
        """Read the raw text of the source up to `marker`."""
        return "" if self.read is _nothing else self.tokenizer.skip_past(marker)

    def optional_argument(self) -> list[Token] | None:
        """Read an argument in square brackets, or return None if none follows."""
        token = self.peek_nonblank()
        if token is None or token[0] != "[":
            return None
        (self.stack or self.ahead).pop()
        if token != "[":
            self.put_back_run(token[1:])
        return self.delimited_argument(("]",))

    def rest_of_group(self) -> list[Token]:
        """Read the tokens up to the brace that closes the current group."""
        self.stack.append("{")
        return self.argument()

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
        first, stack, ahead = delimiter[0], self.stack, self.ahead
        tokens: list[Token] = []
        while token := stack.pop() if stack else ahead.pop() if ahead else self.read():
            if first in token:
                if len(first) == 1 < len(token) and token[0] not in DEFINABLE:
                    before, token, after = token.partition(first)
                    if before:
                        tokens.append(before)
                    if after:
                        self.put_back_run(after)
                if token == first and (len(delimiter) == 1 or self.follows(delimiter[1:])):
                    return tokens
            if token == "}" and heed_braces:
                break
            tokens.append(token)
            if token == "{" and heed_braces:
                stack.append(token)
                tokens += reversed(self.reversed_argument())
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

    def put_back_run(self, run: str) -> None:
        """Make the rest of a run, which may be empty, the next to be read."""
        # A space at the start of a run would not be seen by the code that skips spaces.
        if len(run) > 1 and run[0] == " ":
            self.stack += (run[1:], " ")
        elif run:
            self.stack.append(run)
