r"""Tokens are plain strings, and their first character tells their kind.

==================  ==========================================================================
``\name``           a control sequence
``~``, ``~x``       an active character: the tie, or another character ``x``
``{ } $ #``         a character with TeX's usual meaning for it; likewise a space
anything else       a *run* of ordinary characters, with single spaces inside or at its end
==================  ==========================================================================

Runs make text cheap, and are split only where a command wants a single token. Inside a run, a
Unicode noncharacter stands in for each character that would make it look like another kind.
"""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

Token: TypeAlias = str

#: The first characters of tokens that can be given a meaning.
DEFINABLE = frozenset("\\~")
_NOT_TEXT = DEFINABLE.union("{}$")
_SPECIAL = "\\~{}$#"
_STAND_INS = "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4\ufdd5"
TO_ORDINARY = str.maketrans(_SPECIAL, _STAND_INS)
_FROM_ORDINARY = str.maketrans(_STAND_INS, _SPECIAL)
_STAND_IN = re.compile(f"[{_STAND_INS}]")

_RUN_OR_SPACE = re.compile(r"[^ ]{1,200}| ")


def is_run(token: Token) -> bool:
    return token[0] not in "\\~{}$# "


def has_commands(tokens: Iterable[Token]) -> bool:
    """Return whether any of `tokens` is a control sequence or an active character."""
    for token in tokens:  # noqa: SIM110 (a generator is three times slower)
        if token[0] in DEFINABLE:
            return True
    return False


def is_text(tokens: Iterable[Token]) -> bool:
    """Return whether all of `tokens` just print their characters."""
    for token in tokens:  # noqa: SIM110
        if token[0] in _NOT_TEXT:
            return False
    return True


def ordinary(text: str) -> list[Token]:
    """Tokens that stand for the characters of `text`, none of them special."""
    return _RUN_OR_SPACE.findall(text.translate(TO_ORDINARY))


def characters(run: str) -> str:
    """The characters that a run stands for."""
    return run if run.isascii() or not _STAND_IN.search(run) else run.translate(_FROM_ORDINARY)


def spelling(token: Token) -> str:
    r"""The token as it was typed, which is what ``\string`` gives."""
    return token[-1] if token[0] == "~" else characters(token)


def source_of(tokens: Iterable[Token]) -> str:
    r"""The tokens as ``\detokenize`` gives them, with a space after each control word."""
    return "".join(f"{t} " if t[0] == "\\" and t[-1].isalpha() else spelling(t) for t in tokens)


def singles(tokens: Iterable[Token]) -> list[Token]:
    """The tokens as TeX itself has them, with a token for each character of a run."""
    return [single for token in tokens for single in (token if is_run(token) else (token,))]


def hashes_doubled(tokens: Sequence[Token]) -> Sequence[Token]:
    """Return `tokens` in the form that a macro's definition must have to produce them."""
    if "#" not in tokens:
        return tokens
    return [copy for token in tokens for copy in (token,) * (2 if token == "#" else 1)]


def braced(tokens: Iterable[Token]) -> list[Token]:
    return ["{", *tokens, "}"]


def unbraced(tokens: list[Token]) -> list[Token]:
    """`tokens` without the braces that enclose them all, if there are such."""
    if not tokens or tokens[0] != "{" or tokens[-1] != "}":
        return tokens
    return tokens[1:-1] if end_of_group(tokens, 0) == len(tokens) - 1 else tokens


def end_of_group(tokens: Sequence[Token], start: int) -> int:
    """The index of the brace that closes the one at `start`."""
    depth = 0
    try:
        while True:
            end = tokens.index("}", start)
            depth += tokens[start:end].count("{") - 1
            if not depth:
                return end
            start = end + 1
    except ValueError:
        return len(tokens)


def balanced(tokens: Iterable[Token]) -> list[Token]:
    """`tokens` without the braces that close nothing, and with those that are missing."""
    kept, depth = [], 0
    for token in tokens:
        if token != "}" or depth:
            depth += (token == "{") - (token == "}")
            kept.append(token)
    return kept + ["}"] * depth


def stripped(tokens: list[Token]) -> list[Token]:
    """`tokens` without the spaces at either end."""
    start, end = 0, len(tokens)
    while start < end and tokens[start] == " ":
        start += 1
    while start < end and tokens[end - 1] == " ":
        end -= 1
    kept = tokens[start:end]
    if kept and kept[-1][-1] == " " and is_run(kept[-1]):
        kept[-1] = kept[-1][:-1]
    return kept
