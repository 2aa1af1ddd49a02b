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

_AFTER_A_COLON = re.compile(f":[{WHITE}]+(?=[^{WHITE}])")
#: A shorter group cannot hold a brace, a backslash, a letter and a brace.
_SHORTEST_SPECIAL = 4


def change_case(alphabet: Alphabet, text: str, mode: str, complain: Complain) -> str:
    """Convert what stands outside braces, and special characters.

    `mode` is ``l`` or ``u``; any other only has the braces checked.
    """
    convert = {"l": alphabet.lower, "u": alphabet.upper}.get(mode, str)
    if "{" not in text and "}" not in text:
        return convert(text)
    result = []
    done = 0
    for part in outer_parts(text):
        if part[0] not in "{}":
            result.append(convert(part))
        else:
            result.append(_convert_group(part, text, done, convert, complain))
        done += len(part)
    return "".join(result)


def title_case(alphabet: Alphabet, text: str, after_colon: bool, complain: Complain) -> str:
    """Lower case, but for the first character and for each one after a colon and white space.

    With `after_colon`, the text counts as following a colon.
    """
    result = []
    done = 0
    keep_next = True
    for part in outer_parts(text):
        if part[0] in "{}":
            convert = str if keep_next else alphabet.lower
            result.append(_convert_group(part, text, done, convert, complain))
            keep_next = False
        else:
            colon = ":" if after_colon and not done else ""
            result.append(_lower_run(alphabet, colon + part, len(colon) if not done else None))
            result[-1] = result[-1][len(colon) :]
            keep_next = part[-1] in WHITE and (colon + part).rstrip(WHITE).endswith(":")
        done += len(part)
    return "".join(result)


def ends_after_colon(text: str, mode: str, after_colon: bool) -> bool:
    """BibTeX carries this from one change.case$ to the next."""
    if mode != "t":
        return after_colon and "{" not in text and "}" not in text
    if not (trimmed := text.rstrip(WHITE)):
        return after_colon
    return trimmed[-1] == ":" and [*outer_parts(trimmed)][-1][0] != "{"


def _lower_run(alphabet: Alphabet, run: str, first: int | None) -> str:
    """Lower a run without braces, but for the character at `first` and those after colons."""
    kept = [] if first is None else [first]
    if ":" in run:
        kept += [colon.end() for colon in _AFTER_A_COLON.finditer(run)]
    result: list[str] = []
    done = 0
    for index in kept:
        result += alphabet.lower(run[done:index]), run[index]
        done = index + 1
    return "".join(result) + alphabet.lower(run[done:])


def _convert_group(
    group: str, text: str, start: int, convert: Callable[[str], str], complain: Complain
) -> str:
    if is_unbalanced(group):
        complain_of_braces(text, complain)
    if not is_special(group) or len(text) - start < _SHORTEST_SPECIAL:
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
    """Keep letters and digits, and make spaces of white space, hyphens and ties."""
    if "{\\" not in text:
        return _purify_plain(alphabet, text)
    return "".join(
        _purify_special(alphabet, part) if is_special(part) else _purify_plain(alphabet, part)
        for part in outer_parts(text)
    )


def _purify_plain(alphabet: Alphabet, text: str) -> str:
    spaced = text.replace("-", " ").replace("~", " ").replace("\t", " ").replace("\r", " ")
    return alphabet.words_only(spaced)


def _purify_special(alphabet: Alphabet, special: str) -> str:
    spelled = (LETTER_COMMANDS.get(name, "") + rest for name, rest in COMMAND.findall(special))
    return alphabet.words_only("".join(spelled)).replace(" ", "")
