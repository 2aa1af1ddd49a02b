"""Lists of the form ``key={value}, key=value``, for packages that format entries themselves."""

from collections.abc import Iterator

from sphinx_bst.tex.meanings import Commands
from sphinx_bst.tex.tokens import Token, braced, stripped, unbraced
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()


@COMMANDS.command(r"\@eachpair")
def each_pair(tex: Typesetter) -> None:
    r"""``\@eachpair\action{a=1, b=2}`` gives ``\action{a}{1}\action{b}{2}``."""
    action, calls = tex.argument(), []
    for item in list(_split(tex, tex.argument(), ",")):
        key, *values = _split(tex, item, "=")
        if key := stripped(key):
            value = [token for part in values for token in ("=", *part)][1:]
            calls += [*action, *braced(key), *braced(unbraced(stripped(value)))]
    tex.push(calls)


@COMMANDS.command(r"\@eachitem")
def each_item(tex: Typesetter) -> None:
    r"""``\@eachitem\action{a, b}`` gives ``\action{a}\action{b}``."""
    action, items = tex.argument(), list(_split(tex, tex.argument(), ","))
    tex.budget.spend(len(action) * len(items))
    tex.push([token for item in items for token in (*action, *braced(stripped(item)))])


def _split(tex: Typesetter, tokens: list[Token], separator: Token) -> Iterator[list[Token]]:
    with tex.reading_only([*tokens, separator]):
        while (part := tex.tokens_before((separator,))) is not None:
            yield part
