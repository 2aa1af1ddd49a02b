"""Groups, the meanings of tokens, and their expansion."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Generic, Protocol, TypeAlias, TypeVar, cast

from sphinx_bst.core.limits import Limits
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.inlines import PLAIN, TextStyle
from sphinx_bst.tex.meanings import RELAX, Character, Command, Macro, Meaning, Symbol
from sphinx_bst.tex.stream import RunawayError, TokenStream
from sphinx_bst.tex.tokenizer import Syntax
from sphinx_bst.tex.tokens import (
    DEFINABLE,
    Token,
    characters,
    has_commands,
    hashes_doubled,
    spelling,
)

_Value = TypeVar("_Value")


class Scoped(Generic[_Value]):
    """A table with an undo log, so that looking up is one access whatever the depth of groups."""

    def __init__(self, initial: Mapping[str, _Value]) -> None:
        self.current = dict(initial)
        #: For each key, the group depths at which it was assigned and the values before.
        self._history: dict[str, list[tuple[int, _Value | None]]] = {}
        #: The assignments that leaving a group must undo, innermost last.
        self._log: list[tuple[int, str]] = []
        #: No group that is deeper than this has anything to undo.
        self.depth = 0
        #: What the keys that were assigned since `mark` had before.
        self._at_mark: dict[str, _Value | None] = {}

    def assign(self, key: str, value: _Value | None, depth: int) -> None:
        """Give `key` a value, or none, until the group at `depth` ends. Depth 0 is global."""
        self._at_mark.setdefault(key, self.current.get(key))
        if not depth:
            self._history.pop(key, None)
        elif not (history := self._history.setdefault(key, [])) or history[-1][0] != depth:
            history.append((depth, self.current.get(key)))
            self._log.append((depth, key))
            self.depth = depth
        self._set(key, value)

    def leave(self, depth: int) -> None:
        """Undo what was assigned in the group at `depth`."""
        while self._log and self._log[-1][0] >= depth:
            _, key = self._log.pop()
            if (history := self._history.get(key)) and history[-1][0] >= depth:
                self._set(key, history.pop()[1])
        self.depth = self._log[-1][0] if self._log else 0

    def mark(self) -> None:
        """Remember the current state for `return_to_mark`."""
        self._at_mark = {}

    def return_to_mark(self) -> None:
        """Undo every assignment since `mark`, the global ones too."""
        for key, value in self._at_mark.items():
            self._set(key, value)

    def copy(self) -> Scoped[_Value]:
        """Return an independent table with the same values and the same open groups."""
        other = Scoped(self.current)
        other._history = {key: list(history) for key, history in self._history.items() if history}
        other._log, other.depth = list(self._log), self.depth
        return other

    def _set(self, key: str, value: _Value | None) -> None:
        if value is None:
            self.current.pop(key, None)
        else:
            self.current[key] = value


if TYPE_CHECKING:
    from sphinx_bst.tex.typesetter import Typesetter

#: These act only where the expander meets them, and do nothing when they are typeset.
NOEXPAND = Command(lambda tex: None, expandable=True)
PROTECT = Command(lambda tex: None)

#: An \end or \endgroup also closes up to this many inner groups that were left open.
_MOST_UNCLOSED = 16
_LONGEST_NAME_SHOWN = 60
_MOST_FALLBACKS_KEPT = 1000


class Library(Protocol):
    """The macros that a run has without defining them."""

    @property
    def meanings(self) -> Mapping[Token, Meaning]:
        """The meanings at the start of the run."""

    @property
    def reserved(self) -> frozenset[Token]:
        """The tokens that the input cannot redefine."""

    def fallback(self, token: Token) -> Meaning | None:
        """Return a meaning for a macro that the input uses but does not define."""


#: An open group, and the state that its end restores: what opened it (``{``, ``\begingroup`` or
#: the name of an environment), the text style, the syntax, and the tokens of ``\aftergroup``.
TexGroup: TypeAlias = tuple[str, TextStyle, Syntax, tuple[Token, ...]]


class Expander(TokenStream):
    """The part of TeX that holds definitions, registers and groups, and expands macros."""

    def __init__(self, library: Library, limits: Limits) -> None:
        super().__init__(limits)
        self.library = library
        self.meanings = Scoped(library.meanings)
        self.numbers: Scoped[int] = Scoped({})
        self.token_lists: Scoped[Sequence[Token]] = Scoped({})
        self.groups: list[TexGroup] = []
        self._text_style = PLAIN
        #: Text in the current style that is not on the page yet, since ligatures form across it.
        self.typed: list[str] = []
        self.in_formula = False
        #: For each open conditional, whether its test is still being read.
        self.conditionals: list[bool] = []
        #: The \global and \protected that wait for their assignment.
        self.prefixes: set[str] = set()
        self.unknown: set[Token] = set()
        #: `Library.fallback`, which is asked only once for each of the usual tokens.
        self.fallback = lru_cache(maxsize=_MOST_FALLBACKS_KEPT)(library.fallback)

    @property
    def text_style(self) -> TextStyle:
        """The style in which text is printed now."""
        return self._text_style

    @text_style.setter
    def text_style(self, text_style: TextStyle) -> None:
        if self.typed and text_style is not self._text_style:
            self.flush()
        self._text_style = text_style

    def change_style(self, change: Callable[[TextStyle], TextStyle]) -> None:
        """Print what follows in the style that `change` makes of the current one."""
        text_style = change(self._text_style)
        if self.typed and text_style is not self._text_style:
            self.flush()
        self._text_style = text_style

    def flush(self) -> None:
        """Print the text that waits in `typed`."""
        raise NotImplementedError

    def begin_group(self, opener: str = "{") -> None:
        if len(self.groups) >= self._max_depth:
            raise RunawayError("nesting", "groups are nested too deeply")
        self.groups.append((opener, self._text_style, self.tokenizer.syntax, ()))

    def end_group(self, opener: str = "{") -> None:
        """End the innermost group that `opener` began. If there is none, do nothing."""
        groups = self.groups
        if not groups or groups[-1][0] != opener:
            if opener != "{":
                for depth in reversed(range(len(groups))[-_MOST_UNCLOSED:]):
                    if groups[depth][0] == opener:
                        self.end_groups(depth)
                        break
            return
        _, text_style, syntax, afterwards = groups[-1]
        if text_style is not self._text_style:
            if self.typed:
                self.flush()
            self._text_style = text_style
        depth = len(groups)
        if depth <= self.meanings.depth:
            self.meanings.leave(depth)
        if depth <= self.numbers.depth:
            self.numbers.leave(depth)
        if depth <= self.token_lists.depth:
            self.token_lists.leave(depth)
        if syntax is not self.tokenizer.syntax:
            self.tokenizer.switch_to(syntax)
        if afterwards:
            self.stack += afterwards[::-1]
        groups.pop()

    def end_groups(self, depth: int) -> None:
        """End all groups but the outermost `depth`."""
        while len(self.groups) > depth:
            self.end_group(self.groups[-1][0])

    def is_in_environment(self, name: str) -> bool:
        """Return whether the innermost group is the environment called `name`."""
        return bool(self.groups) and self.groups[-1][0] == name

    def after_group(self, token: Token) -> None:
        """Have `token` read when the innermost group ends."""
        if self.groups:
            opener, text_style, syntax, afterwards = self.groups[-1]
            self.budget.spend(len(afterwards) // 100)
            self.groups[-1] = opener, text_style, syntax, (*afterwards, token)

    def define(self, token: Token | None, meaning: Meaning | None) -> None:
        depth = self._depth_of_assignment()
        if token and token[0] in DEFINABLE and token not in self.library.reserved:
            self.meanings.assign(token, meaning, depth)

    def set_number(self, register: str, value: int) -> None:
        self.numbers.assign(register, value, self._depth_of_assignment())

    def set_tokens(self, register: str, tokens: Sequence[Token]) -> None:
        self.token_lists.assign(register, tokens, self._depth_of_assignment())

    def _depth_of_assignment(self) -> int:
        depth = 0 if "global" in self.prefixes else len(self.groups)
        self.prefixes.clear()
        return depth

    def meaning(self, token: Token | None) -> Meaning | None:
        r"""Return the meaning of `token` as ``\ifx`` sees it, or None if it is undefined."""
        if token is None:
            return RELAX
        return self.meanings.current.get(token) if token[0] in DEFINABLE else Character(token)

    def is_defined(self, token: Token | None) -> bool:
        return self.meaning(token) not in (None, RELAX)

    def is_built_in(self, token: Token) -> bool:
        """Return whether `token` still has the meaning that it had at the start."""
        return self.meanings.current.get(token) is self.library.meanings.get(token)

    def usable_meaning(self, token: Token) -> Meaning | None:
        """Return the meaning of `token` when it is used, which may be a library's fallback."""
        if token[0] not in DEFINABLE:
            return None
        return self.meanings.current.get(token) or self.fallback(token)

    def value_of_unknown(self, token: Token) -> int | None:
        """Return the number that an undefined macro stands for, or None if it is no number."""
        return None

    def is_unknown_conditional(self, token: Token, earlier: Token, previous: Token) -> bool:
        r"""Return whether an undefined macro in a skipped branch has a ``\fi`` of its own.

        `earlier` and `previous` are the two tokens before it.
        """
        return False

    def report_unknown(self, token: Token, name: str = "") -> None:
        """Warn of an undefined macro, or of the environment called `name`, the first time."""
        if token not in self.unknown:
            self.unknown.add(token)
            shown = (name or spelling(token))[:_LONGEST_NAME_SHOWN]
            kind, definer = ("environment", "newenvironment") if name else ("macro", "newcommand")
            self.report(
                TexCode.UNKNOWN_MACRO,
                f"unknown {kind} {shown}; define it with \\{definer} in bst_preamble (Sphinx), "
                "--preamble FILE (shell and notebook) or preamble= (Python)",
                subject=shown,
            )

    def expand(self, token: Token | None) -> None:
        """Expand `token` once; if it cannot be expanded, put it back."""
        meaning = self.usable_meaning(token) if token else None
        if meaning and meaning.expandable:
            self._run(meaning)
        else:
            self.put_back(token)

    def next_unexpandable(self) -> Token | None:
        """Expand until a token cannot be expanded, and return it. It may be a whole run."""
        stack, ahead = self.stack, self.ahead
        while token := stack.pop() if stack else ahead.pop() if ahead else self.read():
            if token[0] not in DEFINABLE:
                return token
            meaning = self.meanings.current.get(token) or self.fallback(token)
            if meaning is None or not meaning.expandable:
                return token
            if meaning is NOEXPAND:
                return self.next_single()
            meaning.run(self)  # type: ignore[arg-type]
        return None

    def next_expanded(self) -> Token | None:
        """Like `next_unexpandable`, but of a run it returns only the first character."""
        token = self.next_unexpandable()
        return token and self.first_of(token)

    def expanded(self, tokens: Sequence[Token], *, for_definition: bool = False) -> list[Token]:
        r"""Return `tokens` as LaTeX's ``\protected@edef`` leaves them.

        With `for_definition`, a ``#`` from a token register is doubled, so it is no parameter.
        """
        if not has_commands(tokens):
            self.budget.spend(len(tokens) + 1)
            return list(tokens)
        result: list[Token] = []
        with self.reading_only(tokens):
            while self.stack:
                token = self.stack.pop()
                if token[0] not in DEFINABLE or (meaning := self.usable_meaning(token)) is None:
                    result.append(token)
                elif meaning is NOEXPAND or meaning is PROTECT:
                    result += filter(None, [self.next_single()])
                elif not meaning.expandable or _is_protected(meaning):
                    result.append(token)
                elif isinstance(meaning, Command) and meaning.final:
                    final = meaning.final(cast("Typesetter", self))
                    self.budget.spend(len(final))
                    result += hashes_doubled(final) if for_definition else final
                else:
                    self._run(meaning)
        return result

    def expanded_front(self, tokens: list[Token]) -> list[Token]:
        """Return `tokens`, expanded only until the first one cannot be expanded."""
        with self.reading_only(tokens):
            self.put_back(self.next_expanded())
            return self.stack[::-1]

    def text_of(self, tokens: Sequence[Token]) -> str:
        """Return the characters that `tokens` expand to, for a name, a key or a URL."""
        if has_commands(tokens):
            tokens = self.expanded(tokens)
        self.budget.spend(sum(map(len, tokens)) + 1)
        parts = []
        for token in tokens:
            if token[0] not in DEFINABLE:
                parts.append(characters(token))
                continue
            meaning = self.usable_meaning(token) if token[0] == "\\" else None
            if isinstance(meaning, Symbol):
                parts.append(meaning.text)
            elif meaning is not RELAX:
                parts.append(spelling(token))
        return "".join(parts)

    def name_argument(self) -> str:
        return self.text_of(self.argument()).strip()

    def _run(self, meaning: Meaning) -> None:
        # Commands expect a Typesetter. Every Expander that is created is one.
        meaning.run(cast("Typesetter", self))


def _is_protected(meaning: Meaning) -> bool:
    return isinstance(meaning, Macro) and meaning.protected
