"""How much work one entry may cause."""

from sphinx_bst.limits import Limits

#: Work is counted in tokens moved and characters printed. An expansion costs this much on top.
EXPANSION_COST = 4
#: Every entry may cost this much for each of its characters. Real ones need up to three.
_GRANTED_PER_CHARACTER = 6
#: An entry that costs more than this for each character draws on the reserve.
_FREE_PER_CHARACTER = 64
#: How many entries can use up their whole allowance before the reserve is gone.
_ALLOWANCES_IN_RESERVE = 3
_LEAST_ALLOWANCE = 100


class RunawayError(Exception):
    """The entry went past the limit called `limit`, and is given up."""

    def __init__(self, limit: str, cause: str) -> None:
        super().__init__(cause)
        self.limit = limit
        self.cause = cause


class Budget:
    """Each entry gets a fixed allowance, and more in proportion to its length.

    The allowances come out of one reserve. So the cost of a list is linear in its length, even
    if thousands of its entries run away.
    """

    def __init__(self, limits: Limits) -> None:
        self._allowance = EXPANSION_COST * limits.expansions
        self._reserve = _ALLOWANCES_IN_RESERVE * self._allowance
        self._left = self._granted = self._allowance
        self._length = 0

    def renew(self, length: int) -> None:
        """Begin an entry of `length` characters."""
        spent = self._granted - max(self._left, 0)
        self._reserve -= max(spent - _FREE_PER_CHARACTER * self._length, 0)
        self._left = self._granted = min(self._allowance, max(self._reserve, _LEAST_ALLOWANCE))
        self._length = 0
        self.grant(length)

    def grant(self, length: int) -> None:
        """Allow for `length` more characters."""
        self._length += length
        self._granted += _GRANTED_PER_CHARACTER * length
        self._left += _GRANTED_PER_CHARACTER * length

    def spend(self, amount: int) -> None:
        self._left -= amount
        if self._left < 0:
            self._length = 0  # nothing of a runaway is free
            raise RunawayError("expansions", "a macro expands without end, or to too much text")
