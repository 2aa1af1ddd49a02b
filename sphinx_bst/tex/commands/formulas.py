r"""The commands that begin a formula, and mhchem's ``\ce``, which becomes text with scripts."""

import re
from collections.abc import Sequence

from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.math.formula import put_formula
from sphinx_bst.tex.meanings import Commands
from sphinx_bst.tex.tokens import Token, end_of_group, is_run, singles
from sphinx_bst.tex.typesetter import Typesetter

_SIGNS = {"<=>": "⇌", "<->": "↔", "->": "→", "<-": "←", "*": "·", "#": "≡"}
_CHARGE = r"\d*[+-](?![A-Za-z(>])"
# This is matched against a string with one character for each token, and a ? for a command.
_PART = re.compile(
    r"(?P<sign><=>|<->|->|<-|[*#])"
    r"|(?P<math>\$[^$]*\$)"
    r"|(?P<marked>[_^])(?=\{)"
    rf"|\^(?P<raised>{_CHARGE}|\d+|.)"
    r"|_(?P<lowered>\d+|.)"
    r"|(?<=[A-Za-z)\]}])(?P<count>\d+(?:\.\d+(?![\d.]*H2O))?)"
    r"|(?<=[A-Za-z\d)\]}])(?P<charge>[+-])(?![A-Za-z\d(>?\[])"
    r"|(?<=[A-Za-z\d)\]])(?P<dot>\.)(?=\d*[A-Z])"
)
_SCRIPTS = {
    "raised": r"\textsuperscript",
    "charge": r"\textsuperscript",
    "lowered": r"\textsubscript",
    "count": r"\textsubscript",
}


def chemical_formula(argument: Sequence[Token]) -> list[Token]:
    """Return the tokens that print a chemical formula such as ``H2O`` or ``SO4^2-``."""
    tokens = singles(argument)
    text = "".join(token if len(token) == 1 else "?" for token in tokens)
    result: list[Token] = []
    done = 0
    while match := _PART.search(text, done):
        result += tokens[done : match.start()]
        kind, done = match.lastgroup or "", match.end()
        if kind == "marked":
            done = end_of_group(tokens, done) + 1
            command = _SCRIPTS["raised" if match[0] == "^" else "lowered"]
            result += [command, *_with_minus(tokens[match.end() : done])]
        elif kind in _SCRIPTS:
            result += [_SCRIPTS[kind], "{", *_with_minus(tokens[slice(*match.span(kind))]), "}"]
        elif kind == "math":
            result += tokens[match.start() : done]
        else:
            result.append(_SIGNS.get(match[0], "·"))
    return result + tokens[done:]


def _with_minus(tokens: Sequence[Token]) -> list[Token]:
    return [token.replace("-", "−") if is_run(token) else token for token in tokens]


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
