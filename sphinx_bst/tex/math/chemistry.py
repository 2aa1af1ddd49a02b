r"""mhchem's ``\ce``, rewritten as text with subscripts and superscripts."""

import re
from collections.abc import Sequence

from sphinx_bst.tex.tokens import Token, end_of_group, is_run, singles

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
