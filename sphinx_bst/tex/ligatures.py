"""The sequences of characters that TeX's fonts print as one, such as ``--``."""

#: For a character, the ligatures that contain it, in the order in which they are tried.
_LIGATURES = (
    ("-", (("---", "—"), ("--", "–"))),
    ("`", (("!`", "¡"), ("?`", "¿"), ("``", "“"), ("`", "‘"))),
    ("'", (("''", "”"), ("'", "’"))),
    ("<", (("<<", "«"),)),
    (">", ((">>", "»"),)),
)
#: The characters that can be part of a ligature.
LIGATURE_CHARACTERS = "-`'<>!?"
#: The characters that ligatures print.
LIGATURES = frozenset(printed for _, pairs in _LIGATURES for _, printed in pairs)


def with_ligatures(text: str) -> str:
    """Return `text` with each ligature as the character that it prints."""
    for character, ligatures in _LIGATURES:
        if character in text:
            for typed, printed in ligatures:
                text = text.replace(typed, printed)
    return text
