"""change.case$ and purify$."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.text.alphabet import WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    COMMAND,
    LETTER_COMMANDS,
    SPECIAL,
    Report,
    checked_parts,
    outer_parts,
)

_BRACE_OR_COLON = re.compile("[{}:]")
_AFTER_A_COLON = re.compile(f"(:[{WHITE}]+[^{WHITE}:])")


def change_case(alphabet: Alphabet, text: str, mode: str, report: Report) -> str:
    """Convert the text outside braces, and the special characters.

    `mode` is ``l`` or ``u``. With any other mode, only the braces are checked.
    """
    convert = alphabet.lower if mode == "l" else alphabet.upper if mode == "u" else str
    if "{" not in text and "}" not in text:
        return convert(text)
    return "".join(
        _convert_group(part, convert) if part[0] == "{" else convert(part)
        for part in checked_parts(text, report)
    )


def title_case(alphabet: Alphabet, text: str, after_colon: bool, report: Report) -> str:
    """Lowercase all but the first character, and any character after a colon and white space.

    With `after_colon`, the text counts as following a colon.
    """
    lower = alphabet.lower
    if not after_colon and text.isascii() and not _BRACE_OR_COLON.search(text):
        return text[:1] + text[1:].lower()
    result: list[str] = []
    keeps_next = True
    for part in checked_parts(text, report):
        if part[0] in "{}":
            result.append(part if keeps_next else _convert_group(part, lower))
            keeps_next = False
            continue
        before = ":" if after_colon and not result and part[0] in WHITE else ""
        run = before + part
        if ":" in run:
            pieces = _AFTER_A_COLON.split(run)
            pieces[::2] = map(lower, pieces[::2])
            lowered = "".join(pieces).removeprefix(before)
            keeps_next = run[-1] in WHITE and run.rstrip(WHITE).endswith(":")
        else:
            lowered, keeps_next = lower(run), False
        result.append(lowered if result else part[0] + lowered[len(lower(part[0])) :])
    return "".join(result)


def ends_after_colon(text: str, mode: str, after_colon: bool) -> bool:
    """Return whether `text` ends after a colon. BibTeX remembers this for the next change.case$."""
    if mode != "t":
        return after_colon and "{" not in text and "}" not in text
    if not (trimmed := text.rstrip(WHITE)):
        return after_colon
    return trimmed[-1] == ":" and outer_parts(trimmed)[-1][0] != "{"


def _convert_group(group: str, convert: Callable[[str], str]) -> str:
    """Convert a group if it is a special character. Only commands for letters are converted."""
    if not group.startswith(SPECIAL) or len(group) < len(r"{\o}"):
        return group
    result = "{"
    for name, rest in COMMAND.findall(group):
        if name not in LETTER_COMMANDS:
            result += f"\\{name}{convert(rest)}"
        elif convert(name) in LETTER_COMMANDS:
            result += f"\\{convert(name)}{convert(rest)}"
        else:  # \i, \j and \ss have no capital command, and become plain letters.
            result += convert(name + rest.lstrip(WHITE))
    return result


def purify(alphabet: Alphabet, text: str) -> str:
    """Keep only letters, digits and spaces, and spell special characters as plain letters."""
    if SPECIAL not in text:
        return alphabet.words_only(text)
    parts = outer_parts(text)
    for index, part in enumerate(parts):
        if part.startswith(SPECIAL):
            spelled = [LETTER_COMMANDS.get(name, "") + rest for name, rest in COMMAND.findall(part)]
            parts[index] = alphabet.words_only("".join(spelled)).replace(" ", "")
    return alphabet.words_only("".join(parts))
