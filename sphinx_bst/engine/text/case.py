"""change.case$ and purify$."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.text.alphabet import WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    COMMAND,
    LETTER_COMMANDS,
    Complain,
    complain_of_braces,
    is_special,
    is_unbalanced,
    outer_parts,
)

_AFTER_A_COLON = re.compile(f"(:[{WHITE}]+[^{WHITE}:])")


def change_case(alphabet: Alphabet, text: str, mode: str, complain: Complain) -> str:
    """Convert what stands outside braces, and special characters.

    `mode` is ``l`` or ``u``; any other only has the braces checked.
    """
    convert = alphabet.lower if mode == "l" else alphabet.upper if mode == "u" else str
    if "{" not in text and "}" not in text:
        return convert(text)
    return "".join(
        _convert_group(part, text, convert, complain) if part[0] in "{}" else convert(part)
        for part in outer_parts(text)
    )


def title_case(alphabet: Alphabet, text: str, after_colon: bool, complain: Complain) -> str:
    """Lower case, but for the first character and for each one after a colon and white space.

    With `after_colon`, the text counts as following a colon.
    """
    result = ""
    keep_next = True
    for part in outer_parts(text):
        if part[0] in "{}":
            result += _convert_group(part, text, str if keep_next else alphabet.lower, complain)
            keep_next = False
            continue
        first = "" if result else part[0]
        if ":" in part or (after_colon and first):
            # A blank at the very start keeps the colon of the text before alive.
            marked = ":" + part if after_colon and first and first in WHITE else part
            pieces = _AFTER_A_COLON.split(marked)
            pieces[::2] = map(alphabet.lower, pieces[::2])
            lowered = "".join(pieces)[len(marked) - len(part) :]
            keep_next = part[-1] in WHITE and marked.rstrip(WHITE).endswith(":")
        else:
            lowered = alphabet.lower(part)
            keep_next = False
        result += first + lowered[len(alphabet.lower(first)) :] if first else lowered
    return result


def ends_after_colon(text: str, mode: str, after_colon: bool) -> bool:
    """BibTeX carries this from one change.case$ to the next."""
    if mode != "t":
        return after_colon and "{" not in text and "}" not in text
    if not (trimmed := text.rstrip(WHITE)):
        return after_colon
    return trimmed[-1] == ":" and outer_parts(trimmed)[-1][0] != "{"


def _convert_group(group: str, text: str, convert: Callable[[str], str], complain: Complain) -> str:
    if is_unbalanced(group):
        complain_of_braces(text, complain)
    if not is_special(group) or len(group) < len("{\\o}"):
        return group

    def convert_command(command: re.Match[str]) -> str:
        name, rest = command.groups()
        if name not in LETTER_COMMANDS:
            return f"\\{name}{convert(rest)}"
        if convert(name) in LETTER_COMMANDS:
            return f"\\{convert(name)}{convert(rest)}"
        # \i, \j and \ss have no capital command, and become plain letters.
        return convert(name + rest.lstrip(WHITE))

    return COMMAND.sub(convert_command, group)


def purify(alphabet: Alphabet, text: str) -> str:
    """Words alone, with each special character spelled as plain letters."""
    if "{\\" not in text:
        return alphabet.words_only(text)
    return "".join(
        _purify_special(alphabet, part) if is_special(part) else alphabet.words_only(part)
        for part in outer_parts(text)
    )


def _purify_special(alphabet: Alphabet, special: str) -> str:
    spelled = (LETTER_COMMANDS.get(name, "") + rest for name, rest in COMMAND.findall(special))
    return alphabet.words_only("".join(spelled)).replace(" ", "")
