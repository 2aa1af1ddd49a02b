"""Finding the words that a user typed inside a stored citation, so that no run deletes them.

The text of a stored citation is rewritten on each run, and the old text cannot be computed again,
because the style, the database or the citation may have changed. So the citation stores the length
and the CRC of its generated text. Whatever must be removed to get that checksum was added.
"""

import re
from zlib import crc32

from sphinx_bst.tex.accents import with_plain_letters

_CHECKSUM = re.compile(r"(?P<length>[0-9]{1,9})-[0-9a-f]{8}")
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
#: Trying each position takes quadratic time, so a longer text counts as edited.
_LONGEST_SEARCHED = 10_000

_MARKUP = re.compile(rf"{_TAG.pattern}|&#?\w+;|\\[A-Za-z]+")
_WORD = re.compile(r"[^\W_]+")
#: What closes a citation after its last link: perhaps a note, and then a bracket.
_CLOSING = re.compile(r"(?:[^\[\]()]|\([^()]*\))*?(?:\\?\]|\))(?:</sup>)?")
_OPENING_BRACKET = re.compile(r"\\?\[|\(")
_NAMES_NO_AUTHOR_FIRST = re.compile(r"\[|\\citep\b|\\(?:paren|auto)cite|<cite ")


def checksum(shown: str) -> str:
    """Return the checksum of the generated text of a citation."""
    return f"{len(shown)}-{crc32(shown.encode(errors='replace')):08x}"


def added_text(content: str, expected: str | None, typed: str) -> tuple[str, str]:
    """Return the user's text in the `content` of a span: what goes before it, and what after.

    :param expected: The stored checksum. Notebooks from release 0.1 have none.
    :param typed: The citation as it was typed.
    """
    parts = _CHECKSUM.fullmatch(expected or "")
    if parts is None:
        before, after = _outside_brackets(content, typed)
    else:
        before, after = _by_checksum(content, parts[0], int(parts["length"]))
    # A word must not become part of a bare @key, or make it look like an e-mail address.
    return before + " " * before[-1:].isalnum(), " " * after[:1].isalnum() + after


def _by_checksum(content: str, expected: str, length: int) -> tuple[str, str]:
    added = len(content) - length
    if checksum(content) == expected:
        return "", ""
    if added > 0 and len(content) <= _LONGEST_SEARCHED:
        for start in range(added + 1):  # at either end, or at both
            if checksum(content[start : start + length]) == expected:
                return content[:start], content[start + length :]
        for start in range(1, length):  # at one place in the middle
            if checksum(content[:start] + content[start + added :]) == expected:
                return "", content[start : start + added]
    # The generated text itself was edited, so all of it may be the user's.
    text = _TAG.sub("", content).strip()
    return "", text and f" {text}"


def _outside_brackets(content: str, typed: str) -> tuple[str, str]:
    """Without a checksum, take the text outside the citation's brackets to be the user's."""
    head, link, _ = content.partition('<a href="#cite-')
    if not link:  # \nocite shows nothing
        return "", content
    tail = content.rpartition("</a>")[2]
    closing = _CLOSING.match(tail)
    after = tail[closing.end() :] if closing else tail
    brackets = list(_OPENING_BRACKET.finditer(head))
    before = ""
    if brackets and _NAMES_NO_AUTHOR_FIRST.match(typed):
        before = head[: brackets[0].start()]
    # Without brackets around them, the citation's own notes are at its ends.
    own_words = _words(with_plain_letters(typed))
    return before if _words(before) - own_words else "", after if _words(after) - own_words else ""


def _words(text: str) -> set[str]:
    return set(_WORD.findall(_MARKUP.sub(" ", text)))
