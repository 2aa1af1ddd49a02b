"""The built-in styles: one source, and the switches that make nine styles of it.

The source is the files of ``source/`` in order. A line such as ``%if web and not alpha``, with
``%else`` and ``%end``, keeps or drops the lines between. That happens before the style runs,
because the switches also decide which fields and entry types it declares.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

_SOURCE = Path(__file__).with_name("source")


class Recipe(NamedTuple):
    summary: str
    #: web: links, modern entry types, and few warnings.
    #: sorted: by label or by author; otherwise in order of citation.
    #: numeric, alpha or authoryear: the kind of label.
    #: short: initials, and short names of months and journals.
    switches: tuple[str, ...]


STYLES = {
    "plain-web": Recipe("Numbered, sorted by author, with links.", ("web", "numeric", "sorted")),
    "unsrt-web": Recipe("Numbered in order of citation, with links.", ("web", "numeric")),
    "alpha-web": Recipe("Sorted by labels such as Hal87, with links.", ("web", "alpha", "sorted")),
    "unsrtalpha-web": Recipe(
        "Labels such as Hal87 in order of citation, with links.", ("web", "alpha")
    ),
    "authoryear-web": Recipe(
        "Cited by author and year, with links.", ("web", "authoryear", "sorted")
    ),
    "plain": Recipe("Numbered, sorted by author.", ("numeric", "sorted")),
    "unsrt": Recipe("Numbered in order of citation.", ("numeric",)),
    "alpha": Recipe("Sorted by labels such as Hal87.", ("alpha", "sorted")),
    "abbrv": Recipe("Numbered, sorted by author, with initials.", ("numeric", "sorted", "short")),
}


def assemble(name: str) -> str:
    """The complete ``.bst`` text of a built-in style."""
    recipe = STYLES[name]
    parts = [f"% {name}, a built-in style of sphinx-bst. {recipe.summary}\n"]
    for path in sorted(_SOURCE.glob("*.bst")):
        lines = path.read_text(encoding="ascii").splitlines(keepends=True)
        parts.append("".join(_select(lines, recipe.switches)).strip("\n") + "\n")
    return "\n".join(part for part in parts if part.strip())


def _select(lines: Iterable[str], switches: Collection[str]) -> Iterator[str]:
    conditions: list[bool] = []
    for line in lines:
        match line.split():
            case ["%if", *words]:
                conditions.append(_holds(" ".join(words), switches))
            case ["%else"]:
                conditions[-1] = not conditions[-1]
            case ["%end"]:
                conditions.pop()
            case _ if all(conditions):
                yield line


def _holds(condition: str, switches: Collection[str]) -> bool:
    if " or " in condition:
        return any(_holds(part, switches) for part in condition.split(" or "))
    if " and " in condition:
        return all(_holds(part, switches) for part in condition.split(" and "))
    if condition.startswith("not "):
        return condition.removeprefix("not ") not in switches
    return condition in switches
