"""Lists of authors and editors."""

from __future__ import annotations

import re

from sphinx_bst.engine import format_name, split_names
from sphinx_bst.repair.braces import is_balanced, sub_outside_braces
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft

_NAME_FIELDS = ("author", "editor", "translator")

_ODD_SPACE = re.compile(r"(?P<wide>[\xa0\u2000-\u200a\u202f\u3000]) ?|(?<=\.) (?=-[^\W\d])")

_BRACED_HYPHEN = re.compile(r"(?<=[\w}])\{-\}(?=[A-Z])")
_HOMONYM_NUMBER = re.compile(r"(?<=[^\d ]) 0[0-9]{3}(?= and |,|$)")

_NAME_PART = re.compile(r'(?:^|,) ?"?(family|given|prefix|suffix|useprefix|[a-z]+-i|id) ?= ?')
_IS_EXTENDED = re.compile(r"\b(?:family|given) ?=")

_ODD_SEPARATOR = re.compile(
    r"[;&，、；]|\bet\.?[ ~]al\b|(?:^|[,:]| and) ?(?:and |,|$)"
    r"|(?:^|and )\w\.[^,]{1,40}, \w\.|(?-i:[a-z] [A-Z]{1,3}\.?(?:, | and ))",
    re.IGNORECASE,
)
_ET_AL = re.compile(r",? (?:and )?et\.?[ ~]al\.?$")
_SEMICOLON = re.compile(r"(?<!\\); ?(?:and |\\?& )?")
_AMPERSAND = re.compile(r"(?<=\.),? \\?& ")
_COMMA = re.compile(r"(?<!\\), ?")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ ~-]?)+")
_INITIALS_FIRST = re.compile(rf"{_INITIALS.pattern}[^.]{{2,}}")
#: PubMed's way, as in "Quill AB".
_INITIALS_LAST = re.compile(
    r"(?=.*[a-z])(?P<surname>[^.,]+) (?!I[IV]+$)(?P<initials>[A-Z]{1,3})\.?"
)
_HAN_OR_HANGUL = "[\u3400-\u9fff\uac00-\ud7a3]{2,4}"
_EAST_ASIAN_LIST = re.compile(
    rf"{_HAN_OR_HANGUL}(?:(?:[,，、；;] ?{_HAN_OR_HANGUL}){{2,}}|[、；] ?{_HAN_OR_HANGUL})[,，；;]?"
)
_ORGANISATION = re.compile(r"[^,.{}]+ [^,.{} ]+,")
#: II and IV may be initials.
_SUFFIX_AT_END = re.compile(r"(?:(?<!\\), ?| )(?P<suffix>[JS]r\.?|III)(?= and |$)")

_LETTER = r"(?:[A-Za-z]|\\[ij](?![A-Za-z])(?:\{\}| (?!and )(?=[a-z]))?)"
_ACCENTED = re.compile(
    rf"""\\[`'^"~=.](?:{_LETTER}|\{{{_LETTER}\}})"""
    rf"|\\[bcdHkrtuv](?: [A-Za-z]|\{{{_LETTER}\}})"
    r"|(?P<letter>\\(?:ss|aa|AA|ae|AE|oe|OE|[oOlLij]|d[hj]|D[HJ]|th|TH|[dD]bar|cd?prime))"
    r"(?![A-Za-z])(?:\{\}| (?!and )(?=[a-z]))?"
)
_CONDITIONAL = re.compile(r"\\ifmmode.{1,40}?\\else ?(?P<text>.{1,40}?) ?\\fi\b(?:\{\}| (?!and ))?")


def name_spaces(entry: Draft, style: StyleProbe) -> None:
    """No-break and thin spaces in names become plain ones, at which BibTeX parts names, and
    ADS's ``J. -P.`` becomes ``J.-P.``, whose hyphen BibTeX keeps.
    """

    def spaced(names: str) -> str:
        if names.isascii() and ". -" not in names:
            return names
        return sub_outside_braces(_ODD_SPACE, lambda m: " " if m["wide"] else "", names)

    entry.rewrite(_NAME_FIELDS, spaced)


def braced_hyphen(entry: Draft, style: StyleProbe) -> None:
    """DBLP's ``Ming{-}Wei`` becomes ``Ming-Wei``, so that a style keeps both initials."""

    def plain(names: str) -> str:
        return sub_outside_braces(_BRACED_HYPHEN, lambda _: "-", names) if "{-}" in names else names

    entry.rewrite(_NAME_FIELDS, plain)


def homonym_number(entry: Draft, style: StyleProbe) -> None:
    """DBLP tells namesakes apart as ``Ada Quill 0002``. The number goes, as it is no surname."""

    def unnumbered(names: str) -> str:
        return sub_outside_braces(_HOMONYM_NUMBER, lambda _: "", names) if " 0" in names else names

    entry.rewrite(_NAME_FIELDS, unnumbered)


def extended_name(entry: Draft, style: StyleProbe) -> None:
    """biblatex's ``family=Plas, given=Ida, prefix=ter`` becomes ``ter Plas, Ida``."""
    entry.rewrite(_NAME_FIELDS, _classic_names)


def corporate_name(entry: Draft, style: StyleProbe) -> None:
    """EndNote marks an organisation by a comma at its end. Among names of the form
    ``Quill, Ada``, ``Fen Trust,`` becomes ``{Fen Trust}``, which styles leave whole.
    """

    def protected(written: str) -> str:
        if not (written.endswith(",") or ", and " in written):
            return written
        names = split_names(written)
        inverted = [name for name in names if name.count(",") == 1 and not name.endswith(",")]
        if not any(" " not in name.partition(",")[0] for name in inverted):
            return written
        marked = [f"{{{name[:-1]}}}" if _ORGANISATION.fullmatch(name) else name for name in names]
        return written if marked == names else " and ".join(marked)

    entry.rewrite(_NAME_FIELDS, protected)


def name_suffix(entry: Draft, style: StyleProbe) -> None:
    """``Henry Ford Jr.``, ``Henry Ford, Jr.`` and ``Ford, Henry, Jr.`` become
    ``Ford, Jr., Henry``, or BibTeX would take ``Jr.`` for the surname or a first name.
    """

    def ordered(written: str) -> str:
        if not _SUFFIX_AT_END.search(written):
            return written
        names = split_names(written)
        moved = list(map(_with_suffix_inside, names))
        return written if moved == names else " and ".join(moved)

    entry.rewrite(_NAME_FIELDS, ordered)


def name_separators(entry: Draft, style: StyleProbe) -> None:
    """``et al.`` becomes ``and others``, and empty names and commas at a name's end go.
    Names that are parted by semicolons, by ``&`` after an initial, or by commas that cannot
    belong to one name are parted by ``and``, with a warning. So is PubMed's
    ``Quill AB, Reed C``, whose initials are put in their place.
    """
    for field in _NAME_FIELDS:
        written = entry.fields.get(field)
        if not written or not (_ODD_SEPARATOR.search(written) or _has_many_commas(written)):
            continue
        names = split_names(_ET_AL.sub(" and others", written).removesuffix(" and"))
        names = [name.removeprefix("and ").strip(", ") for name in names if name.strip(",: ")]
        parted = [part for name in names for part in _parted(name)]
        parted = _from_pubmed(parted) or parted
        entry.guessed |= parted != names
        if parted != split_names(written):
            entry.fields[field] = " and ".join(parted)


def unbraced_accent(entry: Draft, style: StyleProbe) -> None:
    r"""``M\"uller`` and ``\v{S}imon`` in a name become ``M{\"u}ller`` and ``{\v{S}}imon``, which
    BibTeX can abbreviate and sort. So does the APS's ``\ifmmode … \else … \fi``.
    """

    def braced(names: str) -> str:
        if "\\" not in names:
            return names
        names = _CONDITIONAL.sub(_text_branch, names)
        return sub_outside_braces(_ACCENTED, lambda m: f"{{{m['letter'] or m[0]}}}", names)

    entry.rewrite(_NAME_FIELDS, braced)


def _text_branch(conditional: re.Match[str]) -> str:
    is_sound = is_balanced(conditional[0]) and is_balanced(conditional["text"])
    return conditional["text"] if is_sound else conditional[0]


def _classic_names(names: str) -> str:
    if "=" not in names or not _IS_EXTENDED.search(names):
        return names
    return " and ".join(map(_classic_name, split_names(names)))


def _classic_name(name: str) -> str:
    before, *pieces = _NAME_PART.split(name)
    if before or not all(map(is_balanced, pieces)):
        return name
    parts = {}
    for part, written in zip(pieces[::2], pieces[1::2], strict=True):
        value = written.strip(' ",')
        parts[part] = f"{{{value}}}" if "," in value else value
    family, given, prefix, suffix = (
        parts.get(part, "") for part in ("family", "given", "prefix", "suffix")
    )
    surname = f"{prefix} {family}".strip()
    if not (surname and given):
        return f"{{{' '.join(filter(None, [given, surname, suffix]))}}}"
    return ", ".join(filter(None, [surname, suffix, given]))


def _with_suffix_inside(name: str) -> str:
    found = _SUFFIX_AT_END.search(name)
    if not found or found.end() < len(name) or name.count(",") > 2:
        return name
    rest = name[: found.start()]
    surname, given = (format_name(rest, part) for part in ("{vv }{ll}", "{ff}"))
    return f"{surname}, {found['suffix']}, {given}" if given else name


def _has_many_commas(names: str) -> bool:
    return names.count(",") > 1 and any(name.count(",") > 1 for name in names.split(" and "))


def _parted(name: str) -> list[str]:
    """The names in what BibTeX would take for one."""
    if _EAST_ASIAN_LIST.fullmatch(name):
        return re.findall(_HAN_OR_HANGUL, name)
    for separator in (_SEMICOLON, _AMPERSAND):
        if len(parts := _split_outside_braces(separator, name)) > 1:
            return [each for part in parts for each in _parted_at_commas(part)]
    return _parted_at_commas(name)


def _parted_at_commas(name: str) -> list[str]:
    parts = _split_outside_braces(_COMMA, name)
    if terse := _from_pubmed(parts):
        return terse
    if len(parts) < 3:
        return parts if parts[1:] and all(map(_INITIALS_FIRST.fullmatch, parts)) else [name]
    if len(parts) % 2 == 0 and all(map(_INITIALS.fullmatch, parts[1::2])):
        return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
    # "Ford, Jr., Henry" is one name, but its middle part is no first name and surname.
    return parts if all(" " in part or ".~" in part for part in parts) else [name]


def _from_pubmed(names: list[str]) -> list[str]:
    """Nothing, unless several people all have their initials last. One may be a company."""
    people = [name for name in names if name != "others"]
    terse = list(filter(None, map(_INITIALS_LAST.fullmatch, people)))
    if len(names) < 2 or len(terse) < len(people):
        return []
    inverted = [f"{each['surname']}, {'. '.join(each['initials'])}." for each in terse]
    return [*inverted, *names[len(people) :]]


def _split_outside_braces(separator: re.Pattern[str], text: str) -> list[str]:
    parts = sub_outside_braces(separator, lambda _: "\n", text).split("\n")
    return [part.strip() for part in parts if part.strip()]
