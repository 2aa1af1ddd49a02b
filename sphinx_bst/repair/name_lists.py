"""Reading a list of names that may not be written as BibTeX expects.

`read_names` takes the same steps for every list: remove what is not a name, keep organisations
whole, split at separators other than "and", and put initials and suffixes in their places.

A right value must never be spoiled. So a list changes only where BibTeX's reading of it is
implausible. Where two readings are sensible, BibTeX's stays, and the result has a `Doubt`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sphinx_bst.engine import format_name, split_names
from sphinx_bst.repair.name_parts import (
    COMMA,
    FIRST_WORD_OF_ORGANISATION,
    LEGAL_FORM,
    ORGANISATION_WORD,
    Capitals,
    are_initials,
    classic_name,
    initials_at_end,
    is_full_name,
    plain,
    words_of,
)
from sphinx_bst.repair.text import lazy_pattern, split_outside_braces, sub_outside_braces

_ET_AL = lazy_pattern(
    r"""(?ix) ,?[ ~](?:and[ ]|\\?&[ ])?
    (?: (?P<group>\{)? (?P<font>\\(?:emph|textit)\{ | \{\\(?:em|it|itshape)[ ])?
        (?:et\.?(?:[ ~]|\\[ ,])?al(?:ii|ia)?|\\etal)\.?(?:\\/)? (?(font)\}) (?(group)\}) \.?
      | al\.?,[ ]et\.? )$"""
)
_STRAY_AND = lazy_pattern(r"^(?:and(?: |$))+| and,?$")
_END_OF_NAME = r"(?=,? and |;|$)"
_YEAR = r"(?:(?:ca?\.|approximately) ?)?\d{3,4}\??(?: ?(?:B\.? ?C|A\.? ?D)\.?(?: ?E\.?)?)?"
_DASH = r" ?(?:-{1,2}|–) ?"
_DATES = (
    rf"(?:(?:[bd]\.|fl\.|born|died|active)[ ~]?{_YEAR}(?:{_DASH}{_YEAR})?"
    rf"|(?:{_YEAR})?{_DASH}{_YEAR}|{_YEAR}{_DASH}\.*|(?<=, ){_YEAR}"
    r"|\d\d?(?:st|nd|rd|th) cent(?:ury)?)"
)
_ROLE = (
    r"(?:(?:joint )?author|editors?|translator|illustrator|compiler|[eE]ds?\.|[Hh]rsg\.|trans\.)"
)
#: DBLP numbers namesakes. A library adds the years of a life, after the given names in full.
_CATALOGUE_DATA = lazy_pattern(
    rf"(?<=[^\d ]) 0\d{{3}}(?= and |,|$)"
    rf"|(?:(?<=\.) \([^\d()]+\))?(?:,? [(\[]{_DATES}[)\]]|,? {_DATES})\.?(?=,? and |[;,]|$)"
)
#: After a comma, "Ed." may be a given name, so the role must follow a whole name.
_ROLE_OF_NAME = lazy_pattern(
    rf"(?:,? [(\[](?i:{_ROLE}|eds?)[)\]]|, (?!Ed\.){_ROLE})\.?{_END_OF_NAME}"
)

_SEMICOLON = lazy_pattern(r"(?<!\\); ?(?:and |\\?& )?")
_AMPERSAND = lazy_pattern(r",?[ ~](?:\\?&|\{\\&\}|\\and\b)[ ~]?|,?\\?&[ ~]")
_EAST_ASIAN_WORD = r"[^\W\x00-\u3004]{1,5}"
_EAST_ASIAN_NAME = rf"{_EAST_ASIAN_WORD} {_EAST_ASIAN_WORD}|(?=\w\w){_EAST_ASIAN_WORD}"
#: One comma may stand between the parts of a name, unless a space already does.
_EAST_ASIAN_LIST = lazy_pattern(
    rf"(?!{_EAST_ASIAN_WORD}[,，] ?{_EAST_ASIAN_WORD}[,，]?$)"
    rf"(?:{_EAST_ASIAN_NAME})(?:[,，、；;] ?(?:{_EAST_ASIAN_NAME}))+[,，；;]?"
)
#: Words that show that the middle of "Last, Jr, First" is not a person.
_SUFFIX = lazy_pattern(
    r"^(?:The|[JS]r|Junior|Senior|I[IV]+|Ph\.?D|M\.D)\b"
    r"|\b(?:Younger|Elder|Jeune|Ancien|Fils|Père|Jüngere|Ältere|Viejo|Joven|Vecchio|Giovane"
    r"|Earl|Baron|Baronet|Duke|Viscount|Marquess|Esq)\.?$"
)
#: II and IV may be initials.
_SUFFIX_AT_END = lazy_pattern(
    r"(?:(?<!\\), ?| )(?P<suffix>[JS]r\.?|III|Ph\.? ?D\.?|(?<=\w, )(?:Sir|Dame|Saint))$"
)
#: With one of these, two words before a comma are one surname: a particle, or a Spanish or
#: Portuguese surname that is no given name.
_START_OF_SURNAME = lazy_pattern(
    r"(?:V[ao]n|Vander|D[aeiou]s?|Del|Della|L[ae]|St\.|Te[nr]|Ma?c|El"
    r"|(?!In[eé]z )\w{3,}[eé]z|Garc[ií]a|D[ií]az|Ruiz|Ortiz|Mu[nñ]oz|Moreno|Romero|Torres|Navarro"
    r"|Ramos|Serrano|Molina|Morales|Ortega|Delgado|Castro|Vargas|Flores|Rojas|Silva|Santos|Costa"
    r"|Souza|Sousa|Oliveira|Pereira|Ferreira|Almeida|Carvalho|Rodrigues|Fernandes|Gomes) "
)

_COMPANY = lazy_pattern(rf"[^{{].*[ ~,]{LEGAL_FORM},?|\{{.*\}},? {LEGAL_FORM}")
#: EndNote marks an organisation with a final comma.
_MARKED_ORGANISATION = lazy_pattern(r"[^,.{}]+ [^,.{} ]+,")
_NAMES_ORGANISATION = lazy_pattern(ORGANISATION_WORD)
#: These end the names of organisations, but are also surnames.
_MAY_BE_ORGANISATION = lazy_pattern(
    r"(?:[A-Z]\w+ ){2,}(?:Bank|Board|Council|Company|Press|Works)"
    r"|(?:Bank|Board|Council) (?:of|for) .*"
)
#: With a single given name, as in "Trust, Ada", these are surnames as likely as not.
_ALSO_SURNAMES = frozenset({"Center", "College", "Fund", "Hospital", "Panel", "School", "Trust"})
_START_OF_ORGANISATION = lazy_pattern(rf"{FIRST_WORD_OF_ORGANISATION} [^,]+")
_FIRST_HALF = lazy_pattern(
    rf"{FIRST_WORD_OF_ORGANISATION} (?!Union|States|Kingdom|{ORGANISATION_WORD})\w+"
)
_SECOND_HALF = lazy_pattern(rf"\w+ {ORGANISATION_WORD}")
_PREPOSITION = lazy_pattern(" (?:of|for|on) ")
_SUBJECT = lazy_pattern(r"[A-Z][a-z]+(?: (?:Affairs|Development|Resources|Sciences|Services))?")


class Doubt(NamedTuple):
    """A name that was left as BibTeX reads it, though it has another sensible reading."""

    name: str
    problem: str
    advice: str
    #: False if the other names of the list speak for BibTeX's reading.
    is_suspect: bool = True


class Guess(NamedTuple):
    """Why a list was changed in a way that the user should check."""

    problem: str
    advice: str


class NameList(NamedTuple):
    """The names of a list, each in a form that BibTeX reads rightly."""

    names: tuple[str, ...]
    #: "others" or "et al." if the list ended in that, else "".
    ending: str
    guess: Guess | None
    doubts: tuple[Doubt, ...]
    #: The names that end in initials, each with whether this list shows that its surname is first.
    #: A name is missing if the list does not show its order.
    orders: tuple[tuple[str, bool], ...]


_SEPARATORS = Guess("the names are not separated by 'and'", "write 'and' between names")
_ORDER = Guess("initials follow a surname without a comma", "write each name as 'Quill, A. B.'")
_ORGANISATION = Guess(
    "BibTeX would read the name of an organisation as a person's", "put the whole name in braces"
)
_NOT_A_NAME = Guess("a role is not part of a name", "write only names, and editors in editor")


@lru_cache(maxsize=1024)
def read_names(
    written: str, keep_valid: bool = False, known_orders: tuple[tuple[str, bool], ...] = ()
) -> NameList:
    """Return the names in a field such as ``author``.

    With `keep_valid`, an organisation that BibTeX accepts as a person is only doubted.
    `known_orders` holds the `NameList.orders` that the whole bibliography shows, and overrules
    those of this list, so that one person gets one name.
    """
    text, has_et_al = _ET_AL.subn("", written)
    text = sub_outside_braces(_CATALOGUE_DATA, lambda _: "", text)
    without_roles = sub_outside_braces(_ROLE_OF_NAME, lambda _: "", text)
    guess = _NOT_A_NAME if without_roles != text else None
    items = [classic_name(_STRAY_AND.sub("", item)) for item in split_names(without_roles)]
    items = [item for item in items if item.strip(",: ")]
    ending = items.pop() if items[-1:] == ["others"] else ""
    ending = "et al." if has_et_al and items else ending

    items = _with_companies_whole(items)
    separated = _separated(items, has_et_al=bool(has_et_al))
    if separated != [item.strip(", ") for item in items]:
        guess = _SEPARATORS
    names = list(map(_with_ampersand_whole, separated))
    if not keep_valid and (whole := _with_organisations_whole(names)) != names:
        names, guess = whole, _ORGANISATION
    orders = _orders(names)
    decided = orders | dict(known_orders)
    inverted = [initials_at_end(name).inverted if decided.get(name) else name for name in names]
    if inverted != names:
        guess = guess or _ORDER
    with_comma = sum(len(split_outside_braces(COMMA, name)) > 1 for name in inverted)
    doubts = (_doubt(name, with_comma, decided) for name in inverted)
    result = tuple(map(_with_suffix_inside, inverted))
    return NameList(result, ending, guess, tuple(filter(None, doubts)), tuple(orders.items()))


def is_error(name: str) -> bool:
    """Return whether BibTeX reports `name` for too many commas, or for a comma at its end."""
    return name.endswith(",") or len(split_outside_braces(COMMA, name)) > 3


def _with_companies_whole(items: list[str]) -> list[str]:
    """Put braces around the items that a legal form or EndNote's comma marks as organisations."""
    has_inverted_name = any(re.fullmatch("[^ ,]+,[^,]+", item) for item in items)

    def is_company(item: str) -> bool:
        is_marked = has_inverted_name and _MARKED_ORGANISATION.fullmatch(item)
        return bool(
            is_marked or (";" not in item and item.count(",") < 3 and _COMPANY.fullmatch(item))
        )

    return [f"{{{item.removesuffix(',')}}}" if is_company(item) else item for item in items]


def _with_ampersand_whole(name: str) -> str:
    """BibTeX would take the & of "Fen & Marsh" for a given name. Whole, it is right in any case."""
    return f"{{{name}}}" if len(split_outside_braces(_AMPERSAND, name)) > 1 else name


def _is_organisation(name: str) -> bool:
    words = _bare_words(name)
    has_word = len(words) > 1 and any(map(_NAMES_ORGANISATION.fullmatch, words))
    is_named_so = has_word and not _is_person_or_organisation(name)
    return is_named_so or bool(_START_OF_ORGANISATION.fullmatch(name))


def _is_person_or_organisation(name: str) -> bool:
    """Return whether `name` is one such as "Ada B. Trust" or "Trust, Ada"."""
    before, comma, after = name.partition(",")
    *given, surname = _bare_words(f"{after} {before}".strip() if comma else name) or [""]
    if surname not in _ALSO_SURNAMES:
        return False
    given = [word for word in given if len(word) > 1 and not are_initials(word)]
    return len(given) < 2 and not any(map(_NAMES_ORGANISATION.fullmatch, given))


def _bare_words(name: str) -> list[str]:
    return [word.strip(",()") for word in words_of(name)]


def _with_organisations_whole(names: list[str]) -> list[str]:
    """Put braces around organisations, including those that BibTeX has split at an "and"."""
    result: list[str] = []
    pending = list(names)
    while pending:
        name = pending.pop(0)
        if not _is_organisation(name):
            result.append(name)
            continue
        last, _, first = name.partition(", ")
        if _NAMES_ORGANISATION.fullmatch(last) and first:  # Google Scholar's "Team, Pond Core"
            name = name if are_initials(first.replace(" ", "")) else f"{first} {last}"
        begins_itself = _NAMES_ORGANISATION.match(name) or name.lower().startswith("the ")
        if result and _SUBJECT.fullmatch(result[-1]) and not begins_itself:
            name = f"{result.pop()} and {name}"  # Pond and River Commission
        if pending and _SUBJECT.fullmatch(pending[0]) and _PREPOSITION.search(name):
            name = f"{name} and {pending.pop(0)}"  # Ministry of Ponds and Rivers
        elif pending and _FIRST_HALF.fullmatch(name) and _SECOND_HALF.fullmatch(pending[0]):
            name = f"{name} and {pending.pop(0)}"  # National Pond and River Agency
        result.append(f"{{{name}}}")
    return result


def _separated(items: list[str], *, has_et_al: bool) -> list[str]:
    """Return the names in `items`, each of which BibTeX would take for one name."""
    groups = [group for item in items for group in _split_at_clear_separators(item)]
    parts = [part for group in groups for part in split_outside_braces(COMMA, group)]
    if len(parts) > 1 and all(initials_at_end(part).inverted for part in parts):
        return parts
    # "A, B and C" and "A, B et al." are running text.
    rest = groups[1:]
    is_prose = len(rest) + has_et_al == 1 and all("," not in g and is_full_name(g) for g in rest)
    return [name for group in groups for name in _split_at_commas(group, is_prose=is_prose)]


def _split_at_clear_separators(item: str) -> list[str]:
    if not item.isascii() and _EAST_ASIAN_LIST.fullmatch(item):
        return re.findall(_EAST_ASIAN_NAME, item)
    groups = []
    for group in split_outside_braces(_SEMICOLON, item) if ";" in item else [item]:
        sides = split_outside_braces(_AMPERSAND, group)
        is_list = len(sides) > 1 and all(map(_has_whole_names, sides))
        is_list = is_list and not _is_organisation(sides[0])
        groups += sides if is_list else [group]
    return groups


def _has_whole_names(text: str) -> bool:
    """Return whether `text` has one or more names that are more than a surname."""
    parts = split_outside_braces(COMMA, text)
    return len(parts) > 1 or is_full_name(text) or bool(initials_at_end(text).inverted)


def _split_at_commas(item: str, *, is_prose: bool) -> list[str]:
    parts = split_outside_braces(COMMA, item)
    whole = [item.strip(", ")]
    if len(parts) < 2 or _is_organisation(parts[0]) or _AMPERSAND.search(plain(item)):
        return whole
    # No name has more than three parts, and a comma before "and" ends a list.
    if (len(parts) > 3 or (len(parts) == 3 and item.endswith(","))) and (names := _paired(parts)):
        return names
    if len(parts) > 3 or not all(map(is_full_name, parts)):
        return whole
    if len(parts) == 3:
        return whole if _SUFFIX.search(plain(parts[1])) else parts
    if _has_double_surname(item):
        return whole
    # No surname contains an initial, and given names rarely have one in the middle.
    has_initial = any(map(are_initials, [*words_of(parts[0]), *words_of(parts[1])[1:]]))
    is_list = has_initial or is_prose or item.endswith(",") or _is_organisation(parts[1])
    return parts if is_list else whole


def _has_double_surname(name: str) -> bool:
    return bool(_START_OF_SURNAME.match(plain(name)))


def _paired(parts: list[str]) -> list[str]:
    """Return the names that the `parts` of a list make, or none if that is unclear."""
    is_even = len(parts) % 2 == 0
    if is_even and all(map(are_initials, parts[1::2])):
        return _pairs(parts)
    if all(len(words_of(part)) > 1 for part in parts):
        return [] if _SUFFIX.search(plain(parts[1])) else parts
    if any(_SUFFIX.search(plain(part)) for part in parts):
        return []
    # The Chicago and MLA styles invert only the first name.
    if all(map(is_full_name, parts[2:])):
        return [*_pairs(parts[:2]), *parts[2:]]
    return _pairs(parts) if is_even and not any(map(is_full_name, parts[::2])) else []


def _pairs(parts: list[str]) -> list[str]:
    return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]


def _orders(names: Sequence[str]) -> dict[str, bool]:
    """Decide for the names that end in capitals whether those are initials after a surname.

    They may also be a surname in capitals, as in "Wei LI", or the initial that follows a given name
    in South India, as in "Arun T.".
    """
    people = [name for name in names if len(words_of(name)) > 1 and "," not in name]
    endings = {name: end for name in people if (end := initials_at_end(name)).inverted}
    if len(endings) < len(set(people)):  # Some have their given names first, so all do.
        return {name: False for name, end in endings.items() if end.kind is Capitals.LETTERS}
    kinds = {end.kind for end in endings.values()}
    if len(people) == 1:
        return {name: True for name, end in endings.items() if end.is_clear}
    if Capitals.INITIALS in kinds or (Capitals.SURNAME not in kinds and kinds != {Capitals.EITHER}):
        return dict.fromkeys(endings, True)
    return {}


def _doubt(name: str, with_comma: int, orders: Mapping[str, bool]) -> Doubt | None:
    """Return the second reading of a name, in a list that has `with_comma` names with a comma."""
    is_either = " " in name and _is_person_or_organisation(name)
    if is_either or _is_organisation(name) or _MAY_BE_ORGANISATION.fullmatch(name):
        advice = (
            "put the whole name of an organisation in braces, or write a person as 'Quill, Ada'"
        )
        is_written_as_person = is_either and ("," in name or "." in name)
        return Doubt(name, "may be an organisation", advice, not is_written_as_person)
    parts = split_outside_braces(COMMA, name)
    if len(parts) == 2 and all(map(is_full_name, parts)) and not _has_double_surname(name):
        # Where other names have a comma too, the list is in the form "Last, First".
        if with_comma == 1:
            advice = "write 'and' between two names, or put a double surname in braces"
            return Doubt(name, "may be one name or two", advice)
    elif (ending := initials_at_end(name)).inverted and ending.kind is not Capitals.SURNAME:
        advice = f"write '{ending.inverted}', or put the name in braces"
        is_suspect = ending.kind is Capitals.INITIALS or orders.get(name, True)
        return Doubt(name, "may have initials where BibTeX expects the surname", advice, is_suspect)
    return None


def _with_suffix_inside(name: str) -> str:
    match = _SUFFIX_AT_END.search(name)
    if not match or (rest := name[: match.start()]).count(",") > 1:
        return name
    surname, given = (format_name(rest, part) for part in ("{vv }{ll}", "{ff}"))
    return f"{surname}, {match['suffix']}, {given}" if given else name
