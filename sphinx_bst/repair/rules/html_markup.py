"""What the web leaves in fields: HTML, and text that was decoded wrongly on the way."""

from __future__ import annotations

import html
import re
from html.entities import html5

from sphinx_bst.repair import mathml
from sphinx_bst.repair.braces import caseless, is_balanced
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft

#: Windows-1252's characters, as web software reads them: its five gaps stand for themselves.
_BYTE_OF = {bytes([byte]).decode("cp1252", "ignore") or chr(byte): byte for byte in range(128, 256)}
_CONTINUATION = f"[{''.join(character for character, byte in _BYTE_OF.items() if byte < 0xC0)}]"
_DOUBLY_ENCODED = re.compile(rf"[ÂÃÄÅÎ]{_CONTINUATION}|â[€„ˆ‰\x80]{_CONTINUATION}")
_ANGSTROMS = re.compile(r"(?<![^\W\d])Å.(?![^\W\d])")

_ENTITY = re.compile(
    r"(?:\{\\&\}|\\?&)(?:amp;)*(?P<name>[A-Za-z][A-Za-z0-9]{1,30}|(?:\{\\#\}|\\?#)[xX]?\w{1,7})"
    r"(?:;|\$\\mathsemicolon\$)"
)
_TEX_SPELLINGS = {
    **{character: f"\\{character}" for character in "&%$#_"},
    "\xa0": "~",
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}

_LESS = r"(?:<|\$(?:<|\\less)\$|\{\\textless\}|\\textless(?:\{\}| )?)"
_GREATER = r"(?:>|\$(?:>|\\greater)\$|\{\\textgreater\}|\\textgreater(?:\{\}| )?)"
_ATTRIBUTE = r""" [\w:-]+=(?:"[^"<>]{0,200}"|'[^'<>]{0,200}')"""
_TAG = re.compile(
    rf"{_LESS}(?P<closing>/?)\{{?(?:(?P<space>jats|mml|ns\d):)?(?P<name>[A-Za-z][A-Za-z0-9-]*)\}}?"
    rf"(?P<attributes>(?:{_ATTRIBUTE})*) ?(?P<empty>/?){_GREATER}"
)
_COMMANDS = {
    **dict.fromkeys(("i", "em", "italic", "it"), "emph"),
    **dict.fromkeys(("b", "strong", "bold"), "textbf"),
    **dict.fromkeys(("sub", "inf", "subscript"), "textsubscript"),
    **dict.fromkeys(("sup", "superscript"), "textsuperscript"),
    **dict.fromkeys(("sc", "scp"), "textsc"),
    **dict.fromkeys(("tt", "code", "monospace"), "texttt"),
    **dict.fromkeys(("u", "underline"), "underline"),
}
#: Tags that say nothing that a list of references could show.
_WRAPPERS = {"span", "p", "named-content", "styled-content", *mathml.FORMULAS, *mathml.ELEMENTS}
#: These wrap a whole field. Anywhere else they are what the title is about.
_OUTER_WRAPPERS = {"title", "div"}
#: The letters around the tags of H<sub>2</sub>O are no words to be put in lower case.
_ELEMENTS_BEFORE = re.compile(r"(?<![\w\\])[A-Z][A-Za-z]*(?=\{\{\\textsu)")
_ELEMENTS_AFTER = re.compile(r"(script\{[^{}]*\}\}\})([A-Z][A-Za-z]*)")
_MAX_DEPTH = 20


def double_encoding(entry: Draft, style: StyleProbe) -> None:
    """UTF-8 that some program once read as Windows-1252, such as ``MÃ¼ller`` or ``1â€“9``, is
    read again, with a warning.
    """

    def decoded(found: re.Match[str]) -> str:
        text = found.string
        if _ANGSTROMS.match(text, found.start()) or (found[0][1] == "”" and _is_quoted(found)):
            return found[0]
        entry.guessed = True
        return bytes(_BYTE_OF.get(character, ord(character)) for character in found[0]).decode()

    entry.rewrite_text(style, "ÂÃÄÅÎâ", lambda text: _DOUBLY_ENCODED.sub(decoded, text))


def html_entities(entry: Draft, style: StyleProbe) -> None:
    r"""``&amp;``, ``&eacute;`` and ``&#8211;`` become their characters, also where an exporter
    has made ``{\&}amp;`` of them.
    """
    entry.rewrite_text(style, "&", lambda text: _ENTITY.sub(_character, text))


def html_tags(entry: Draft, style: StyleProbe) -> None:
    r"""Pairs of ``<i>``, ``<b>``, ``<sub>``, ``<sup>``, ``<scp>`` and their kin in JATS and
    MathML become TeX, also where they are spelled ``{\textless}i{\textgreater}``. Any other
    tag, and one without its partner, stays as text.
    """
    entry.rewrite_text(style, ("<", "less"), _without_tags)


def _is_quoted(found: re.Match[str]) -> bool:
    """Whether a quotation was opened shortly before, as in “IRMÃ”."""
    return "“" in found.string[max(found.start() - 200, 0) : found.start()]


def _character(entity: re.Match[str]) -> str:
    name = re.sub(r"[{}\\]", "", entity["name"])
    if not (f"{name};" in html5 or re.fullmatch(r"#(?:[0-9]+|[xX][0-9A-Fa-f]+)", name)):
        return entity[0].replace("amp;", "")
    text = html.unescape(f"&{name};")
    return "".join(_TEX_SPELLINGS.get(each, " " if each.isspace() else each) for each in text)


def _without_tags(text: str) -> str:
    parts: list[str] = []
    opened: list[tuple[re.Match[str], int]] = []
    position = 0
    for tag in _TAG.finditer(text):
        parts.append(text[position : tag.start()])
        position = tag.end()
        name = tag["name"].lower()
        if not is_balanced(tag[0]):
            parts.append(tag[0])
        elif tag["empty"] and (name == "br" or name in mathml.ELEMENTS or tag["space"]):
            parts.append(" " if name == "br" else mathml.as_tex(name, []) or "")
        elif tag["closing"] and opened and opened[-1][0]["name"].lower() == name:
            _close(*opened.pop(), tag[0], parts)
        else:
            is_outer = name in _OUTER_WRAPPERS and not "".join(parts[:1]).strip("{ ")
            is_known = name in _COMMANDS or name in _WRAPPERS or is_outer or tag["space"]
            if is_known and not tag["closing"] and len(opened) < _MAX_DEPTH:
                opened.append((tag, len(parts)))
            parts.append(tag[0])
    result = "".join([*parts, text[position:]])
    if result == text:
        return text
    result = _ELEMENTS_AFTER.sub(r"\1{\2}", result)
    return " ".join(_ELEMENTS_BEFORE.sub(r"{\g<0>}", result).split())


def _close(opening: re.Match[str], start: int, closing: str, parts: list[str]) -> None:
    """Turn the element that begins at ``parts[start]`` into one part."""
    name = opening["name"].lower()
    children = [part for part in parts[start + 1 :] if part.strip()]
    content = "".join(parts[start + 1 :])
    command = "textsc" if "small-caps" in opening["attributes"] else _COMMANDS.get(name)
    if command and not is_balanced(content):
        parts.append(closing)
        return
    if is_balanced(content) and (formula := mathml.as_tex(name, children)) is not None:
        content = formula
    elif name == "math" or "nocase" in opening["attributes"]:
        content = f"{{{content.strip()}}}"
    elif name in mathml.FORMULAS:
        content = content.strip()
    elif command:
        content = caseless(command, content)
    parts[start:] = [content]
