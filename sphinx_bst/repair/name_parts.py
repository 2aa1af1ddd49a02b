"""What the words of one name are: initials, a surname in capitals, or a sign of an organisation."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from sphinx_bst.repair.text import is_balanced, lazy_pattern, split_outside_braces, ungrouped
from sphinx_bst.tex.accents import with_plain_letters

COMMA = lazy_pattern(r"(?<!\\), ?")
_SPACE = lazy_pattern(r"(?<!\\)[ ~]")
#: The commands with which authors mark their own names.
FONT_COMMAND = "textbf|textit|textsc|textsl|textsf|textrm|texttt|emph|underline|uline"
_FONT = lazy_pattern(rf"\\(?:{FONT_COMMAND})\b")

#: Forms such as AG and S.A. are missing, because they can be initials.
LEGAL_FORM = (
    r"(?:(?:Inc|INC|Ltd|LTD|Corp|LLC|L\.L\.C|LLP|GmbH(?: \\?& Co\.? KG)?|PLC|plc|Pty"
    r"|S\.p\.A|SpA)\.?|Incorporated|Corporation|(?<=, )Limited|(?<=[,&] )Co\.)"
)
#: Words that occur in the names of organisations, and not in those of people.
ORGANISATION_WORD = (
    "(?:Academy|Administration|Agency|Alliance|Associates|Association|Authority|Authors|Bundesamt"
    "|Cent(?:ers?|res?)|[Cc]ollaboration|College|Commission|Committee|[Cc]ommunity|[Cc]onsortium"
    "|[Cc]ontributors|Department|[Dd]evelopers|Directorate|Division|Federation|Foundation|Fund"
    "|Gesellschaft|Government|[Gg]roup|Hospital|Initiative|Institut(?:es?|o|ion)?|Laborator(?:y|ies)"
    "|Labs|Library|Minist(?:ry|erio|ère|erium)|Museum|Nations|Network|Observatory|Office"
    "|Organi[sz]ation|Panel|Partnership|Programme|[Pp]roject|Research|School|Secretariat|Services"
    "|Society|Survey|Systems|[Tt]eam|Technologies|Trust|Universi(?:ty|tät|té|dad|dade|tà))"
)
#: No person's name begins with one of these.
FIRST_WORD_OF_ORGANISATION = "(?:National|International|Federal|European|United)"
#: What follows the name of an organisation more often than that of a person.
_ABBREVIATIONS = {
    *[
        "AB",
        "AG",
        "AI",
        "AS",
        "BV",
        "EU",
        "HQ",
        "IT",
        "KG",
        "LP",
        "NV",
        "OY",
        "SA",
        "SE",
        "TV",
        "UK",
        "US",
    ]
}

#: Some transliterated Russian initials have two letters.
_INITIAL = r"(?:[^\W\d_]|Y[aeou]|[CKSZ]h)"
_DOTTED_INITIALS = lazy_pattern(rf"(?:{_INITIAL}(?:\.[ ~]?-?|-))*{_INITIAL}\.|(?:{_INITIAL}\.)+\w")
_BARE_INITIALS = lazy_pattern(r"(?!I[IV]+$)[^\W\d_](?:-?[^\W\d_]){0,2}\.?")
#: The common surnames of two letters in East and Southeast Asia, where capitals mark the surname.
_SHORT_SURNAMES = {
    *[
        "AI",
        "AN",
        "AO",
        "AU",
        "BA",
        "BI",
        "BO",
        "DI",
        "DO",
        "DU",
        "FU",
        "GE",
        "GO",
        "GU",
        "HA",
        "HE",
        "HO",
        "HU",
        "IM",
        "IP",
        "JI",
        "JO",
        "JU",
        "KE",
        "KO",
        "KU",
    ],
    *[
        "LE",
        "LI",
        "LO",
        "LU",
        "LV",
        "LY",
        "MA",
        "MI",
        "MO",
        "MU",
        "NA",
        "NG",
        "NI",
        "OH",
        "OU",
        "PU",
        "QI",
        "QU",
        "RO",
        "SO",
        "SU",
        "TA",
        "TO",
        "TU",
        "UM",
    ],
    *["VO", "VU", "WU", "XI", "XU", "YE", "YI", "YU"],
}
_VOWEL = "[AEIOUYÀ-ÆÈ-ÏÒ-ÖØ-ÝАЕИОУЫЭЮЯ]"
#: Two or three capitals that can be pronounced as a name.
_SYLLABLE = lazy_pattern(
    rf"\w{_VOWEL}\w?|(?:\w[HLRW]|TS|NG|S[KMNPT]|KN){_VOWEL}"
    rf"|{_VOWEL}(?:\w{_VOWEL}|[HLMNRSW]\w|\w[HKSTZ]|(?P<double>\w)(?P=double))"
)
#: PubMed puts a suffix after the initials.
_SUFFIX_AFTER_INITIALS = ("Jr", "Jr.", "Sr", "Sr.", "2nd", "3rd", "4th", "III")

_NAME_PART = lazy_pattern(r'(?:^|,) ?"?([a-z]+(?:-i)?) ?= ?')
#: A prefix that ends in one of these is written without a space, as in al-Fassi and d'Orme.
_JOINING_CHARACTERS = ("-", "'", "’", "ʼ")


class Capitals(Enum):
    """What the capital letters at the end of a name are."""

    #: "A.", "A.B." or "A", which in South India may follow a given name.
    LETTERS = auto()
    #: "AB" or "CD", which cannot be a surname.
    INITIALS = auto()
    #: "LI" or "KIM".
    SURNAME = auto()
    #: "JE", which can be pronounced, but is no common surname.
    EITHER = auto()


class Ending(NamedTuple):
    """The capitals at the end of a name without a comma."""

    #: The name if they are initials, as in "Quill, A. B.". It is "" if they cannot be.
    inverted: str = ""
    kind: Capitals = Capitals.LETTERS
    #: Whether they are initials even if no other name shows it. Not so in "Arun T." or "Fen AG".
    is_clear: bool = False


@lru_cache(maxsize=4096)
def initials_at_end(name: str) -> Ending:
    """Examine a name such as "Quill AB", "Quill A.B." or "Wei LI"."""
    words = words_of(name)
    suffix = [words.pop()] if len(words) > 2 and words[-1] in _SUFFIX_AFTER_INITIALS else []
    count = len(words)
    while count and are_initials(words[count - 1]):
        count -= 1
    is_dotted = count < len(words)
    if not is_dotted and words and _BARE_INITIALS.fullmatch(last := with_plain_letters(words[-1])):
        count -= last.isupper()
    surname, initials = words[:count], " ".join(words[count:])
    if not (surname and initials) or any(re.search("[.,]", plain(word)) for word in surname):
        return Ending()
    letters = re.sub(r"\W", "", plain(initials))
    if is_dotted:
        kind = Capitals.LETTERS
        initials = re.sub(r"(?<!\\)\.(?=[^ ~-])", ". ", initials.removesuffix(".") + ".")
    elif "".join(surname).isupper():
        return Ending()
    else:
        kind, initials = kind_of_capitals(plain(initials).strip(".")), dotted(initials)
    has_one_surname = sum(plain(word)[:1].isupper() for word in surname) == 1
    is_several = sum(map(str.isupper, letters)) > 1 and letters not in _ABBREVIATIONS
    if kind is Capitals.LETTERS:  # A company writes S.A. or B.V., but not A.B.
        is_clear = is_several or letters in ("AB", "AI", "IT", "KG", "SE")
    else:
        is_clear = is_several and kind is Capitals.INITIALS and len(letters) == 2
    return Ending(
        ", ".join([" ".join(surname), *suffix, initials]), kind, is_clear and has_one_surname
    )


def kind_of_capitals(capitals: str) -> Capitals:
    """Return what one to three capitals without periods are."""
    if len(capitals) == 1:
        return Capitals.LETTERS
    if capitals in _SHORT_SURNAMES:
        return Capitals.SURNAME
    if not _SYLLABLE.fullmatch(capitals):
        return Capitals.INITIALS
    return Capitals.EITHER if len(capitals) == 2 else Capitals.SURNAME


def dotted(capitals: str) -> str:
    """Return "A. B.-C." for "AB-C"."""
    return "-".join(". ".join(part) + "." for part in plain(capitals).strip(".").split("-"))


def are_initials(text: str) -> bool:
    """Return whether `text` consists of initials with periods."""
    if "." not in text:
        return False
    text = plain(text) if _FONT.search(text) else with_plain_letters(text)
    return text[:1].isupper() and bool(_DOTTED_INITIALS.fullmatch(text)) and text != "Ph.D"


def is_full_name(text: str) -> bool:
    """Return whether `text` can be a given name followed by a surname."""
    words = words_of(text)
    if len(words) < 2 or are_initials(words[-1]) or len(plain(words[-1])) < 2:
        return False
    return plain(words[0])[:1].isupper() and not plain(words[-1])[:1].islower()


def words_of(name: str) -> list[str]:
    """Split `name` at the spaces and ties outside braces."""
    return split_outside_braces(_SPACE, name)


def plain(text: str) -> str:
    """Return the letters of `text`, without braces and fonts."""
    return ungrouped(with_plain_letters(_FONT.sub("", text)) if "\\" in text else text)


def classic_name(name: str) -> str:
    """Return a name in biblatex's extended format as BibTeX writes it, and any other unchanged."""
    before, *pieces = _NAME_PART.split(name)
    if before or not all(map(is_balanced, pieces)) or not {"family", "given"} & {*pieces[::2]}:
        return name
    parts = {}
    for part, written in zip(pieces[::2], pieces[1::2], strict=True):
        value = written.strip(' ",')
        parts[part] = f"{{{value}}}" if len(split_outside_braces(COMMA, value)) > 1 else value
    given = " ".join(filter(None, map(parts.get, ("given", "middle", "patronymic"))))
    surname = _surname(parts.get("prefix", ""), parts.get("family", ""))
    suffix = parts.get("suffix", "")
    if not (surname and given):
        return f"{{{' '.join(filter(None, [given, surname, suffix]))}}}"
    return ", ".join(filter(None, [surname, suffix, given]))


def _surname(prefix: str, family: str) -> str:
    if not ungrouped(prefix).endswith(_JOINING_CHARACTERS):
        return f"{prefix} {family}".strip()
    # Without the braces, BibTeX would split al-Fassi at the hyphen, and print a space there.
    *words, joined = words_of(prefix)
    return " ".join([*words, f"{{{joined}{family}}}"])
