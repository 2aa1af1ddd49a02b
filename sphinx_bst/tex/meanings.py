"""What a token can mean."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

from sphinx_bst.tex.stream import EXPANSION_COST
from sphinx_bst.tex.tokens import Token, hashes_doubled, singles

if TYPE_CHECKING:
    from sphinx_bst.tex.typesetter import Typesetter

Action: TypeAlias = "Callable[[Typesetter], None]"
#: How a command counts when a conditional skips a branch.
Role: TypeAlias = Literal["if", "else", "or", "fi"]


@dataclass(frozen=True, slots=True, eq=False)
class Command:
    """A command written in Python. If it has a `value`, it can also stand for a number."""

    run: Action
    expandable: bool = False
    role: Role | None = None
    value: Callable[[Typesetter], int] | None = None
    #: Returns an expansion that \edef does not expand further, as that of \the.
    final: Callable[[Typesetter], list[Token]] | None = None


@dataclass(frozen=True, slots=True)
class Macro:
    r"""A macro that was defined with ``\def``, ``\newcommand`` or the like."""

    #: Runs of tokens, and the indexes of the arguments between them. Everything is in reverse
    #: order, ready for the stack.
    template: tuple[tuple[Token, ...] | int, ...]
    #: For each parameter, the tokens that end its argument; none if it is undelimited.
    delimiters: tuple[tuple[Token, ...], ...] = ()
    #: Tokens that must follow the macro's name.
    prefix: tuple[Token, ...] = ()
    #: The value of an optional first argument that is left out.
    default: tuple[Token, ...] | None = None
    #: Whether \edef leaves it unexpanded.
    protected: bool = False
    expandable: bool = field(default=True, init=False)

    @classmethod
    def of(cls, body: Sequence[Token]) -> Macro:
        """Return a macro without parameters."""
        return cls((tuple(reversed(body)),) if body else ())

    def run(self, tex: Typesetter) -> None:
        if self.prefix:
            tex.skip_tokens(self.prefix)
        #: Each is in reverse order, like the template.
        arguments: list[Sequence[Token]] = []
        if self.default is not None:
            given = tex.optional_argument()
            arguments.append((self.default if given is None else given)[::-1])
        for delimiter in self.delimiters:
            arguments.append(
                tex.delimited_argument(delimiter)[::-1] if delimiter else tex.reversed_argument()
            )
        stack, budget = tex.stack, tex.budget
        balance = budget.balance - EXPANSION_COST
        for part in self.template:
            tokens = part if type(part) is tuple else arguments[part]  # type: ignore[index]
            balance -= len(tokens) or 1
            if balance < 0:
                break
            stack += tokens
        budget.balance = balance
        if balance < 0:
            budget.spend(0)

    def tokens(self) -> Iterator[Token]:
        """Yield the tokens that the macro expands to, apart from its arguments, in any order."""
        yield from self.default or ()
        for part in self.template:
            yield from () if isinstance(part, int) else part

    def definition(self) -> list[Token]:
        r"""Return the replacement text as it is written in a ``\def``, in single tokens."""
        tokens: list[Token] = []
        for part in reversed(self.template):
            tokens += ("#", str(part + 1)) if isinstance(part, int) else hashes_doubled(part[::-1])
        return singles(tokens)

    def body(self) -> list[Token]:
        """Return the replacement text, split into single tokens."""
        parts = reversed(self.template)
        return singles(
            t for p in parts for t in (("#", str(p + 1)) if isinstance(p, int) else p[::-1])
        )


@dataclass(frozen=True, slots=True)
class Character:
    r"""A character token under another name, as after ``\let\bgroup={``."""

    token: Token
    expandable: bool = field(default=False, init=False)

    def run(self, tex: Typesetter) -> None:
        tex.stack.append(self.token)


@dataclass(frozen=True, slots=True)
class Symbol:
    r"""Text that prints as it is, such as ``\ss``."""

    text: str
    #: The number that it stands for, if it was made by \chardef.
    code: int | None = None
    expandable: bool = field(default=False, init=False)

    def run(self, tex: Typesetter) -> None:
        tex.put(self.text)


Meaning: TypeAlias = Command | Macro | Character | Symbol


class Commands(dict[Token, Meaning]):
    """A module's commands by name, with decorators that add to them."""

    def command(self, *names: Token) -> Callable[[Action], Action]:
        return self._entering(names, expandable=False, role=None)

    def expandable(self, *names: Token, role: Role | None = None) -> Callable[[Action], Action]:
        return self._entering(names, expandable=True, role=role)

    def _entering(
        self, names: Iterable[Token], expandable: bool, role: Role | None
    ) -> Callable[[Action], Action]:
        def enter(action: Action) -> Action:
            self.update(dict.fromkeys(names, Command(action, expandable, role)))
            return action

        return enter


def final_expansion(result: Callable[[Typesetter], list[Token]]) -> Command:
    r"""Return a command that expands to `result`, which ``\edef`` then leaves as it is."""
    return Command(lambda tex: tex.push(result(tex)), expandable=True, final=result)


RELAX = Command(lambda tex: None)
