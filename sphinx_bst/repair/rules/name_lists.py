"""The rule for lists of names that are not written with "and" between the names.

A comma can separate two names, or the parts of one name. A list is split only where reading it as
one name is implausible. Where both readings are plausible, it stays as it is and is reported.
"""

from __future__ import annotations

import re

from sphinx_bst.engine import split_names
from sphinx_bst.repair.braces import split_outside_braces, ungrouped
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.patterns import lazy_pattern
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.rules.field_groups import NAME_FIELDS
from sphinx_bst.repair.rules.names import HAS_CJK
from sphinx_bst.repair.triggers import Trigger
from sphinx_bst.tex.accents import with_plain_letters

_MAY_BE_MISREAD = Trigger(
    NAME_FIELDS,
    r"(?x) [;&，、；] | \b[aA]l\b"
    r"| (?:^|[,:]|\ and)\ ?(?:and\ |,|$)"  # an empty name
    r"| ,(?:(?!\ and\ )[^,])*,"  # two commas in one name
    r"| (?<!\band)[ ~][^ ~,]+,"  # several words before a comma
    r"| (?:^|\ and\ )(?:(?!\ and\ )[^,])*[^a-z,}](?:\ and\ |$)",  # no comma, and a final initial
)
_ET_AL = lazy_pattern(
    r",? (?:and |\\?& )?(?:(?P<brace>\{)?et\.?[ ~]al\.?(?(brace)\})|al\.?, et\.?)$", re.IGNORECASE
)
_STRAY_AND = lazy_pattern(r"^(?:and(?: |$))+| and,?$")
#: Styles treat no list differently once it is longer than this.
_LONGEST_TRIAL_LIST = 30

_SEMICOLON = lazy_pattern(r"(?<!\\); ?(?:and |\\?& )?")
_AMPERSAND = lazy_pattern(r"(?<=\.),? \\?& ")
_ANY_AMPERSAND = lazy_pattern(r",? \\?& ")
_COMMA = lazy_pattern(r"(?<!\\), ?")
_SPACE = lazy_pattern(r"(?<!\\)[ ~]")
_EAST_ASIAN_WORD = r"[^\W\x00-\u3004]{1,5}"
_EAST_ASIAN_NAME = rf"{_EAST_ASIAN_WORD} {_EAST_ASIAN_WORD}|(?=\w\w){_EAST_ASIAN_WORD}"
_EAST_ASIAN_SEPARATOR = "[,，、；;] ?"
#: One comma may stand between the parts of a name, unless a space already does.
_EAST_ASIAN_LIST = lazy_pattern(
    rf"(?!{_EAST_ASIAN_WORD}[,，] ?{_EAST_ASIAN_WORD}[,，]?$)"
    rf"(?:{_EAST_ASIAN_NAME})(?:{_EAST_ASIAN_SEPARATOR}(?:{_EAST_ASIAN_NAME}))+[,，；;]?"
)

#: Some transliterated Russian initials have two letters.
_INITIAL = r"(?:[^\W\d_]|Y[aeou]|[CKSZ]h)"
_DOTTED_INITIALS = lazy_pattern(rf"(?:{_INITIAL}(?:\.[ ~]?-?|-))*{_INITIAL}\.|(?:{_INITIAL}\.)+\w")
_BARE_INITIALS = lazy_pattern(r"(?!I[IV]+$)[^\W\d_](?:-?[^\W\d_]){0,2}\.?")
_NOT_INITIALS = {"S.A.", "B.V.", "N.V.", "A.G.", "A.S.", "L.P."}
#: Words that show that the middle of "Last, Jr, First" is not a person.
_SUFFIX = lazy_pattern(
    r"^(?:The|[JS]r|Junior|Senior|I[IV]+|Ph\.?D|M\.D)\b"
    r"|\b(?:Younger|Elder|Jeune|Ancien|Fils|Père|Jüngere|Ältere|Viejo|Joven|Vecchio|Giovane"
    r"|Earl|Baron|Baronet|Duke|Viscount|Marquess|Esq)\.?$"
)


@rule(
    _MAY_BE_MISREAD,
    level=RepairLevel.ERRORS,
    problem="BibTeX does not understand 'et al.', an empty name, or a comma at the end of a name",
    advice="write 'and' between names, and 'and others' for 'et al.'",
)
def name_separators(entry: Draft, style: StyleProbe) -> None:
    """``et al.`` becomes ``and others``. Empty names, and commas at the end of a name, are removed.

    Names that are separated by semicolons, by ``&`` after an initial, or by commas that cannot
    belong to one name are separated by ``and``, with a warning. Initials that follow the surname
    without a comma, as in ``Quill AB`` or ``Quill A.B.``, get the comma, also with a warning.
    ``Ada Quill, Bo Reed`` may be one person or two, so it is only reported.
    """
    for field, written in _MAY_BE_MISREAD.matches(entry, style):
        if style.is_for_upbibtex and HAS_CJK.search(written):
            continue
        if entry.level is RepairLevel.ERRORS and not any(map(_is_error, split_names(written))):
            continue
        text, has_et_al = _ET_AL.subn("", written)
        items = [_STRAY_AND.sub("", item) for item in split_names(text)]
        items = [item for item in items if item.strip(",: ")]
        ending = [items.pop()] if items[-1:] == ["others"] else []
        if has_et_al and items:
            ending = [_et_al(len(items), field, entry.type, style)]
        names = [item.strip(", ") for item in items]
        separated = _separated(items)
        repaired = _with_initials_in_place(separated)
        if separated != names:
            problem = "the names are not separated by 'and'"
            entry.explain(problem, "write 'and' between names", RepairCode.GUESSED_REPAIR)
        elif repaired != names:
            problem = "initials follow a surname without a comma"
            entry.explain(problem, "write each name as 'Quill, A. B.'", RepairCode.GUESSED_REPAIR)
        if repaired and [*repaired, *ending] != split_names(written):
            entry.fields[field] = " and ".join([*repaired, *ending])
        _report_ambiguous_name(entry, field, repaired)


def _is_error(name: str) -> bool:
    """Return whether BibTeX reports `name` for too many commas, or for a comma at its end."""
    return name.endswith(",") or len(split_outside_braces(_COMMA, name)) > 3


def _et_al(count: int, field: str, entry_type: str, style: StyleProbe) -> str:
    """Return the name to put after `count` names so that the style prints "et al."."""

    def prints_others(length: int) -> bool:
        names = " and ".join([*["Probe, Pat"] * length, "others"])
        return "others" in style.bbl(entry_type, {field: names}).rpartition("{probe}")[2]

    # APA styles print the last name of a long list without checking whether it is "others".
    is_misprinted = prints_others(min(count, _LONGEST_TRIAL_LIST)) and not prints_others(1)
    return "{et al.}" if is_misprinted else "others"


def _separated(items: list[str]) -> list[str]:
    """Return the names in `items`, each of which BibTeX would take for one name."""
    groups = [group for item in items for group in _split_at_clear_separators(item)]
    parts = [part for group in groups for part in split_outside_braces(_COMMA, group)]
    if len(parts) > 1 and all(map(_inverted, parts)):
        return parts
    return [name for group in groups for name in _split_at_commas(group)]


def _split_at_clear_separators(item: str) -> list[str]:
    if not item.isascii() and _EAST_ASIAN_LIST.fullmatch(item):
        return re.findall(_EAST_ASIAN_NAME, item)
    for separator in (_SEMICOLON, _AMPERSAND):
        if len(parts := split_outside_braces(separator, item)) > 1:
            return parts
    return [item]


def _split_at_commas(item: str) -> list[str]:
    parts = split_outside_braces(_COMMA, item)
    # No name has more than three parts, and a comma before "and" ends a list.
    if (len(parts) > 3 or (len(parts) == 3 and item.endswith(","))) and (names := _paired(parts)):
        return names
    if not 2 <= len(parts) <= 3 or not all(map(_is_full_name, parts)):
        is_list = False
    elif len(parts) == 3:
        is_list = not _SUFFIX.search(_plain(parts[1]))
    else:
        # No surname contains an initial, and given names rarely have one in the middle.
        telling = [*_words(parts[0]), *_words(parts[1])[1:]]
        is_list = any(map(_are_initials, telling)) or item.endswith(",")
    return parts if is_list else [item.strip(", ")]


def _paired(parts: list[str]) -> list[str]:
    """Return the names that the `parts` of a list make, or none if that is unclear."""
    is_even = len(parts) % 2 == 0
    if is_even and all(map(_are_initials, parts[1::2])):
        return _pairs(parts)
    if all(len(_words(part)) > 1 for part in parts):
        return [] if _SUFFIX.search(_plain(parts[1])) else parts
    if any(_SUFFIX.search(_plain(part)) for part in parts):
        return []
    # The Chicago and MLA styles invert only the first name.
    if all(map(_is_full_name, parts[2:])):
        return [*_pairs(parts[:2]), *parts[2:]]
    return _pairs(parts) if is_even and not any(map(_is_full_name, parts[::2])) else []


def _pairs(parts: list[str]) -> list[str]:
    return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]


def _with_initials_in_place(names: list[str]) -> list[str]:
    """Replace "Quill A.B." by "Quill, A. B.", unless the name may be meant as written."""
    inverted = list(map(_inverted, names))
    if len(names) > 1 and all(inverted):
        return inverted
    has_given_name_first = any(
        not new and "," not in name and len(_words(name)) > 1
        for name, new in zip(names, inverted, strict=True)
    )
    if has_given_name_first:
        return names
    return [
        new if new and _is_clearly_inverted(name) else name
        for name, new in zip(names, inverted, strict=True)
    ]


def _is_clearly_inverted(name: str) -> bool:
    """Return true for "ter Plas I.", but not for "Fen AG", "Fen S.A." or "Ada Quill M.D."."""
    surname, initials = _surname_and_initials(name)
    capitalised = [word for word in surname if _plain(word)[:1].isupper()]
    return len(capitalised) == 1 and _are_initials(initials) and initials not in _NOT_INITIALS


def _report_ambiguous_name(entry: Draft, field: str, names: list[str]) -> None:
    with_comma = [name for name in names if len(split_outside_braces(_COMMA, name)) > 1]
    for name in names:
        parts = split_outside_braces(_COMMA, name)
        # Where other names have a comma too, the list is in the form "Last, First".
        if with_comma == [name] and len(parts) == 2 and all(map(_is_full_name, parts)):
            advice = "write 'and' between two names, or put a double surname in braces"
            entry.doubt(field, name, "may be one name or two", advice)
        elif len(sides := split_outside_braces(_ANY_AMPERSAND, name)) > 1:
            if all(map(_is_full_name, sides)):
                advice = "write 'and' between two names, or put one name in braces"
                entry.doubt(field, name, "may be one name or two", advice)
        elif _inverted(name) and _are_initials(_surname_and_initials(name)[1]):
            advice = "write a person as 'Quill, A. B.', or put the name in braces"
            entry.doubt(field, name, "has initials where BibTeX expects the surname", advice)


def _inverted(name: str) -> str:
    """Return "Quill, A. B." for "Quill AB" or "Quill A.B.", and "" for any other form of name."""
    surname, initials = _surname_and_initials(name)
    if not (surname and initials) or any(re.search("[.,]", _plain(word)) for word in surname):
        return ""
    if _are_initials(initials):
        initials = re.sub(r"(?<!\\)\.(?=[^ ~-])", ". ", initials.removesuffix(".") + ".")
    elif "".join(surname).isupper():
        return ""
    else:
        initials = "-".join(
            ". ".join(part) + "." for part in _plain(initials).strip(".").split("-")
        )
    return f"{' '.join(surname)}, {initials}"


def _surname_and_initials(name: str) -> tuple[list[str], str]:
    """Return the words of `name` before its final initials, and those initials if it has any."""
    words = _words(name)
    count = len(words)
    while count and _are_initials(words[count - 1]):
        count -= 1
    if count == len(words) > 0 and _BARE_INITIALS.fullmatch(last := with_plain_letters(words[-1])):
        count -= last.isupper()
    return words[:count], " ".join(words[count:])


def _are_initials(text: str) -> bool:
    """Return whether `text` consists of initials with periods."""
    text = with_plain_letters(text)
    return text[:1].isupper() and bool(_DOTTED_INITIALS.fullmatch(text)) and text != "Ph.D"


def _is_full_name(text: str) -> bool:
    """Return whether `text` can be a given name followed by a surname."""
    words = _words(text)
    if len(words) < 2 or _are_initials(words[-1]) or len(_plain(words[-1])) < 2:
        return False
    return _plain(words[0])[:1].isupper() and not _plain(words[-1])[:1].islower()


def _words(name: str) -> list[str]:
    return split_outside_braces(_SPACE, name)


def _plain(text: str) -> str:
    return ungrouped(with_plain_letters(text))
