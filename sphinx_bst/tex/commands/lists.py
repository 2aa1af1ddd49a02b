"""Commands for our packages that format lists, ordinals and dates, and their helper functions."""

import os
from collections.abc import Sequence

from sphinx_bst.tex.meanings import Commands
from sphinx_bst.tex.tokens import Token, braced, stripped, unbraced
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()
_ORDINAL_ENDINGS = {"1": "st", "2": "nd", "3": "rd"}


def split(tex: Typesetter, tokens: Sequence[Token], separator: Token) -> list[list[Token]]:
    """Split `tokens` at each `separator` outside braces, and strip the spaces of each part."""
    with tex.reading_only([*tokens, separator]):
        return [stripped(part) for part in iter(lambda: tex.tokens_before((separator,)), None)]


def pairs(tex: Typesetter, tokens: Sequence[Token]) -> list[tuple[list[Token], list[Token]]]:
    """Return the keys and values of ``key={value}, key=value``."""
    result = []
    for item in filter(None, split(tex, tokens, ",")):
        with tex.reading_only(item):
            key = tex.tokens_before(("=",))
            rest = unbraced(stripped(tex.stack[::-1]))
        result.append((rest, []) if key is None else (stripped(key), rest))
    return result


def joined(separator: Sequence[Token], parts: Sequence[Sequence[Token]]) -> list[Token]:
    """Join the non-empty `parts` with `separator`."""
    return [token for part in parts if part for token in (*separator, *part)][len(separator) :]


@COMMANDS.command(r"\@eachitem")
def each_item(tex: Typesetter) -> None:
    r"""``\@eachitem\action{a, b}`` gives ``\action{a}\action{b}``."""
    action = tex.argument()
    for item in reversed(split(tex, tex.argument(), ",")):
        tex.push([*action, *braced(item)] if item else [])


@COMMANDS.command(r"\@eachpair")
def each_pair(tex: Typesetter) -> None:
    r"""``\@eachpair\action{a=1, b=2}`` gives ``\action{a}{1}\action{b}{2}``."""
    action = tex.argument()
    for key, value in reversed(pairs(tex, tex.argument())):
        tex.push([*action, *braced(key), *braced(value)])


@COMMANDS.expandable(r"\@join")
def join(tex: Typesetter) -> None:
    r"""``\@join{, }{{a}{}{b}}`` gives ``a, b``."""
    separator, parts = tex.argument(), []
    with tex.reading_only(tex.argument()):
        while tex.accept("{"):
            parts.append(tex.expanded_front(tex.rest_of_group()))
    tex.budget.spend(len(separator) * len(parts))
    tex.push(joined(separator, parts))


@COMMANDS.expandable(r"\@ordinal")
def ordinal(tex: Typesetter) -> None:
    """Turn 2 into 2nd. An argument that is not a number is left unchanged."""
    tokens = tex.argument()
    if (number := tex.text_of(tokens)).isdecimal():
        tokens.append("th" if number[-2:-1] == "1" else _ORDINAL_ENDINGS.get(number[-1], "th"))
    tex.push(tokens)


@COMMANDS.expandable(r"\@today")
def today(tex: Typesetter) -> None:
    """Print the date. As in Sphinx, ``SOURCE_DATE_EPOCH`` makes it reproducible."""
    from datetime import datetime, timezone  # slow to import, and seldom used

    try:
        now = datetime.fromtimestamp(int(os.environ["SOURCE_DATE_EPOCH"]), timezone.utc)
    except (KeyError, ValueError, OverflowError, OSError):
        now = datetime.now()
    tex.push([r"\@monthname", "{", str(now.month), "}", " ", f"{now.day}, {now.year}"])
