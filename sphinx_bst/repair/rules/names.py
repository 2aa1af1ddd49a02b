"""Rules for the spelling of a single name in a list of authors or editors."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine import format_name, split_names
from sphinx_bst.repair.braces import (
    is_balanced,
    split_outside_braces,
    sub_outside_braces,
    ungrouped,
)
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.patterns import lazy_pattern
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.rules.field_groups import NAME_FIELDS
from sphinx_bst.repair.triggers import Trigger

_WIDE_SPACE = "[\xa0\u2000-\u200a\u202f\u3000]"
_HAS_ODD_SPACE = Trigger(NAME_FIELDS, rf"{_WIDE_SPACE}|\. -")
_ODD_SPACE = lazy_pattern(rf"(?P<wide>{_WIDE_SPACE}) ?|(?<=\.) (?=-[^\W\d])")
_BRACED_HYPHEN = lazy_pattern(r"(?<=[\w}])\{-\}(?=[A-Z])")
_HOMONYM_NUMBER = lazy_pattern(r"(?<=[^\d ]) 0[0-9]{3}(?= and |,|$)")

_NAME_PART = lazy_pattern(r'(?:^|,) ?"?([a-z]+(?:-i)?) ?= ?')
#: A prefix that ends in one of these is written without a space, as in al-Fassi and d'Orme.
_JOINING_CHARACTERS = ("-", "'", "’", "ʼ")

_ORGANISATION = lazy_pattern(r"[^,.{}]+ [^,.{} ]+,")
#: Forms such as AG and S.A. are missing, because they can be initials.
_LEGAL_FORM = (
    r"(?:(?:Inc|INC|Ltd|LTD|Corp|LLC|L\.L\.C|LLP|GmbH(?: \\?& Co\.? KG)?|PLC|plc|Pty"
    r"|S\.p\.A|SpA)\.?|Incorporated|Corporation|(?<=, )Limited|(?<=[,&] )Co\.)"
)
_COMPANY = lazy_pattern(rf"[^{{].*[ ~,]{_LEGAL_FORM},?|\{{.*\}},? {_LEGAL_FORM}")
#: II and IV may be initials.
_SUFFIX_AT_END = lazy_pattern(r"(?:(?<!\\), ?| )(?P<suffix>[JS]r\.?|III|Ph\.? ?D\.?)$")

_LETTER = r"(?:[A-Za-z]|\\[ij](?![A-Za-z])(?:\{\}| (?!and )(?=[a-z]))?)"
_ACCENTED = lazy_pattern(
    rf"""\\[`'^"~=.](?:{_LETTER}|\{{{_LETTER}\}})"""
    rf"|\\[bcdHkrtuv](?: [A-Za-z]|\{{{_LETTER}\}})"
    r"|(?P<letter>\\(?:ss|aa|AA|ae|AE|oe|OE|[oOlLij]|d[hj]|D[HJ]|th|TH|[dD]bar|cd?prime))"
    r"(?![A-Za-z])(?:\{\}| (?!and )(?=[a-z]))?"
)
_CONDITIONAL = lazy_pattern(
    r"\\ifmmode.{1,40}?\\else ?(?P<text>.{1,40}?) ?\\fi\b(?:\{\}| (?!and ))?"
)

#: Kana, Hangul, and Han characters with their iteration marks and variation selectors.
_CJK = "[々-〇ぁ-ヿ㐀-鿿가-힣豈-﫿\ufe00-\ufe0f\U00020000-\U000323af\U000e0100-\U000e01ef]"
HAS_CJK = Trigger(NAME_FIELDS, "[^\x00-\u3004]")
_CJK_NAME = (
    rf"(?P<family>{_CJK}+|\{{{_CJK}+\}})(?P<separator> ?[,，] ?|[ ~])"
    rf"(?P<given>{_CJK}+(?: {_CJK}+)*|\{{{_CJK}+\}})"
)


@rule(
    _HAS_ODD_SPACE,
    level=RepairLevel.DAMAGE,
    problem="a name has a no-break, thin or wide space, or a space before a hyphen",
    advice="write plain spaces, and none before a hyphen",
)
def name_spaces(entry: Draft, style: StyleProbe) -> None:
    """No-break, thin and wide spaces in names become plain spaces, at which BibTeX splits names.
    ADS's ``J. -P.`` becomes ``J.-P.``, so that BibTeX keeps the hyphen.
    """

    def plain(match: re.Match[str]) -> str:
        if match["wide"] == "\N{IDEOGRAPHIC SPACE}" and style.is_for_upbibtex:
            return match[0]
        return " " if match["wide"] else ""

    for field, names in _HAS_ODD_SPACE.matches(entry, style):
        entry.fields[field] = sub_outside_braces(_ODD_SPACE, plain, names)


@value_rule(
    Trigger(NAME_FIELDS, r"\{-\}"),
    level=RepairLevel.FULL,
    problem="a hyphen in braces hides the second initial",
    advice="remove the braces",
)
def braced_hyphen(names: str) -> str:
    """DBLP's ``Ming{-}Wei`` becomes ``Ming-Wei``, so that a style keeps both initials."""
    return sub_outside_braces(_BRACED_HYPHEN, lambda _: "-", names)


@value_rule(
    Trigger(NAME_FIELDS, " 0"),
    level=RepairLevel.DAMAGE,
    problem="BibTeX would take DBLP's number for a surname",
    advice="delete the number",
)
def homonym_number(names: str) -> str:
    """The number is removed from ``Ada Quill 0002``. DBLP uses it to tell namesakes apart."""
    return sub_outside_braces(_HOMONYM_NUMBER, lambda _: "", names)


@value_rule(
    Trigger(NAME_FIELDS, "(?:family|given) ?=", signs="="),
    level=RepairLevel.ERRORS,
    problem="BibTeX does not know biblatex's extended name format",
    advice="write 'von Last, Jr, First'",
)
def extended_name(names: str) -> str:
    """biblatex's ``family=Plas, given=Ida, prefix=ter`` becomes ``ter Plas, Ida``. A prefix such as
    ``al-`` or ``d'`` is joined to the family name. Options such as ``useprefix`` are left out.
    """
    return _with_each_name(classic_name, names)


@value_rule(
    Trigger(NAME_FIELDS, rf"[ ~,](?:(?<=,)(?:$| and )|{_LEGAL_FORM})"),
    level=RepairLevel.DAMAGE,
    problem="BibTeX would read the name of an organisation as a person's",
    advice="put the name in braces",
)
def corporate_name(names: str) -> str:
    """The name of an organisation is put in braces, so that styles leave it whole. It is recognised
    by a legal form, as in ``Fen Works, Inc.``, or by EndNote's final comma, as in ``Fen Trust,``
    among names of the form ``Quill, Ada``.
    """
    has_inverted_name = any(re.fullmatch("[^ ,]+,[^,]+", name) for name in split_names(names))

    def braced(name: str) -> str:
        is_marked = has_inverted_name and _ORGANISATION.fullmatch(name)
        is_company = _COMPANY.fullmatch(name) and ";" not in name and name.count(",") < 3
        return f"{{{name.removesuffix(',')}}}" if is_marked or is_company else name

    return _with_each_name(braced, names)


@value_rule(
    Trigger(NAME_FIELDS, r"[JS]r|III|Ph\.? ?D"),
    level=RepairLevel.DAMAGE,
    problem="BibTeX would take the suffix for a surname or a first name",
    advice="write 'Last, Jr., First'",
)
def name_suffix(names: str) -> str:
    """``Henry Ford Jr.``, ``Henry Ford, Jr.`` and ``Ford, Henry, Jr.`` become
    ``Ford, Jr., Henry``, the only form in which BibTeX recognises the suffix.
    """
    return _with_each_name(_with_suffix_inside, names)


@value_rule(
    Trigger(NAME_FIELDS, r"\\", signs="\\"),
    level=RepairLevel.DAMAGE,
    problem="BibTeX cannot abbreviate or sort an accent that is not in braces",
    advice=r"put the letter in braces, as in M{\"u}ller",
)
def unbraced_accent(names: str) -> str:
    r"""``M\"uller`` and ``\v{S}imon`` in a name become ``M{\"u}ller`` and ``{\v{S}}imon``, which
    BibTeX can abbreviate and sort. The APS's ``\ifmmode … \else … \fi`` is treated likewise.
    """
    names = _CONDITIONAL.sub(_text_branch, names)
    return sub_outside_braces(_ACCENTED, lambda match: f"{{{match['letter'] or match[0]}}}", names)


@rule(
    HAS_CJK,
    level=RepairLevel.FULL,
    problem="the style would reorder or abbreviate a Chinese, Japanese or Korean name",
    advice="put the name in braces, with the family name first",
)
def east_asian_name(entry: Draft, style: StyleProbe) -> None:
    """A name in Chinese, Japanese or Korean script is kept whole, with the family name first.
    ``山田, 太郎`` and ``山田 太郎`` become ``{山田 太郎}``. A comma after a family name of one
    character leaves no space: ``王, 小明`` becomes ``{王小明}``. Under a style for upBibTeX, names
    stay as they are typed.
    """

    def whole(name: str) -> str:
        if not (match := re.fullmatch(_CJK_NAME, name)):
            return name
        family, given = ungrouped(match["family"]), ungrouped(match["given"])
        has_comma = bool(match["separator"].strip(" ~"))
        return f"{{{family}{'' if has_comma and len(family) == 1 else ' '}{given}}}"

    if not style.is_for_upbibtex:
        for field, names in HAS_CJK.matches(entry, style):
            entry.fields[field] = _with_each_name(whole, names)


def classic_name(name: str) -> str:
    """Return a name in biblatex's extended format as BibTeX writes it, and any other unchanged."""
    before, *pieces = _NAME_PART.split(name)
    if before or not all(map(is_balanced, pieces)) or not {"family", "given"} & {*pieces[::2]}:
        return name
    parts = {}
    for part, written in zip(pieces[::2], pieces[1::2], strict=True):
        value = written.strip(' ",')
        has_comma = len(split_outside_braces(re.compile(","), value)) > 1
        parts[part] = f"{{{value}}}" if has_comma else value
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
    *words, joined = split_outside_braces(re.compile(" "), prefix)
    return " ".join([*words, f"{{{joined}{family}}}"])


def _with_each_name(change: Callable[[str], str], names: str) -> str:
    """Apply `change` to each name of a list. If no name changes, the list keeps its spelling."""
    old = split_names(names)
    new = list(map(change, old))
    return names if new == old else " and ".join(new)


def _text_branch(conditional: re.Match[str]) -> str:
    is_valid = is_balanced(conditional[0]) and is_balanced(conditional["text"])
    return conditional["text"] if is_valid else conditional[0]


def _with_suffix_inside(name: str) -> str:
    match = _SUFFIX_AT_END.search(name)
    if not match or name.count(",") > 2:
        return name
    rest = name[: match.start()]
    if rest.count(",") > 1:
        return name
    surname, given = (format_name(rest, part) for part in ("{vv }{ll}", "{ff}"))
    return f"{surname}, {match['suffix']}, {given}" if given else name
