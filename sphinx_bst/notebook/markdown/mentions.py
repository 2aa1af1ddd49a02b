r"""The citations and formulas in Markdown source: ``\citep{a}``, ``[@a]`` and ``<cite>``."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from sphinx_bst.citations.citer import Cited
from sphinx_bst.document import Citation, Entry, Inlines, lines_of, walk
from sphinx_bst.formatting.keys import split_keys
from sphinx_bst.notebook.markdown.scanning import search
from sphinx_bst.notebook.markdown.tree import read_inlines
from sphinx_bst.source import Source
from sphinx_bst.tex import typeset

#: The command of pandoc's ``[-@key]``, for which natbib has none: "[1]", or "(1987)".
WITHOUT_AUTHORS = "-"

_BIBLATEX = {"parencite": "citep", "autocite": "citep", "textcite": "citet", "Textcite": "Citet"}

# The bounds keep the search linear where many things are opened and never closed.
_NOTE = r"(?:\{[^{}]*\}|[^\]{}]){0,500}"
_BRACKETED = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
_WANTED = rf"""
      (?P<displayed>
          (?:\$\$|\\\\\[)(?P<body>.+?)(?:\$\$|\\\\\])
        | \\begin\{{(?P<environment>[A-Za-z]+\*?)\}}.*?\\end\{{(?P=environment)\}}
      )
    | \\\\\((?P<parenthesised>.+?)\\\\\)
    | (?!\$\d[^$]*\s\$)                                    # "$5 for $n$" starts with money
      \$(?P<inline>(?:[^$\\`]|\\.)+)\$(?!\d)               # and "$5-$6" is money too
    | \\(?P<command>nocite|{"|".join(_BIBLATEX)}|[Cc]ite(?:[tp]|al[tp]|author|year|yearpar|num)?\*?)
      \ ?(?:\[(?P<first>{_NOTE})\])?(?:\[(?P<second>{_NOTE})\])?\{{(?P<keys>[^{{}}]*)\}}
    | <cite\s[^<>]*?(?<=\s)data-cite\s*=\s*(?P<data>"[^"]*"|'[^']*'|[^\s"'<>/]+)
      [^<>]*?(?:/>|>(?:(?!<cite\b).)*?</cite>)
    | {_BRACKETED}\([^\s()]*(?:\([^()]*\)[^\s()]*)*(?:\ +"[^"]*")?\)    # a link or an image
    | \bhttps?://[^\s<>\\]{{0,200}}[/?&=]\[@[^\s<>]*                # an address that has brackets
    | \[(?P<items>[^\[\]@]*@[^\[\]]*)\]
"""
#: One part of pandoc's ``[see @a, p. 3; -@b]``. A key takes punctuation only between letters.
_ITEM = re.compile(
    r"(?P<before>.*?)(?<![^\s(])(?P<minus>-?)@"
    r"(?:\{(?P<braced>[^{}\s]+)\}|(?P<key>\w(?:[-:.#$%&+?<>~/']*\w)*))[,\s]*(?P<after>.*)"
)
_ITEM_SEPARATOR = re.compile(r";(?=[^;]*@)|,(?=\s*-?@)")
_LINE_BREAK = re.compile(r"\s*\n[>\s]*")
_BARE_PERCENT = re.compile(r"(?<!\\)%")


class Mention(NamedTuple):
    """A citation, typed from `start` to `end`. `command` is natbib's name for its form."""

    start: int
    end: int
    command: str
    cited: tuple[Cited, ...]
    in_html: bool

    @property
    def keys(self) -> list[str]:
        r"""Its own, and then those in its notes, as in ``\citep[unlike \citealt{a}][]{b}``."""
        notes = (node for one in self.cited for node in walk((*one.before, *one.after)))
        nested = (key for node in notes if isinstance(node, Citation) for key in node.keys)
        return [*(one.key for one in self.cited), *nested]


class Formula(NamedTuple):
    start: int
    end: int
    tex: str
    is_display: bool


def find_mentions(source: str) -> list[Mention]:
    return [found for found in scan(source) if isinstance(found, Mention)]


def scan(source: str) -> Iterator[Mention | Formula]:
    for match, in_html, _ in search(source, _WANTED):
        if tex := match["body"] or match["displayed"] or match["parenthesised"] or match["inline"]:
            yield Formula(*match.span(), tex.strip(), is_display=bool(match["displayed"]))
            continue
        command, cited = _pandoc(match["items"]) if match["items"] else _natbib(match)
        if cited and not _is_link_label(match):
            yield Mention(*match.span(), command, tuple(cited), in_html)


def _is_link_label(match: re.Match[str]) -> bool:
    """Whether a line such as ``[@ada]: https://example.org`` makes these brackets a link."""
    definition = rf"^ {{0,3}}{re.escape(match[0])}: *<?\w+://"
    return bool(match["items"] and re.search(definition, match.string, re.MULTILINE))


def _natbib(match: re.Match[str]) -> tuple[str, list[Cited]]:
    """A TeX command, or the ``<cite>`` that nbconvert takes for one."""
    listed = match["keys"] or html.unescape((match["data"] or "").strip("\"'"))
    cited = [Cited(key) for key in split_keys(_one_line(listed))]
    before, after = match["first"], match["second"]
    if after is None:  # a single note comes after
        before, after = None, before
    if cited:
        cited[0] = cited[0]._replace(before=_tex_note(before))
        cited[-1] = cited[-1]._replace(after=_tex_note(after))
    command = match["command"] or "citep"
    return _BIBLATEX.get(command, command), cited


def _pandoc(text: str) -> tuple[str, list[Cited]]:
    matches = [_ITEM.fullmatch(item.strip()) for item in _ITEM_SEPARATOR.split(_one_line(text))]
    items = list(filter(None, matches))
    if len(items) < len(matches):  # brackets around something else, such as an e-mail address
        return "", []
    cited = [
        Cited(item["braced"] or item["key"], *map(read_inlines, item.group("before", "after")))
        for item in items
    ]
    return WITHOUT_AUTHORS if all(item["minus"] for item in items) else "citep", cited


def _tex_note(note: str | None) -> Inlines:
    if not note:
        return ()
    # Nobody starts a TeX comment in a Markdown cell.
    document, _ = typeset(Source("note", _BARE_PERCENT.sub(r"\\%", _one_line(note))))
    blocks = [part for part in document.content if not isinstance(part, Entry)]
    return tuple(node for line in lines_of(blocks) for node in line)


def _one_line(text: str) -> str:
    """`text` without its line breaks, and without the marks of a quotation that follow them."""
    return _LINE_BREAK.sub(" ", text)
