"""Pass 1: measure each function.

The figures about the stack are estimates, because the branches of a condition need not agree. They
only guide optimizations, and no result depends on them.
"""

from __future__ import annotations

from typing import NamedTuple

from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.engine.language.syntax import (
    Assign,
    Call,
    Definition,
    If,
    Program,
    Quote,
    Role,
    While,
)

#: A function of at most this many words is copied into its callers.
_INLINE_SIZE = 30
#: A function that can run more words than this counts its own steps.
_METERED_COST = 5_000
#: Running this many words of compiled code is one step. A short loop is always one step.
_WORDS_PER_STEP = 25
_SHORT_LOOP = 100
#: newline$ is as slow as this many other words.
_NEWLINE_COST = 120
#: A function that calls all of these writes an entry.
_WRITING_BUILTINS = frozenset({"cite$", "write$", "newline$"})


class Profile(NamedTuple):
    """The estimated effect and size of a sequence of words."""

    #: The number of values that it pops from below, and the net change of the stack's height.
    reach: int = 0
    growth: int = 0
    #: The number of words in its code, and of words that it runs if each loop runs once.
    size: int = 1
    cost: int = 1
    #: Those of the `_WRITING_BUILTINS` that it may call.
    builtins: frozenset[str] = frozenset()


_PUSH = Profile(growth=1)
_POP = Profile(reach=1, growth=-1)
_BUILTIN_PROFILES = {
    name: Profile(
        reach=len(signature.takes),
        growth=len(signature.gives) - len(signature.takes),
        cost=_NEWLINE_COST if name == "newline$" else 1,
        builtins=_WRITING_BUILTINS & {name},
    )
    for name, signature in BUILTINS.items()
}


def _in_sequence(profiles: list[Profile]) -> Profile:
    reach, growth, size, cost, builtins = Profile()
    for profile in profiles:
        reach = max(reach, profile.reach - growth)
        growth += profile.growth
        size += profile.size
        cost += profile.cost
        if profile.builtins:
            builtins |= profile.builtins
    return Profile(reach, growth, size, cost, builtins)


def _condition(then: Profile, otherwise: Profile) -> Profile:
    """Return the profile of an if$, which pops one value and then runs one of two branches."""
    return Profile(
        1 + max(then.reach, otherwise.reach),
        max(then.growth, otherwise.growth) - 1,
        1 + then.size + otherwise.size,
        1 + max(then.cost, otherwise.cost),
        then.builtins | otherwise.builtins,
    )


class Analysis:
    """The profiles of a style's functions, and the decisions that depend on them."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._profiles: dict[Definition, Profile] = {}
        #: For each name that a function mentions, the profile of a call.
        self._calls: dict[Definition, Profile] = {}
        #: The variables that the style may assign to, and whatever else it quotes.
        self.changeable: set[Definition] = set()
        for function in program.functions:
            self._profiles[function] = _in_sequence(list(map(self._profile, function.body)))

    def reach(self, function: Definition) -> int:
        return self._of(function).reach

    def is_small(self, function: Definition) -> bool:
        return self._of(function).size <= _INLINE_SIZE

    def is_metered(self, function: Definition) -> bool:
        return self._of(function).cost > _METERED_COST

    def steps(self, code: Definition | While) -> int:
        """Return the extra steps to charge for one call or iteration of `code`.

        Functions that count their own steps (see `is_metered`) are not included.
        """
        profile = self._profile(code) if isinstance(code, While) else self._of(code)
        return profile.cost // _WORDS_PER_STEP if profile.cost > _SHORT_LOOP else 0

    def likely_types(self) -> list[str]:
        """Return the functions that look like entry types: unused ones, and those that write."""
        commanded = {command.function for command in self._program.commands}
        functions = (self._program.definitions[name] for name in self._program.entry_types)
        return [
            function.name
            for function in functions
            if function not in commanded
            and (
                not (function in self._calls or function in self.changeable)
                or self._of(function).builtins == _WRITING_BUILTINS
            )
        ]

    def _of(self, function: Definition) -> Profile:
        # A function whose definition is incomplete has no profile.
        return self._profiles.get(function) or Profile()

    def _profile(self, node: object) -> Profile:
        if type(node) is Call:
            if node.target not in self._calls:
                self._calls[node.target] = self._call(node.target)
            return self._calls[node.target]
        if type(node) is If:
            return _condition(self._profile(node.then), self._profile(node.otherwise))
        if type(node) is Assign:
            self.changeable.add(node.variable)
            return _POP
        if type(node) is While:
            return _in_sequence([self._profile(node.condition), _POP, self._profile(node.body)])
        if type(node) is Quote:
            self.changeable.add(node.target)
        return _PUSH

    def _call(self, target: Definition) -> Profile:
        if target.role is Role.BUILTIN:
            return _BUILTIN_PROFILES[target.name]
        if target.role is not Role.FUNCTION:
            return _PUSH
        callee = self._of(target)
        size = callee.size if target.is_block or callee.size <= _INLINE_SIZE else 1
        cost = 1 if self.is_metered(target) else callee.cost
        return Profile(callee.reach, callee.growth, size, cost, callee.builtins)
