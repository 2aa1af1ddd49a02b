"""The commands that begin a formula."""

from collections.abc import Sequence

from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.math.chemistry import chemical_formula
from sphinx_bst.tex.math.formula import put_formula
from sphinx_bst.tex.meanings import Commands
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()
#: If one of these comes before the closing dollar sign, the opening one was meant as text.
_NEVER_IN_FORMULA = frozenset({r"\par", r"\newblock", r"\bibitem"})


@COMMANDS.command("$")
def dollar(tex: Typesetter) -> None:
    following = tex.next()
    if following == "$":
        _formula_until(tex, ("$", "$"), "$$")
    else:
        tex.put_back(following)
        _formula_until(tex, ("$",), "$")


@COMMANDS.command(r"\(")
def inline(tex: Typesetter) -> None:
    _formula_until(tex, (r"\)",), "(")


@COMMANDS.command(r"\[")
def display(tex: Typesetter) -> None:
    _formula_until(tex, (r"\]",), "[")


def _formula_until(tex: Typesetter, closing: Sequence[Token], as_text: str) -> None:
    tokens = tex.tokens_before(closing)
    if tokens is not None and _NEVER_IN_FORMULA.isdisjoint(tokens):
        put_formula(tex, tokens)
        return
    if tokens is not None:
        tex.push([*tokens, *closing])
    tex.report(TexCode.BAD_TEX, f"a formula lacks its closing {''.join(closing)}")
    tex.put(as_text)


@COMMANDS.command(r"\ensuremath")
def ensuremath(tex: Typesetter) -> None:
    put_formula(tex, tex.argument())


@COMMANDS.command(r"\@chemical")
def chemical(tex: Typesetter) -> None:
    tex.push(chemical_formula(tex.argument()))
