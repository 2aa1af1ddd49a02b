"""Text as the document tree requires it: with TeX's ligatures, in NFC, and without controls."""

import re
from unicodedata import combining, is_normalized, normalize

from sphinx_bst.core.text import CONTROLS, DECEIVERS

#: `tokens` uses some of these internally, so the input must not contain them.
_NONCHARACTERS = "\ufdd0-\ufdef\ufeff\ufffe\uffff"
_CONTROLS = re.compile(f"[{CONTROLS}{DECEIVERS}{_NONCHARACTERS}]")
#: Even the check may take quadratic time, so a longer text first loses its surplus marks.
_LONGEST_CHECKED = 500
#: No script puts more combining marks on a letter, and normalizing them takes quadratic time.
_MAX_MARKS = 30
_MANY_MARKS = re.compile(rf"[^\w\x00-\u02ff]{{{_MAX_MARKS + 1},}}")


def without_controls(text: str) -> str:
    """Return `text` without control characters (except tab and newline) and noncharacters."""
    # The test is several times faster than the pattern.
    return text if text.replace("\n", " ").isprintable() else _CONTROLS.sub("", text)


def normalized(text: str) -> str:
    """Return `text` in Unicode normal form C."""
    if len(text) <= _LONGEST_CHECKED and is_normalized("NFC", text):
        return text
    if len(text) > _MAX_MARKS:
        text = _MANY_MARKS.sub(_without_surplus_marks, text)
    return normalize("NFC", text)


def _without_surplus_marks(marks: re.Match[str]) -> str:
    kept, surplus = marks[0][:_MAX_MARKS], marks[0][_MAX_MARKS:]
    return kept + "".join(c for c in surplus if not combining(normalize("NFD", c)[0]))


#: The characters that can be part of a ligature.
LIGATURE_CHARACTERS = "-`'<>!?"


def with_ligatures(text: str) -> str:
    """Return `text` with each ligature, such as ``--``, as the character that it prints."""
    if "--" in text:
        text = text.replace("---", "—").replace("--", "–")
    if "`" in text:
        text = text.replace("!`", "¡").replace("?`", "¿").replace("``", "“").replace("`", "‘")
    if "'" in text:
        text = text.replace("''", "”").replace("'", "’")
    if "<" in text or ">" in text:
        text = text.replace("<<", "«").replace(">>", "»")
    return text
