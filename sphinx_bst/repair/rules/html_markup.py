"""Rules for what the web leaves in fields: HTML, and text that was decoded wrongly."""

from __future__ import annotations

import html
import re
from html.entities import html5

from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.patterns import lazy_pattern
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.rules.field_groups import TEXT_FIELDS
from sphinx_bst.repair.tags import tags_as_tex
from sphinx_bst.repair.triggers import Trigger

#: The characters of Windows-1252. Web software reads its five undefined bytes as Latin-1.
_BYTE_OF = {bytes([byte]).decode("cp1252", "ignore") or chr(byte): byte for byte in range(128, 256)}
_CONTINUATION = f"[{''.join(character for character, byte in _BYTE_OF.items() if byte < 0xC0)}]"
_HAS_LEAD_BYTE = Trigger(TEXT_FIELDS, "[ÂÃÄÅÎâ]", signs="ÂÃÄÅÎâ")
_DOUBLY_ENCODED = lazy_pattern(rf"[ÂÃÄÅÎ]{_CONTINUATION}|â[€„ˆ‰\x80]{_CONTINUATION}")
_ANGSTROMS = lazy_pattern(r"(?<![^\W\d])Å.(?![^\W\d])")

_HAS_ENTITY = Trigger(TEXT_FIELDS, r"&[^ &;]+;|mathsemicolon", signs="&$")
_BARE_ENTITY = lazy_pattern(r"(?<!\\)&[^ &;]+;")
_ENTITY = lazy_pattern(
    r"(?:\{\\&\}|\\?&)(?:amp(?:;|\$\\mathsemicolon\$))*"
    r"(?P<name>[A-Za-z][A-Za-z0-9]{1,30}|(?:\{\\#\}|\\?#)[xX]?\w{1,7})(?:;|\$\\mathsemicolon\$)"
)
#: Crossref has cut the start off some journals' names, up to the & of this entity.
_ENTITY_WITHOUT_AMPERSAND = lazy_pattern(r" ?amp\$\\mathsemicolon\$ ?")
_TEX_SPELLINGS = {
    **{character: f"\\{character}" for character in "&%$#_"},
    "\xa0": "~",
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


@rule(
    _HAS_LEAD_BYTE,
    level=RepairLevel.DAMAGE,
    problem="the text looks like UTF-8 that was once read as Windows-1252",
    advice="type the characters again",
    code=RepairCode.GUESSED_REPAIR,
)
def double_encoding(entry: Draft, style: StyleProbe) -> None:
    """UTF-8 that some program once read as Windows-1252, such as ``MÃ¼ller`` or ``1â€“9``, is
    decoded again, with a warning.
    """
    for name, value in _HAS_LEAD_BYTE.matches(entry, style):
        entry.fields[name] = _DOUBLY_ENCODED.sub(_decoded, value)


@rule(
    _HAS_ENTITY,
    level=RepairLevel.ERRORS,
    problem="TeX does not understand HTML entities",
    advice=r"write the character itself, or \& for an ampersand",
)
def html_entities(entry: Draft, style: StyleProbe) -> None:
    r"""``&amp;``, ``&eacute;`` and ``&#8211;`` become their characters, also if an exporter has
    escaped them, as in ``{\&}amp;``. In a whole paper, the escaped ones stay.
    """
    for name, value in _HAS_ENTITY.matches(entry, style):
        if entry.level > RepairLevel.ERRORS or _BARE_ENTITY.search(value):
            text = _ENTITY.sub(_character, value)
            entry.fields[name] = _ENTITY_WITHOUT_AMPERSAND.sub(r" \\& ", text)


@value_rule(
    Trigger(TEXT_FIELDS, r"<|\\(?:textless|less|lt)", signs="<\\"),
    level=RepairLevel.DAMAGE,
    problem="TeX does not understand HTML or XML tags",
    advice=r"write TeX, such as \emph{...} or \textsubscript{...}",
)
def html_tags(text: str) -> str:
    r"""Pairs of ``<i>``, ``<b>``, ``<sub>``, ``<sup>``, ``<scp>`` and similar tags of JATS, MathML
    and ADS become TeX, also if they are escaped, as in ``{\textless}i{\textgreater}``. A missing
    space between such an element and a word is supplied. Any other tag, and a tag without its
    partner, stays as text.
    """
    return tags_as_tex(text)


def _decoded(match: re.Match[str]) -> str:
    text, start = match.string, match.start()
    # In “IRMÃ”, the second character closes a quotation.
    closes_quotation = match[0][1] == "”" and "“" in text[max(start - 200, 0) : start]
    if closes_quotation or _ANGSTROMS.match(text, start):
        return match[0]
    return bytes(_BYTE_OF.get(character, ord(character)) for character in match[0]).decode()


def _character(entity: re.Match[str]) -> str:
    name = re.sub(r"[{}\\]", "", entity["name"])
    if not (f"{name};" in html5 or re.fullmatch(r"#(?:[0-9]+|[xX][0-9A-Fa-f]+)", name)):
        return re.sub(r"amp(?:;|\$\\mathsemicolon\$)", "", entity[0])
    text = html.unescape(f"&{name};")
    return "".join(_TEX_SPELLINGS.get(each, " " if each.isspace() else each) for each in text)
