"""Pass 2: measure each function.

The figures about the stack are estimates, since a style's branches need not agree. They steer
choices that make the code faster, and no result depends on them.
"""

from __future__ import annotations

from dataclasses import dataclass

from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.engine.language.syntax import (
    Assign,
    Call,
    Definition,
    If,
    Literal,
    Node,
    Program,
    Quote,
    Role,
    While,
)

#: A function of at most this many words is copied into its callers.
_INLINE_SIZE = 30
#: A function that may run more words than this without a loop counts as a turn of one.
_METERED_COST = 5_000
#: The bytes that start a sequence in UTF-8, and the bounds on either side of them.
_AROUND_LEAD_BYTES = range(191, 249)


@dataclass
class Profile:
    #: How many values it takes from beneath, and how many more it leaves than it found.
    reach: int = 0
    growth: int = 0
    #: Words in its code, and words that it runs if each loop turns once.
    size: int = 1
    cost: int = 1
    #: The built-in functions that it may run.
    builtins: frozenset[str] = frozenset()

    def then(self, following: Profile) -> Profile:
        return Profile(
            max(self.reach, following.reach - self.growth),
            self.growth + following.growth,
            self.size + following.size,
            self.cost + following.cost,
            self.builtins | following.builtins,
        )

    def either(self, other: Profile) -> Profile:
        return Profile(
            max(self.reach, other.reach),
            max(self.growth, other.growth),
            self.size + other.size,
            max(self.cost, other.cost),
            self.builtins | other.builtins,
        )


_PUSH = Profile(growth=1)
_POP = Profile(reach=1, growth=-1)
_BUILTIN_PROFILES = {
    name: Profile(len(it.takes), len(it.gives) - len(it.takes), builtins=frozenset({name}))
    for name, it in BUILTINS.items()
}


class Analysis:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._profiles: dict[Definition, Profile] = {}
        self._mentioned: set[Definition] = set()
        self._integers: set[int] = set()
        #: The variables that the style may assign to.
        self.changeable: set[Definition] = set()
        for function in program.functions:
            profile = Profile()
            for node in function.body:
                profile = profile.then(self._profile(node))
            self._profiles[function] = profile

    def reach(self, function: Definition) -> int:
        return self._of(function).reach

    def is_small(self, function: Definition) -> bool:
        return self._of(function).size <= _INLINE_SIZE

    def is_metered(self, function: Definition) -> bool:
        return self._of(function).cost > _METERED_COST

    def likely_types(self) -> list[str]:
        """The functions that look like entry types: nothing calls them, or they write a key."""
        commanded = {command.function for command in self._program.commands}
        functions = (self._program.symbols[name] for name in self._program.entry_types)
        return [
            function.name
            for function in functions
            if function not in commanded
            and (
                function not in self._mentioned
                or self._of(function).builtins >= {"cite$", "write$", "newline$"}
            )
        ]

    def decodes_utf8(self) -> bool:
        """Whether the style takes the codes of characters, and tells lead bytes of UTF-8 apart.

        One bound is not enough: a mere test for ASCII works on code points as well.
        """
        leads = self._integers.intersection(_AROUND_LEAD_BYTES)
        tests_for_ascii = not self._integers.isdisjoint({127, 128})
        takes_codes = self._program.symbols["chr.to.int$"] in self._mentioned
        return takes_codes and len(leads) + tests_for_ascii >= 2

    def _of(self, function: Definition) -> Profile:
        # A function whose definition broke off has no profile.
        return self._profiles.get(function) or Profile()

    def _profile(self, node: Node) -> Profile:
        match node:
            case Call():
                return self._call(node.symbol)
            case Literal(_, int(number)):
                self._integers.add(number)
            case Quote():
                self._mentioned.add(node.symbol)
                self.changeable.add(node.symbol)
            case Assign():
                self.changeable.add(node.variable)
                return _POP
            case If():
                return _POP.then(self._profile(node.then).either(self._profile(node.otherwise)))
            case While():
                return self._profile(node.condition).then(_POP).then(self._profile(node.body))
        return _PUSH

    def _call(self, symbol: Definition) -> Profile:
        self._mentioned.add(symbol)
        if symbol.role is Role.BUILTIN:
            return _BUILTIN_PROFILES[symbol.name]
        if symbol.role is not Role.FUNCTION:
            return _PUSH
        callee = self._of(symbol)
        size = callee.size if symbol.is_block or self.is_small(symbol) else 1
        cost = 1 if self.is_metered(symbol) else callee.cost
        return Profile(callee.reach, callee.growth, size, cost, callee.builtins)
