"""How much work a bibliography may cause.

Work is counted in tokens moved and characters printed, so it does not depend on the machine. The
budget is one balance. It starts full, each entry adds to it in proportion to its length, and it
never holds more than one entry may spend. So the total work is linear in the length of the input,
even if every entry loops without end.
"""

from sphinx_bst.core.limits import Limits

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
    """The work that may still be done. The limit ``expansions`` sets the full balance."""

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
