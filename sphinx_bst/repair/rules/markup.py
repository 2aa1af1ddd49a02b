"""Rules for what exporters do to text: escaped TeX, HTML, and text that was decoded wrongly."""

from __future__ import annotations

import html
import re
from html.entities import html5

from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.tags import tags_as_tex
from sphinx_bst.repair.text import (
    balanced,
    caseless,
    group_pattern,
    is_balanced,
    lazy_pattern,
    partners,
)
from sphinx_bst.repair.triggers import TEXT_FIELDS, Trigger

#: The characters that exporters write as commands.
_CHARACTERS = {
    **dict.fromkeys(("textbackslash", "backslash"), "\\"),
    **dict.fromkeys(("textbraceleft", "lbrace"), "{"),
    **dict.fromkeys(("textbraceright", "rbrace"), "}"),
    "textasciicircum": "^",
    "textunderscore": "_",
    "textasciitilde": "~",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
}
_COMMAND_NAME = "|".join(_CHARACTERS)
#: One escaped character, or a brace that an exporter added to protect a capital.
_ESCAPE = lazy_pattern(
    # Better BibTeX balances each escaped brace with an invisible one.
    r"\\vphantom(?:\\\}|\{?\\\{(?=\\\}|\\textbraceright))"
    rf"|(?P<open>[{{$])?\\(?:(?P<name>{_COMMAND_NAME})|(?P<sign>[_{{}}^&]))"
    r"(?:(?<=\^)\{\})?(?(open)[}$]|(?:\{\}|(?<=[a-z]) )?)"
    r"|(?P<brace>[{}])"
)
_BACKSLASH = r"(?:\{\\(?:text)?backslash\}|\\textbackslash(?:\{\}| |(?=\{))|\$\\backslash\$)"

_ESCAPED_FORMULA = lazy_pattern(
    r"(?P<dollars>(?:\{\\\$\}){1,2}|(?:\\\$){1,2}|\{\\textdollar\}|\\textdollar(?:\{\})?)"
    r"(?P<body>(?! [^\\{])[^$]{1,400}?)(?P=dollars)"
    # Nothing is escaped inside a real formula.
    rf"|\\\(.*?(?:\\\)|$)|\\ensuremath{group_pattern(6)}|\\.|\$(?:\\.|[^$\\])*\$"
)
#: What shows that the text between two dollar signs is not a price or a shell variable.
_LOOKS_LIKE_FORMULA = lazy_pattern(
    r"backslash|\^|circum|^[A-Za-z{}]{0,5}\\(?:_|textunderscore ?)\S+$|^\\?\{*\\_\\?\{?\d"
    r"|^\{*[A-Za-z]\}*(?: ?[=<>] ?[\w.{}]{1,20})?$|^\{*[A-Za-z]{1,3}\}*\([^()]{1,20}\)$"
)
#: An exporter that escapes formulas leaves none of these.
_UNESCAPED_FORMULA = lazy_pattern(r"\\ensuremath\{(?![<>])|\\[()]")
_PRICE_IN_PROSE = lazy_pattern(r"[0-9][0-9.,]*[:;]? [a-z]{2}")
#: Google Scholar keeps the dollar signs of a formula, and puts each escape in dollar signs too.
_SCHOLAR_ESCAPE = r"\$\\(?:backslash|[{}])\$"
_SCHOLAR_TEXT = lazy_pattern(
    rf"\\.|{_SCHOLAR_ESCAPE}|\$(?:\$(?!\\(?:backslash|[{{}}])\$)(?P<double>))?"
    rf"(?P<body>(?:{_SCHOLAR_ESCAPE}|\\.|[^$\\]){{1,400}}?)(?!{_SCHOLAR_ESCAPE})\$(?(double)\$)"
)
_LOOKS_LIKE_SCHOLAR = lazy_pattern(rf"{_SCHOLAR_ESCAPE}|\\\^\{{\}}|^ [A-Za-z]\\_ ?\w{{1,3}} ?$")
_PRINTED_BRACES = lazy_pattern(r"\$\\\{\$([^${}]+)\$\\\}\$")
_PROTECTED_WORD = lazy_pattern(r"[A-Z]\w|\w[A-Z]|[A-Z]-[A-Za-z]")

_TEXT_COMMANDS = "text(?:sc|it|bf|tt|rm|sf|sl|up|normal|subscript|superscript)|emph|mbox|ensuremath"
_MATH_COMMANDS = "math(?:rm|bf|it|sf|tt|cal|bb|frak|scr)|boldsymbol|sqrt|overline|bar|hat|tilde"
_OPENING = (
    r"\\\{(?:\\vphantom\\\})?|\{\\\{\}|\$\\\{\$|\\textbraceleft(?:\{\}| )?|\{\\textbraceleft\}"
)
_CLOSING = (
    r"(?:\\vphantom\\\{)?\\\}|\{\\\}\}|\$\\\}\$|\\textbraceright(?:\{\})?|\{\\textbraceright\}"
)
_ESCAPED_COMMAND = lazy_pattern(
    rf"{_BACKSLASH}(?:(?P<text>{_TEXT_COMMANDS})|(?P<math>{_MATH_COMMANDS})) ?"
    rf"(?:(?:{_OPENING})(?P<escaped>.{{1,200}}?)(?:{_CLOSING})|(?P<group>{group_pattern(4)}))"
)
#: In a typewriter font, the title is about the command.
_IN_TYPEWRITER = lazy_pattern(r"\\(?:tt |texttt\{|ttfamily )[^{}]*$")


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


@value_rule(
    Trigger(TEXT_FIELDS, r"\$|textdollar", signs="$\\"),
    level=RepairLevel.DAMAGE,
    problem="a formula is escaped as if it were text",
    advice="write the formula between plain dollar signs",
)
def escaped_formula(text: str) -> str:
    r"""A formula that Zotero, Better BibTeX, Springer or Google Scholar has escaped, such as
    ``\${\textbackslash}alpha\$`` or ``$$\backslash$alpha $``, becomes a formula again.
    """
    text = _SCHOLAR_TEXT.sub(lambda match: _formula(match, _LOOKS_LIKE_SCHOLAR), text)
    return _ESCAPED_FORMULA.sub(lambda match: _formula(match, _LOOKS_LIKE_FORMULA), text)


@value_rule(
    Trigger(TEXT_FIELDS, "backslash", signs="\\"),
    level=RepairLevel.DAMAGE,
    problem="the backslash of a command is escaped",
    advice="write the command with a plain backslash",
)
def escaped_command(text: str) -> str:
    r"""A font command whose backslash is escaped, such as INSPIRE's
    ``{\textbackslash}textsc{Name}``, becomes a command again. Without an argument, or in a
    typewriter font, it stays as text.
    """
    return _ESCAPED_COMMAND.sub(_command, text)


@value_rule(
    Trigger(TEXT_FIELDS, r"\$\\\{", signs="$"),
    level=RepairLevel.DAMAGE,
    problem="the braces that protect a word's capitals would be printed",
    advice="write plain braces",
)
def printed_braces(text: str) -> str:
    r"""Google Scholar's ``$\{$GPU$\}$`` becomes ``{GPU}``, from which it was made."""

    def protected(match: re.Match[str]) -> str:
        # In {0,1}-matrices, the braces are meant to be printed.
        return f"{{{match[1]}}}" if _PROTECTED_WORD.search(match[1]) else match[0]

    return _PRINTED_BRACES.sub(protected, text)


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


def _formula(match: re.Match[str], evidence: re.Pattern[str]) -> str:
    body = match["body"]
    if not (body and evidence.search(body)) or _UNESCAPED_FORMULA.search(body):
        return match[0]
    if _PRICE_IN_PROSE.match(body) and match.string[match.end() :][:1].isdigit():
        return match[0]
    tex = _unescaped(body).strip()
    if not tex or not is_balanced(tex) or tex.endswith("\\") or "$" in tex:
        return match[0]
    # A protecting group can begin or end inside the formula, as in {{\$H}}\_0\$.
    pairs = partners(match[0])
    paired = {*pairs, *pairs.values()}
    unpaired = [c for index, c in enumerate(match[0]) if c in "{}" and index not in paired]
    return f"{{${tex}$}}" + "".join(unpaired)


def _unescaped(text: str) -> str:
    """Return `text` with its escaped characters restored, and without protecting braces."""

    def character(escape: re.Match[str]) -> str:
        if escape["brace"]:
            return "\n" if escape["brace"] == "}" else ""
        return escape["sign"] or _CHARACTERS.get(escape["name"], "")

    # A closing brace, marked by a line end, may be all that ends the name of a command.
    marked = _ESCAPE.sub(character, text)
    return re.sub(r"(\\[A-Za-z]+)\n+(?=[A-Za-z])", r"\1 ", marked).replace("\n", "")


def _command(match: re.Match[str]) -> str:
    argument = match["escaped"] or match["group"][1:-1]
    before = match.string[max(0, match.start() - 100) : match.start()]
    if _IN_TYPEWRITER.search(before) or not (is_balanced(argument) and is_balanced(match[0])):
        return match[0]
    if match["text"] and match["text"] != "ensuremath":
        return caseless(match["text"], _ESCAPED_COMMAND.sub(_command, argument))
    tex = balanced(_unescaped(argument)) if "backslash" in argument else argument
    return caseless("ensuremath", rf"\{match['math']}{{{tex}}}" if match["math"] else tex)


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
