"""Macro definitions as a string, so that those of a journal's class can be cached and compared.

The string is a JSON object with one member for each token. A command that is written in Python is
stored as the name that it has in the kernel.
"""

from __future__ import annotations

import json
from collections.abc import Container, Mapping
from functools import lru_cache
from typing import Any

from sphinx_bst.core.text import Source
from sphinx_bst.tex.commands.registers import Register, register_of
from sphinx_bst.tex.library import definitions_in, kernel
from sphinx_bst.tex.meanings import Character, Command, Macro, Meaning, Symbol
from sphinx_bst.tex.tokens import Token

#: The kernel's text, link and font commands stay ours, so that text stays text. These may change.
_REPLACEABLE = frozenset({r"\@urlstyle", r"\languagename", r"\refname"})


@lru_cache(maxsize=16)
def compile_macros(text: str) -> str:
    """Return the table of the definitions in `text`, which is written like one of our packages."""
    return dump_macros(definitions_in(Source("macros", text), kernel()), {})


def dump_macros(meanings: Mapping[Token, Meaning], numbers: Mapping[str, int]) -> str:
    """Serialize `meanings`, except the kernel's. `numbers` has the values of the registers."""
    ours = kernel()
    names = {meaning: name for name, meaning in ours.items() if isinstance(meaning, Command)}
    table: dict[Token, list[Any]] = {}
    for token, meaning in sorted(meanings.items()):
        if token in ours and (token not in _REPLACEABLE or meaning is ours[token]):
            continue
        match meaning:
            case Macro():
                parameters = [meaning.delimiters, meaning.prefix, meaning.default]
                table[token] = ["macro", meaning.template, *parameters, meaning.protected]
            case Character():
                table[token] = ["character", meaning.token]
            case Symbol():
                table[token] = ["symbol", meaning.text, meaning.code]
            case _ if meaning in names:
                table[token] = ["alias", names[meaning]]
            case _ if register := register_of(meaning):
                value = numbers.get(register.name, 0)
                table[token] = ["register", register.name, register.kind, value]
    return _serialized(table)


def merge_macros(table: str, lower: str) -> str:
    """Return `table`, with the macros of `lower` that it lacks."""
    return _serialized({**json.loads(lower), **json.loads(table)})


def without_macros(table: str, tokens: Container[Token]) -> str:
    """Return `table` without the definitions of `tokens`."""
    return _serialized({key: row for key, row in json.loads(table).items() if key not in tokens})


def _serialized(rows: Mapping[Token, list[Any]]) -> str:
    return json.dumps(rows, separators=(",", ":")) if rows else ""


def tokens_in(meaning: Meaning) -> set[Token]:
    """Return the tokens that `meaning` expands to, apart from its arguments."""
    return set(meaning.tokens()) if isinstance(meaning, Macro) else set()


@lru_cache(maxsize=8)
def load_macros(table: str) -> Mapping[Token, Meaning]:
    """Return the meanings that `dump_macros` serialized."""
    return {token: _meaning(*row) for token, row in json.loads(table or "{}").items()}


def _meaning(kind: str, *values: Any) -> Meaning:
    match kind:
        case "macro":
            template, delimiters, prefix, default, protected = values
            return Macro(
                tuple(part if isinstance(part, int) else tuple(part) for part in template),
                tuple(map(tuple, delimiters)),
                tuple(prefix),
                None if default is None else tuple(default),
                protected,
            )
        case "character":
            return Character(*values)
        case "symbol":
            return Symbol(*values)
        case "alias":
            return kernel()[values[0]]
    return Register(*values).command()
