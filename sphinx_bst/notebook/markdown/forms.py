"""Reading the command, keys and notes of a citation in TeX's, pandoc's or Sphinx's syntax."""

import re
from collections.abc import Callable, Iterator
from typing import TypeAlias

from sphinx_bst.core.document import Citation, Entry, Inline, Inlines, lines_of, replace_inlines
from sphinx_bst.core.source import Source
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.citations import FULL, NOCITE, CitationRequest
from sphinx_bst.formatting.citer import WITHOUT_AUTHORS, Cited, cited_with_notes
from sphinx_bst.formatting.roles import FOOTNOTE_COMMANDS, ROLE_COMMANDS, parse_role_text
from sphinx_bst.notebook.markdown.tree import read_inlines
from sphinx_bst.tex import typeset

#: Tells whether a word is the key of an entry.
IsKey: TypeAlias = Callable[[str], object]

#: A key after pandoc's ``@``. Without braces, it may have punctuation only between letters.
PANDOC_KEY = r"(?:\{(?P<braced>[^{}\s]+)\}|(?P<key>\w(?:[-:.#$%&+?<>~/']*\w)*))"
#: ``@key`` or ``-@key`` in running text, and not inside an e-mail address or a URL.
BARE_KEY = rf"(?<![^\W_])(?<![-./=&?@\\])(?P<minus>-?)@{PANDOC_KEY}"

_NATBIB_COMMAND = re.compile(r"[Cc]ite(?:[tp]|al[tp]|author|year|yearpar|num)?\*?")
#: natbib's equivalents of the commands of biblatex, apacite and others.
_EQUIVALENTS = {
    **dict.fromkeys(["parencite", "autocite", "smartcite", "supercite"], "citep"),
    **dict.fromkeys(["Parencite", "Autocite", "Smartcite"], "Citep"),
    **dict.fromkeys(["textcite", "citeA", "citeN", "citeasnoun"], "citet"),
    **dict.fromkeys(["fullcite", "bibentry"], FULL),
    "Textcite": "Citet",
    "citeNP": "citealp",
    "citeyearNP": "citeyear",
    "nocite": NOCITE,
}
_IN_FOOTNOTE = ("footcite", "footfullcite")

#: One item of pandoc's ``[see @a, p. 3; -@b]``.
_ITEM = re.compile(rf"(?P<before>.*?)(?<![^\s(])(?P<minus>-?)@{PANDOC_KEY}[,\s]*(?P<after>.*)")
_ITEM_SEPARATOR = re.compile(r";(?=[^;]*@)|,(?=\s*-?@)")
_QUARTO_LABEL = re.compile(
    "(?:fig|tbl|lst|sec|eq|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|nte|tip|wrn|imp|cau)-",
    re.IGNORECASE,
)
#: Where a sentence may go on directly after a key: "@hale's", "@hale--who", "_@hale_".
_END_OF_KEY = re.compile(r"'|--|\.\.|<|_+$")
_BARE_KEY = re.compile(BARE_KEY)
_LINE_BREAK = re.compile(r"\s*\n[>\s]*")
_BARE_PERCENT = re.compile(r"(?<!\\)%")


def read_command(
    name: str, keys: str, before: str | None, after: str | None
) -> CitationRequest | None:
    """Read a TeX command. Return None if it is not supported."""
    in_footnote = name in _IN_FOOTNOTE
    if _NATBIB_COMMAND.fullmatch(name):
        command: str | None = name
    else:
        command = "citep" if in_footnote else _EQUIVALENTS.get(name)
    if command is None:
        return None
    cited = cited_with_notes(split_keys(_one_line(keys)), _tex_note(before), _tex_note(after))
    return CitationRequest(command, tuple(cited), in_footnote)


def read_role(name: str, text: str) -> CitationRequest | None:
    """Read a role such as ``cite:t``. Return None if its name or text is not valid."""
    domain, _, kind = name.partition(":")
    in_footnote = domain == "footcite"
    kind = kind or "p"
    title, cited = parse_role_text(_one_line(text))
    if not cited or kind not in (FOOTNOTE_COMMANDS if in_footnote else ROLE_COMMANDS):
        return None
    return CitationRequest(ROLE_COMMANDS[kind], cited, in_footnote, title)


def read_brackets(text: str, is_key: IsKey) -> CitationRequest | None:
    """Read the text inside pandoc's ``[see @a, p. 3; @b]``. Return None if it is no citation."""
    cited = []
    names_authors = False
    for part in _ITEM_SEPARATOR.split(_one_line(text)):
        item = _ITEM.fullmatch(part.strip())
        if item is None:  # for example, an e-mail address
            return None
        key = item["braced"] or item["key"]
        if _QUARTO_LABEL.match(key) and not is_key(key):
            return None
        before, after = (_markdown_note(note, is_key) for note in item.group("before", "after"))
        cited.append(Cited(key, before, after))
        names_authors |= not item["minus"]
    return CitationRequest("citep" if names_authors else WITHOUT_AUTHORS, tuple(cited))


def known_bare_key(match: re.Match[str], is_key: IsKey) -> tuple[str, int] | None:
    """Return the key in a match of `BARE_KEY` and the offset of its end, if there is such a key."""
    if match["braced"]:
        return (match["braced"], match.end("braced") + 1) if is_key(match["braced"]) else None
    word = match["key"]
    for key in (word, _END_OF_KEY.split(word, maxsplit=1)[0]):
        if key and is_key(key):
            return key, match.start("key") + len(key)
    return None


def read_bare_key(key: str, minus: bool, note: str, is_key: IsKey) -> CitationRequest:
    """Read pandoc's ``@key``, ``-@key`` or ``@key [p. 3]``."""
    cited = Cited(key, after=_markdown_note(_one_line(note), is_key))
    return CitationRequest(WITHOUT_AUTHORS if minus else "citet", (cited,))


def _markdown_note(note: str, is_key: IsKey) -> Inlines:
    def with_citations(text: str) -> Iterator[Inline]:
        position = 0
        for match in _BARE_KEY.finditer(text):
            if known := known_bare_key(match, is_key):
                yield from (text[position : match.start()], Citation("citealp", (known[0],)))
                position = known[1]
        yield text[position:]

    return replace_inlines(
        read_inlines(note),
        lambda node: filter(None, with_citations(node)) if isinstance(node, str) else None,
    )


def _tex_note(note: str | None) -> Inlines:
    if not note:
        return ()
    # In a Markdown cell, a percent sign never starts a comment.
    document, _ = typeset(Source("note", _BARE_PERCENT.sub(r"\\%", _one_line(note))))
    blocks = [part for part in document.content if not isinstance(part, Entry)]
    return tuple(node for line in lines_of(blocks) for node in line)


def _one_line(text: str) -> str:
    """Return `text` without its line breaks, and without the ``>`` of a block quote after them."""
    return _LINE_BREAK.sub(" ", text)
