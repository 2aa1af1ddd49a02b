"""change.case$, purify$, text.length$, text.prefix$, width$ and add.period$."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.text.alphabet import LETTER, WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    COMMAND,
    LETTER_COMMANDS,
    SPECIAL,
    Report,
    checked_parts,
    group_end,
    outer_parts,
    report_unbalanced,
)

_AFTER_A_COLON = re.compile(f"(:[{WHITE}]+[^{WHITE}:])")


def change_case(alphabet: Alphabet, text: str, mode: str, report: Report) -> str:
    """Convert the text outside braces, and the special characters.

    `mode` is ``l`` or ``u``. With any other mode, only the braces are checked.
    """
    convert = alphabet.lower if mode == "l" else alphabet.upper if mode == "u" else str
    if "{" not in text and "}" not in text:
        return convert(text)
    parts = checked_parts(text, report)
    return "".join([_convert_group(p, convert) if p[0] == "{" else convert(p) for p in parts])


def title_case(alphabet: Alphabet, text: str, after_colon: bool, report: Report) -> str:
    """Lowercase all but the first character, and any character after a colon and white space.

    With `after_colon`, the text counts as following a colon.
    """
    lower = alphabet.lower
    if text.isascii() and not (after_colon or "{" in text or ":" in text or "}" in text):
        return text[:1] + text[1:].lower()
    result: list[str] = []
    keeps_next = True
    for part in checked_parts(text, report):
        if part[0] in "{}":
            is_kept = keeps_next or part[:2] != SPECIAL
            result.append(part if is_kept else _convert_group(part, lower))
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
    if "{" not in text or SPECIAL not in text:  # One character is found much faster than two.
        return alphabet.words_only(text)
    parts = outer_parts(text)
    for index, part in enumerate(parts):
        if part[:2] == SPECIAL:
            spelled = [LETTER_COMMANDS.get(name, "") + rest for name, rest in COMMAND.findall(part)]
            parts[index] = alphabet.words_only("".join(spelled)).replace(" ", "")
    return alphabet.words_only("".join(parts))


_LIGATURE_WIDTHS = {"ss": 500, "ae": 722, "oe": 778, "AE": 903, "OE": 1014}
# Unlike the other built-ins, width$ takes any one character as a command's name, even a brace.
_TOKEN_IN_SPECIAL = rf"(?s)\\(?:({LETTER}+)|.?)[{WHITE}]*|[{{}}]|[^\\{{}}]+"
_BRACE_OR_RUN = "[{}]|[^{}]+"


def text_length(alphabet: Alphabet, text: str) -> int:
    """Count the characters. Braces do not count, and a special character counts as one."""
    length = 0
    for part in outer_parts(text) if SPECIAL in text else [text]:
        if part.startswith(SPECIAL):
            length += 1
        else:
            length += alphabet.length(part) - part.count("{") - part.count("}")
    return length


def text_prefix(alphabet: Alphabet, text: str, count: int) -> str:
    """Return the first `count` characters as `text_length` counts them, and close open groups."""
    kept: list[str] = []
    depth = 0
    for part in outer_parts(text):
        for piece in [part] if part.startswith(SPECIAL) else re.findall(_BRACE_OR_RUN, part):
            if count <= 0:
                return "".join(kept) + "}" * depth
            if piece[0] in "{}":
                depth = max(depth + piece.count("{") - piece.count("}"), 0)
                count -= piece.startswith(SPECIAL)
                kept.append(piece)
            else:
                kept.append(piece[: alphabet.whole_head(piece, count)])
                count -= alphabet.length(kept[-1])
    return "".join(kept) + "}" * depth


def width(alphabet: Alphabet, text: str, report: Report) -> int:
    """Return the width in thousandths of an em. Braces count, except in a special character."""
    if "{" not in text and "}" not in text:
        return alphabet.width(text)
    total = position = 0
    while (start := text.find("{", position)) >= 0:
        total += _width_outside(alphabet, text[position:start], text, report)
        if text.startswith(SPECIAL, start):
            own, end = _width_of_special(alphabet, text, start)
        else:
            end = group_end(text, start)
            own = alphabet.width(text[start : end or None])
        total += own
        if not end:
            report_unbalanced(text, report)
            return total
        position = end
    return total + _width_outside(alphabet, text[position:], text, report)


def _width_outside(alphabet: Alphabet, run: str, text: str, report: Report) -> int:
    for _ in range(run.count("}")):
        report_unbalanced(text, report)
    return alphabet.width(run)


def _width_of_special(alphabet: Alphabet, text: str, start: int) -> tuple[int, int]:
    """Return the width of the special character at `start`, and its end (0 if it is unclosed)."""
    total = depth = 0
    for token in re.compile(_TOKEN_IN_SPECIAL).finditer(text, start):
        if (name := token[1]) in LETTER_COMMANDS:
            total += _LIGATURE_WIDTHS.get(name) or alphabet.width(name[0])
        elif token[0] in ("{", "}"):
            depth += 1 if token[0] == "{" else -1
            if not depth:
                return total, token.end()
        elif token[0][0] != "\\":
            total += alphabet.width(token[0])
    return total, 0


def period_adder(alphabet: Alphabet) -> Callable[[str], str]:
    """Return add.period$, which adds nothing to an empty string or to the end of a sentence."""
    ends = alphabet.sentence_ends

    def add_period(text: str) -> str:
        return text + "." if text and not text.rstrip("}").endswith(ends) else text

    return add_period
