"""Rules for lists of authors, editors and translators."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine import split_names
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.name_lists import is_error, read_names
from sphinx_bst.repair.name_parts import (
    COMMA,
    FIRST_WORD_OF_ORGANISATION,
    FONT_COMMAND,
    LEGAL_FORM,
    ORGANISATION_WORD,
    Capitals,
    are_initials,
    dotted,
    kind_of_capitals,
    plain,
    words_of,
)
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.text import (
    group_pattern,
    is_balanced,
    lazy_pattern,
    split_outside_braces,
    sub_outside_braces,
    ungrouped,
)
from sphinx_bst.repair.triggers import NAME_FIELDS, Trigger
from sphinx_bst.tex.accents import with_plain_letters

# Nearly all names are "Ada B. Quill" or "Quill, Ada B.", and need no reading of ours.
_LETTERS = r"[A-Za-zÀ-ɏЀ-ӿ'’-]"
_WORD = (
    rf"(?!and\b)(?:{_LETTERS}+(?!{_LETTERS})|\{{\\[^{{}}&]{{1,4}}(?:\{{\\?\w\}})?\}})+"
    r"(?!(?<![a-zß-ÿа-я}])(?<![a-z}][^A-Z]))"
)
_GIVEN_NAME = rf"(?:{_WORD}|[A-Z]\.(?:-[A-Z]\.)?)"
#: No name matches in two ways, or a long list that fails would take exponential time.
_ORDINARY_NAME = (
    rf"(?:(?:{_GIVEN_NAME}[ ~])*{_WORD}|{_WORD},(?:[ ~]{_GIVEN_NAME})+|\{{[^{{}}\\][^{{}}]*\}})"
)
_SPECIAL_WORD = (
    rf"(?:{ORGANISATION_WORD}|{LEGAL_FORM}|[aA]l|alii|alia|[JS]r|Sir|Dame|Saint|Bank|Board|Council|Company|Press"
    rf"|{FIRST_WORD_OF_ORGANISATION}|Works|author|editors?|translator|illustrator|compiler)\b"
)
_MAY_BE_MISREAD = Trigger(
    NAME_FIELDS, rf"^(?!(?:{_ORDINARY_NAME}(?: and (?=.)|$))+$)|\b{_SPECIAL_WORD}"
)
_CAPITALS_AFTER_NAME = lazy_pattern(
    r"[^,.][ ~](?:[^\sa-z,;]| (?![a-z]))+(?: and |[,;]| et | \\?&|$)"
)
#: Styles treat no list differently once it is longer than this.
_LONGEST_TRIAL_LIST = 30

_WIDE_SPACE = "[\xa0\u2000-\u200a\u202f\u3000]"
_HAS_ODD_SPACE = Trigger(NAME_FIELDS, rf"{_WIDE_SPACE}|\. -")
_ODD_SPACE = lazy_pattern(rf"(?P<wide>{_WIDE_SPACE}) ?|(?<=\.) (?=-[^\W\d])")

_HIDES_INITIAL = Trigger(NAME_FIELDS, r"\.[^ ~,-]|\{-\}|[A-Z]{2}\b")
_BRACED_HYPHEN = lazy_pattern(r"(?<=[\w}])\{-\}(?=[A-Z])")
#: The period of an initial, if a letter follows it directly.
_TOUCHING = lazy_pattern(r"(?<!\\)\.(?=[^\W\d_]|\{\\)")
_START_OF_GIVEN_NAME = lazy_pattern(r"(?!Ph\.D|St\.)[^\W\d_]{1,2}(?:\.|-\w\.)")

_NAME_OR_INITIALS = lazy_pattern(r"(?<=[a-z], )(?!III)[A-Z]{3}(?= and |$)")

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
_FONT_SWITCHES = {"bf": "textbf", "bfseries": "textbf", "sc": "textsc", "scshape": "textsc"}
_FONT_SWITCHES |= dict.fromkeys(("it", "itshape", "em"), "textit")
#: Whole words in a font. What `_letter_by_letter` makes of them does not match again.
_IN_FONT = lazy_pattern(
    rf"(?<![^ ,~.-])(?:(?P<outer>\{{(?P<inner>\{{)?)?"
    rf"\\(?P<command>{FONT_COMMAND}) ?(?P<group>{group_pattern(4)})(?(inner)\}})(?(outer)\}})"
    rf"|\{{\\(?P<switch>{'|'.join(_FONT_SWITCHES)}) (?P<text>(?:[^{{}}]|"
    rf"{group_pattern(3)})*)\}})(?!\w|\{{\\(?:{FONT_COMMAND}))"
)
#: A bibliography has no colours.
_IN_COLOUR = lazy_pattern(rf"\\textcolor\{{[^{{}}]*\}}(?P<group>{group_pattern(4)})")
_INNER_FONT = lazy_pattern(rf"\\(?P<command>{FONT_COMMAND})(?P<group>{group_pattern(3)})")
#: A label such as Qui20 takes this many letters of a surname.
_LETTERS_IN_LABEL = 3
#: A footnote mark on a name. The letters of its command would be sorted as part of the name.
_MARK = lazy_pattern(
    r"(?<=[\w.}]) ?(?:\$(?:\{\})?\^\{?|\\textsuperscript\{\$?|(?=\\d))"
    r"\\(?:text)?(?P<double>d(?=dag))?dag(?:ger)?(?P<bar>dbl)?(?:\{\})?"
    r"(?:\$?\}\$?|\$)?(?=,| and |$)"
)

#: Kana, Hangul, and Han characters with their iteration marks and variation selectors.
_CJK = "[々-〇ぁ-ヿ㐀-鿿가-힣豈-﫿\ufe00-\ufe0f\U00020000-\U000323af\U000e0100-\U000e01ef]"
_HAS_CJK = Trigger(NAME_FIELDS, "[^\x00-\u3004]")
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

    def plain_space(match: re.Match[str]) -> str:
        if match["wide"] == "\N{IDEOGRAPHIC SPACE}" and style.is_for_upbibtex:
            return match[0]
        return " " if match["wide"] else ""

    for field, names in _HAS_ODD_SPACE.matches(entry, style):
        entry.fields[field] = sub_outside_braces(_ODD_SPACE, plain_space, names)


@value_rule(
    Trigger(NAME_FIELDS, r"\\(?!(?<=\{\\)\W)", signs="\\"),
    level=RepairLevel.DAMAGE,
    problem="BibTeX would abbreviate or sort a name by the letters of a command",
    advice=r"put each command and its letter in braces, as in M{\"u}ller",
)
def name_commands(names: str) -> str:
    r"""``M\"uller`` and ``\v{S}imon`` in a name become ``M{\"u}ller`` and ``{\v{S}}imon``, which
    BibTeX can abbreviate and sort. So do the APS's ``\ifmmode … \else … \fi``, a name in a font,
    such as ``\textbf{Ada Quill}`` or ``\underline{A.}``, and a dagger after a name.
    """
    names = _CONDITIONAL.sub(_text_branch, names)
    names = sub_outside_braces(_IN_COLOUR, lambda match: match["group"][1:-1], names)
    names = sub_outside_braces(_IN_FONT, _with_font_inside, names)
    names = sub_outside_braces(_MARK, _protected_mark, names)
    return sub_outside_braces(_ACCENTED, lambda match: f"{{{match['letter'] or match[0]}}}", names)


@rule(
    _MAY_BE_MISREAD,
    level=RepairLevel.ERRORS,
    problem="BibTeX would misread this list of names",
    advice="write 'Quill, Jr., Ada and {Fen Trust} and others'",
)
def name_list(entry: Draft, style: StyleProbe) -> None:
    r"""A list of names is read as it was meant. For a whole paper, this applies only to a list for
    which BibTeX gives an error.

    ===================================== =========================================== =======
    Written                               Read as                                     Message
    ===================================== =========================================== =======
    ``Ada Quill et al.``                  ``Ada Quill and others``
    ``Ford, Henry, Jr.``                  ``Ford, Jr., Henry``
    ``Quill, Ada, 1901-1980``             ``Quill, Ada``
    ``Ada Quill 0002``                    ``Ada Quill``
    ``family=Plas, given=Ida``            ``Plas, Ida``
    ``Fen Works, Inc.``, ``Fen \& Marsh`` one name
    ``Quill, Ada; Reed, Bo``              ``Quill, Ada and Reed, Bo``                 warning
    ``A. Quill, B. Reed \& C. Fen``       ``A. Quill and B. Reed and C. Fen``         warning
    ``Quill AB and Reed CD``              ``Quill, A. B. and Reed, C. D.``            warning
    ``Quill A. and Reed B.``              ``Quill, A. and Reed, B.``                  warning
    ``Ministry of Ponds and Rivers``      one name, except under a template           warning
    ``Ada Quill, Bo Reed``                as by BibTeX: it may be one name            warning
    ``Eastmere Water Board``              as by BibTeX: it may be a person            warning
    ``Arun T.``                           as by BibTeX: T. may follow a given name    warning
    ``Wei LI and Jun WU``                 as by BibTeX
    ===================================== =========================================== =======

    A name that ends in initials is read in the same way throughout a bibliography.
    """
    for field, written in _MAY_BE_MISREAD.matches(entry, style):
        if style.is_for_upbibtex and _HAS_CJK.search(written):
            continue
        if entry.level is RepairLevel.ERRORS and not any(map(is_error, split_names(written))):
            continue
        keep_valid = entry.level is not RepairLevel.FULL
        reading = read_names(written, keep_valid)
        if open_names := [name for name, *_ in (*reading.orders, *reading.doubts)]:
            orders = _orders_of_names(entry)
            known = tuple((name, orders[name]) for name in open_names if name in orders)
            reading = read_names(written, keep_valid, known)
        names = [*reading.names]
        if reading.ending:
            is_typed = reading.ending == "others"
            names.append("others" if is_typed else _et_al(len(names), field, entry.type, style))
        if reading.names and names != split_names(written):
            entry.fields[field] = " and ".join(names)
            if reading.guess:
                entry.explain(*reading.guess, RepairCode.GUESSED_REPAIR)
        for name, problem, advice, is_suspect in reading.doubts:
            code = RepairCode.DOUBTFUL_NAME if is_suspect else RepairCode.AMBIGUOUS_VALUE
            entry.doubt(field, name, problem, advice, code)


@rule(
    _HIDES_INITIAL,
    level=RepairLevel.FULL,
    problem="the style would print only the first of these initials",
    advice="write initials with periods and spaces, as in A. B. or M.-W.",
)
def initials(entry: Draft, style: StyleProbe) -> None:
    """If the style abbreviates given names, ``Quill, A.B.``, ``Quill, AB`` and ``A.B.Quill`` get
    spaces, and DBLP's ``Ming{-}Wei`` loses its braces. BibTeX would keep only the first initial.
    """
    for field, names in _HIDES_INITIAL.matches(entry, style):
        spaced = _with_each_name(_with_separate_initials, names)
        unclear = _NAME_OR_INITIALS.findall(spaced)
        if spaced == names and not unclear:
            continue
        if "Quentin" not in style.bbl(entry.type, {field: "Probe, Quentin"}):
            entry.fields[field] = spaced
            for word in unclear:
                entry.doubt(field, word, "may be a name or initials", f"write '{dotted(word)}'")


@rule(
    _HAS_CJK,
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
        for field, names in _HAS_CJK.matches(entry, style):
            entry.fields[field] = _with_each_name(whole, names)


def _orders_of_names(entry: Draft) -> dict[str, bool]:
    """Return what all the lists of the bibliography show about names that end in initials."""
    shared = entry.shared
    if shared.name_orders is None:
        lists = {r.fields.get(name, "") for r in shared.records.values() for name in NAME_FIELDS}
        readings = map(read_names, filter(_CAPITALS_AFTER_NAME.search, lists))
        # If the lists disagree, BibTeX's reading wins.
        orders = [order for reading in readings for order in reading.orders]
        shared.name_orders = dict(sorted(orders, reverse=True))
    return shared.name_orders


def _et_al(count: int, field: str, entry_type: str, style: StyleProbe) -> str:
    """Return the name to put after `count` names so that the style prints "et al."."""

    def prints_others(length: int) -> bool:
        names = " and ".join([*["Probe, Pat"] * length, "others"])
        return "others" in style.bbl(entry_type, {field: names}).rpartition("{probe}")[2]

    # APA styles print the last name of a long list without checking whether it is "others".
    is_misprinted = prints_others(min(count, _LONGEST_TRIAL_LIST)) and not prints_others(1)
    return "{et al.}" if is_misprinted else "others"


def _with_each_name(change: Callable[[str], str], names: str) -> str:
    """Apply `change` to each name of a list. If no name changes, the list keeps its spelling."""
    old = split_names(names)
    new = list(map(change, old))
    return names if new == old else " and ".join(new)


def _with_separate_initials(name: str) -> str:
    name = sub_outside_braces(_BRACED_HYPHEN, lambda _: "-", name)
    *before, given = split_outside_braces(COMMA, name) or [""]
    words = words_of(given)
    # Without a comma, the last word is the surname, unless initials touch it.
    surname = before[0] if before else words[-1] if words else ""
    spaced = []
    for number, word in enumerate(words, 1):
        is_given = bool(before) or number < len(words)
        if _START_OF_GIVEN_NAME.match(plain(word)) and (is_given or _ends_in_surname(word)):
            spaced.append(_with_spaces_after_periods(word))
        elif is_given and _are_bare_initials(word, surname, follows_surname=bool(before)):
            spaced.append(dotted(word))
        else:
            spaced.append(word)
    return name if spaced == words else ", ".join([*before, " ".join(spaced)])


def _ends_in_surname(word: str) -> bool:
    """Return true for "A.Quill", but not for "S.A." or "X.org"."""
    start, period, last = plain(word).rpartition(".")
    return len(last) > 1 and last[0].isupper() and are_initials(start + period)


def _with_spaces_after_periods(word: str) -> str:
    spaced = sub_outside_braces(_TOUCHING, lambda _: ". ", word)
    return spaced if all(plain(piece)[:1].isupper() for piece in words_of(spaced)) else word


def _are_bare_initials(word: str, surname: str, *, follows_surname: bool) -> bool:
    """Return true for the DW of "Quill, DW", but not for the names in "LI, BO" or "LI Wei"."""
    capitals = word.removesuffix(".")
    if not (capitals.isalpha() and capitals.isupper() and 2 <= len(capitals) <= 4):
        return False
    if re.fullmatch("I[IV]+", capitals) or (len(capitals) == 4 and re.search("[AEIOUY]", capitals)):
        return False
    if follows_surname and len(capitals) == 2 and not plain(surname).isupper():
        return True
    is_short = follows_surname or len(capitals) == 2  # Not so in "BBC News".
    return is_short and kind_of_capitals(capitals) is Capitals.INITIALS


def _text_branch(conditional: re.Match[str]) -> str:
    is_valid = is_balanced(conditional[0]) and is_balanced(conditional["text"])
    return conditional["text"] if is_valid else conditional[0]


def _protected_mark(mark: re.Match[str]) -> str:
    if not is_balanced(mark[0]) or mark[0].count("$") % 2:
        return mark[0]
    command = r"\ddag" if mark["double"] or mark["bar"] else r"\dag"
    is_raised = "^" in mark[0] or "superscript" in mark[0]
    return rf"{{\textsuperscript{{{command}}}}}" if is_raised else f"{{{command}}}"


def _with_font_inside(match: re.Match[str]) -> str:
    """Apply a font to each word of a name, so that BibTeX sees the words and the commas."""
    commands = [match["command"] or _FONT_SWITCHES[match["switch"]]]
    text = match["group"][1:-1] if match["command"] else match["text"]
    while inner := _INNER_FONT.fullmatch(text):
        commands, text = [*commands, inner["command"]], inner["group"][1:-1]
    text = re.sub(r"\.(?=\w)", ". ", with_plain_letters(text).removesuffix("\\/"))
    # A group that is the whole field, or has double braces, may be an organisation or a title.
    is_group = (match[0] == match.string and match[0][0] == "{") or (match["inner"] and " " in text)
    is_unit = is_group and not re.search("[.,]", text)
    is_organisation = re.search(rf" (?:{ORGANISATION_WORD}|{LEGAL_FORM})(?!\w)", f" {text}")
    if (
        is_unit
        or (is_organisation and " " in text)
        or not re.fullmatch(r"(?!et\b)[\w .,~'’*-]+", text)
    ):
        return match[0]
    return re.sub(r"[^ ,~-]+", lambda word: _letter_by_letter(word[0], commands), text)


def _letter_by_letter(word: str, commands: list[str]) -> str:
    """BibTeX counts a group that begins with a command as one letter, and ignores the command."""
    if word == "and":
        return word
    pieces = [*word[:_LETTERS_IN_LABEL], word[_LETTERS_IN_LABEL:]]
    # BibTeX takes a word for a particle if the first letter after its first command is small.
    is_hidden = len(commands) > 1 and word[0].isupper()
    first = [commands[0], "MakeUppercase", *commands[1:]] if is_hidden else commands
    return _in_fonts(pieces[0], first) + "".join(_in_fonts(p, commands) for p in pieces[1:] if p)


def _in_fonts(text: str, commands: list[str]) -> str:
    for command in reversed(commands):
        text = f"\\{command}{{{text}}}"
    return f"{{{text}}}"
