"""How much work one entry may cause."""

from sphinx_bst.limits import Limits

#: Work is counted in tokens moved and characters printed. An expansion costs this much on top.
EXPANSION_COST = 4
#: Real entries need about one unit for each of their characters.
_PER_CHARACTER = 8
_LEAST = 100


class RunawayError(Exception):
    """The entry went past the limit called `limit`, and is given up."""

    def __init__(self, limit: str, cause: str) -> None:
        super().__init__(cause)
        self.limit = limit
        self.cause = cause


class Budget:
    """A fixed allowance, and more in proportion to the entry's length, so that cost is linear."""

    def __init__(self, limits: Limits) -> None:
        self._allowance = EXPANSION_COST * limits.expansions
        self.left = self._allowance

    def renew(self, length: int) -> None:
        self.left = self._allowance
        self.grant(length)

    def grant(self, length: int) -> None:
        self.left += _PER_CHARACTER * length

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise RunawayError("expansions", "a macro expands without end, or to too much text")

    def tighten(self) -> None:
        """Allow less after a runaway, so that thousands of them take little longer than one."""
        self._allowance = max(self._allowance // 4, _LEAST)
