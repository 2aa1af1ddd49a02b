"""Finding the citations and formulas in Markdown source, in TeX's, pandoc's and Sphinx's syntax."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Citation, Inline, Inlines, replace_inlines
from sphinx_bst.core.text import Source
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.citations import CitationRequest
from sphinx_bst.formatting.citer import WITHOUT_AUTHORS, Cited
from sphinx_bst.formatting.roles import (
    CROSS_REFERENCE,
    FOOTNOTE_COMMANDS,
    ROLE_COMMANDS,
    parse_role_text,
    tex_note,
    tex_request,
)
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.scanning import MarkdownSearch, TextBlock, line_at
from sphinx_bst.notebook.markdown.tree import read_inlines

#: Tells whether a word is the key of an entry.
IsKey: TypeAlias = Callable[[str], object]
#: `Keys.near`: returns the keys that have at least the given similarity to a word.
NearKeys: TypeAlias = Callable[[str, float], Sequence[str]]

#: A key after pandoc's ``@``. Without braces, it may have punctuation only between letters.
PANDOC_KEY = r"(?:\{(?P<braced>[^{}\s]+)\}|(?P<key>\w(?:[-:.#$%&+?<>~/']*\w)*))"
#: ``@key`` or ``-@key`` in running text, and not inside an e-mail address or a URL.
BARE_KEY = rf"(?<![^\W_])(?<![-./=&?@\\])(?P<minus>-?)@{PANDOC_KEY}"

#: One item of pandoc's ``[see @a, p. 3; -@b]``.
_ITEM = re.compile(rf"(?P<before>.*?)(?<![^\s(])(?P<minus>-?)@{PANDOC_KEY}[,\s]*(?P<after>.*)")
_ITEM_SEPARATOR = re.compile(r";(?=[^;]*@)|,(?=\s*-?@)")
#: Where a sentence may go on directly after a key: "@hale's", "@hale--who", "_@hale_".
_END_OF_KEY = re.compile(r"'|--|\.\.|<|_+$")
_BARE_KEY = re.compile(BARE_KEY)
_LINE_BREAK = re.compile(r"(?<!\s)\s*\n[>\s]*")
_BRACED_LOCATOR = re.compile(r"^\{((?:[^{}]|\{[^{}]*\})*)\}")
_FORMULA = re.compile(r"(?<!\\)\$(?!\s)(?:[^$\\`]|\\.)+(?<!\s)\$(?!\d)")
#: It stands for a formula while Markdown is parsed, which would read ``_`` and ``*`` in it.
_FORMULA_MARK = "\ufdd1"


def _command_request(
    name: str, keys: str, before: str | None, after: str | None
) -> CitationRequest | None:
    """Read a TeX command. Return None if it is not supported."""
    return tex_request(
        name, split_keys(_one_line(keys)), _one_line(before or ""), _one_line(after or "")
    )


def _role_request(name: str, text: str) -> CitationRequest | None:
    """Read a role such as ``cite:t``. Return None if its name or text is not valid."""
    domain, _, kind = name.partition(":")
    in_footnote = domain == "footcite"
    kind = kind or "p"
    title, cited = parse_role_text(_one_line(text))
    if not cited or kind not in (FOOTNOTE_COMMANDS if in_footnote else ROLE_COMMANDS):
        return None
    return CitationRequest(ROLE_COMMANDS[kind], cited, in_footnote, title)


def _brackets_request(text: str, is_key: IsKey) -> CitationRequest | None:
    """Read the text inside pandoc's ``[see @a, p. 3; @b]``. Return None if it is no citation."""
    cited = []
    names_authors = False
    for part in _ITEM_SEPARATOR.split(_one_line(text)):
        item = _ITEM.fullmatch(part.strip())
        if item is None:  # for example, an e-mail address
            return None
        key = item["braced"] or item["key"]
        if CROSS_REFERENCE.match(key) and not is_key(key):
            return None
        before, after = _markdown_note(item["before"], is_key), _suffix(item["after"], is_key)
        cited.append(Cited(key, before, after))
        names_authors |= not item["minus"]
    return CitationRequest("citep" if names_authors else WITHOUT_AUTHORS, tuple(cited))


def _known_bare_key(match: re.Match[str], is_key: IsKey) -> tuple[str, int] | None:
    """Return the key in a match of `BARE_KEY` and the offset of its end, if there is such a key."""
    if match["braced"]:
        return (match["braced"], match.end("braced") + 1) if is_key(match["braced"]) else None
    word = match["key"]
    for key in (word, _END_OF_KEY.split(word, maxsplit=1)[0]):
        if key and is_key(key):
            return key, match.start("key") + len(key)
    return None


def _bare_key_request(key: str, minus: bool, note: str, is_key: IsKey) -> CitationRequest:
    """Read pandoc's ``@key``, ``-@key`` or ``@key [p. 3]``."""
    cited = Cited(key, after=_suffix(_one_line(note), is_key))
    return CitationRequest(WITHOUT_AUTHORS if minus else "citet", (cited,))


def _markdown_note(note: str, is_key: IsKey) -> Inlines:
    formulas = iter(_FORMULA.findall(note := note.replace(_FORMULA_MARK, "")))

    def with_citations(text: str) -> Iterator[Inline]:
        position = 0
        for match in _BARE_KEY.finditer(text):
            if known := _known_bare_key(match, is_key):
                yield from (text[position : match.start()], Citation("citealp", (known[0],)))
                position = known[1]
        yield text[position:]

    def with_formulas(text: str) -> Iterator[Inline]:
        for place, piece in enumerate(text.split(_FORMULA_MARK)):
            yield from tex_note(_one_line(next(formulas, "")))[0] if place else ()
            yield from filter(None, with_citations(piece))

    if not note:
        return ()
    nodes = read_inlines(_FORMULA.sub(_FORMULA_MARK, note))
    return replace_inlines(nodes, lambda n: with_formulas(n) if isinstance(n, str) else None)


def _suffix(note: str, is_key: IsKey) -> Inlines:
    """Read the note after a key. pandoc lets braces mark its locator, and does not print them."""
    unbraced = _BRACED_LOCATOR.sub(r"\1", note)
    return _markdown_note(unbraced if unbraced == note else unbraced.lstrip(", "), is_key)


def _one_line(text: str) -> str:
    """Return `text` without its line breaks, and without the ``>`` of a block quote after them."""
    return _LINE_BREAK.sub(" ", text)


# The bounds keep the search linear where many things are opened and never closed.
_NOTE = r"(?:\{[^{}]*\}|[^\]{}]){0,500}"
_BRACKETED = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
_ATTRIBUTE_VALUE = r""""[^"]*"|'[^']*'|[^\s"'<>]*[^\s"'<>/]"""
_ATTRIBUTE = rf"\s+[\w:-]+(?:\s*=\s*(?:{_ATTRIBUTE_VALUE}))?"
#: Any TeX command that looks like a citation, but not those that configure citations.
_COMMAND = r"\\(?![a-z]*cite(?:style|color))(?P<command>[A-Za-z]*[Cc]ite[A-Za-z]*\*?|bibentry)"
_SYNTAX = rf"""
      (?P<displayed>
          \$\$(?P<body>.+?)\$\$
        | \\\\\[(?P<bracketed>(?:(?!\\\\\[(?![-\d])).){{1,5000}}?)\\\\\]    # not at "\\[2pt]"
        | \\begin\{{(?P<environment>[A-Za-z]+\*?)\}}.{{0,20000}}?\\end\{{(?P=environment)\}}
      )
    | \\\\\((?P<parenthesised>(?:(?!\\\\\().)+?)\\\\\)
    | (?!\$\d[^$]*\s\$)                                    # "$5 for $n$" starts with money
      \$(?P<inline>(?:[^$\\`]|\\.)+)\$(?!\d)               # and "$5-$6" is money too
    | (?P<price>\$)(?=\d)
    | {_COMMAND}\ ?(?=[<\[{{])
      (?:(?:<(?P<angled>[^<>]{{0,500}})>)?         # apacite's note before the keys
         (?:\[(?P<first>{_NOTE})\])?(?:\[(?P<second>{_NOTE})\])?\{{(?P<keys>[^{{}}]*)\}})?
    | (?:\{{(?P<role>(?:foot)?cite(?::\w+)?)\}}|(?<![\w:`]):(?:foot)?cite(?::\w+)?:)
      (?P<role_ticks>`+)(?P<role_text>[^`]+)(?P=role_ticks)
    | <(?P<element>[A-Za-z][\w-]*)(?:{_ATTRIBUTE})*?
      \s+(?i:data-(?P<attribute>(?:foot)?cite(?:-\w+)?))\s*=\s*(?P<value>{_ATTRIBUTE_VALUE})
      (?:{_ATTRIBUTE})*\s*(?P<self_closing>/?)>
    | {_BRACKETED}\([^\s()]*(?:\([^()]*\)[^\s()]*)*(?:\ +"[^"]*")?\)    # a link or an image
    | \bhttps?://[^\s<>\\]{{0,200}}[/?&=]\[@[^\s<>]*                    # a URL with brackets
    | \[(?P<items>[^\[\]@]*@[^\[\]]*)\]
    | {BARE_KEY}
"""
_FORMULA_GROUPS = ("body", "bracketed", "displayed", "parenthesised", "inline")
#: The note in ``@key [p. 3]``, which is neither a link, a footnote nor another citation.
_LOCATOR = re.compile(r" \[(?![\^\s])(?P<note>[^\[\]@\\]+)\](?![(\[])")
_LINK_DEFINITION = re.compile(r"^ {0,3}(\[[^\[\]]*\]): *<?\w+://", re.MULTILINE)
_CITATION_IN_FORMULA = re.compile(rf"{_COMMAND}[\[{{]|\[[^\[\]@]*(?<![^\s\[])-?@\w[^\[\]]*\]")
#: A tilde that is not escaped, and does not end a strikethrough.
_TIE = re.compile(r"(?<![~\\])~")
_LONGEST_QUOTATION = 40
#: A bare ``@word`` may be somebody's name, so it must be closer to a key than a suggestion is.
_SHORTEST_MISTYPED, _MISTYPED_SIMILARITY = 4, 0.75


class TypedCitation(NamedTuple):
    """A citation in the source, from the offset `start` to `end`."""

    start: int
    end: int
    content: CitationRequest
    block: TextBlock
    #: Whether there is no space before it.
    is_attached: bool
    #: Whether it starts with TeX's no-break space, as ``~\cite{key}`` does.
    has_tie: bool


class TypedFormula(NamedTuple):
    """A formula in the source. `tex` has no dollars around it."""

    start: int
    end: int
    tex: str
    is_display: bool


class UnsupportedCitation(NamedTuple):
    """Text that looks like a citation, but cannot be resolved."""

    start: int
    end: int
    reason: str

    def diagnostic(self, source: Source) -> Diagnostic:
        typed = " ".join(source.text[self.start : self.end].split())[:_LONGEST_QUOTATION]
        return NotebookCode.CITATION_NOT_RESOLVED.diagnostic(
            f"'{typed}' is not resolved: {self.reason}",
            source.name,
            line_at(source.text, self.start),
        )


class Mention(NamedTuple):
    """A bare ``@word`` that is no key. `start` and `end` are the offsets of all of it."""

    start: int
    end: int
    word: str

    def near_keys(self, near: NearKeys) -> Sequence[str]:
        """Return the keys that the writer may have meant."""
        is_long = len(self.word) >= _SHORTEST_MISTYPED
        return near(self.word, _MISTYPED_SIMILARITY) if is_long else ()

    def diagnostic(self, source: Source, keys: Sequence[str]) -> Diagnostic:
        meant = " or ".join(f"'{key}'" for key in keys)
        return NotebookCode.MISTYPED_KEY.diagnostic(
            f"'@{self.word}' is no key, so it stays as text; did you mean {meant}? "
            f"If it is no citation, write \\@{self.word}",
            source.name,
            line_at(source.text, self.start),
        )


class ScannedMarkdown(NamedTuple):
    """All that `scan` finds in one Markdown text, in the order of the text."""

    source: Source
    citations: list[TypedCitation]
    formulas: list[TypedFormula]
    unsupported: list[UnsupportedCitation]
    mentions: list[Mention]
    #: The dollar sign of each price. Jupyter would pair it with any other one, as a formula.
    prices: list[tuple[int, TextBlock]]


def scan(source: Source, is_key: IsKey, *, in_directives: bool = False) -> ScannedMarkdown:
    """Find the citations and formulas. A bare ``@word`` is a citation only if it `is_key`."""
    result = ScannedMarkdown(source, [], [], [], [], [])
    search = MarkdownSearch(source.text, _SYNTAX, in_directives=in_directives)
    for match, block in search:
        if tex := next(filter(None, match.group(*_FORMULA_GROUPS)), None):
            formula = TypedFormula(*match.span(), tex.strip(), bool(match["displayed"]))
            result.formulas.append(formula)
            result.unsupported.extend(_citations_in_formula(match))
            continue
        if match["price"]:
            result.prices.append((match.start(), block))
            continue
        content, search.position = _read(match, block, is_key)
        if isinstance(content, Mention):
            result.mentions.append(content)
        elif isinstance(content, str):
            result.unsupported.append(UnsupportedCitation(match.start(), search.position, content))
        elif content and content.cited:
            start, end = match.start(), search.position
            has_tie = bool(match["command"] and start and _TIE.match(source.text, start - 1))
            start -= has_tie
            is_attached = bool(source.text[start - 1 : start].strip())
            result.citations.append(TypedCitation(start, end, content, block, is_attached, has_tie))
    return result


def mistyped_keys(text: ScannedMarkdown, near: NearKeys) -> Iterator[Diagnostic]:
    """Yield a warning for each bare ``@word`` that is no key, but is close to one."""
    for mention in text.mentions:
        if keys := mention.near_keys(near):
            yield mention.diagnostic(text.source, keys)


def _read(
    match: re.Match[str], block: TextBlock, is_key: IsKey
) -> tuple[CitationRequest | Mention | str | None, int]:
    """Return what `match` is, and the offset at which the search continues.

    A string is the reason why a citation is not supported, and None stands for other text.
    """
    if match["command"]:
        return _read_command(match), match.end()
    if match["role_text"]:
        if not match["role"]:
            return "in Markdown, a role is written as {cite:p}`key`", match.end()
        return _read_role(match["role"], match["role_text"]), match.end()
    if match["element"]:
        role = match["attribute"].lower().replace("-", ":")
        text = html.unescape(match["value"].strip("\"'"))
        return _read_role(role, text), _end_of_element(match, block)
    if match["items"] and match[0] not in _link_labels(match.string):
        content = _brackets_request(match["items"], is_key)
        # Brackets that are no citation may still contain a bare key.
        return content, match.end() if content else match.start() + 1
    if match["braced"] or match["key"]:
        return _read_bare_key(match, block, is_key)
    return None, match.end()


def _read_command(match: re.Match[str]) -> CitationRequest | str:
    if match["keys"] is None:
        return "a bracket or brace is not closed, or the keys are missing"
    before, after = match["first"], match["second"]
    if after is None:  # a single note in square brackets comes after the keys
        before, after = match["angled"], before
    content = _command_request(match["command"], match["keys"], before, after)
    return content or r"this command is not supported; use \citep or \citet"


def _read_role(name: str, text: str) -> CitationRequest | str:
    content = _role_request(name, text)
    return content or "this is no known role with a list of keys, such as {cite:p}`a, b`"


def _read_bare_key(
    match: re.Match[str], block: TextBlock, is_key: IsKey
) -> tuple[CitationRequest | Mention | None, int]:
    known = _known_bare_key(match, is_key)
    if known is None:
        word = match["braced"] or _END_OF_KEY.split(match["key"], maxsplit=1)[0]
        end = match.end() if match["braced"] else match.start("key") + len(word)
        mention = None if CROSS_REFERENCE.match(word) else Mention(match.end("minus"), end, word)
        return mention, match.end("minus") + 1
    key, end = known
    locator = _LOCATOR.match(match.string, end, block.end)
    note, end = (locator["note"], locator.end()) if locator else ("", end)
    return _bare_key_request(key, bool(match["minus"]), note, is_key), end


def _end_of_element(opening: re.Match[str], block: TextBlock) -> int:
    """Return the end of the closing tag, or that of the opening tag if the element has none."""
    tags = re.compile(rf"<(/?){opening['element']}(?![\w-])[^<>]*>", re.IGNORECASE)
    depth = 0 if opening["self_closing"] else 1
    position = opening.end()
    while depth:
        tag = tags.search(opening.string, position, block.end)
        if tag is None or "data-cite" in tag[0]:
            return opening.end()
        depth += -1 if tag[1] else 1
        position = tag.end()
    return position


@lru_cache(maxsize=1)
def _link_labels(source: str) -> frozenset[str]:
    """Return the labels that a line such as ``[@ada]: https://example.org`` makes links."""
    return frozenset(_LINK_DEFINITION.findall(source))


def _citations_in_formula(formula: re.Match[str]) -> Iterator[UnsupportedCitation]:
    reason = r"it is inside a formula; write \$ for a dollar sign"
    for match in _CITATION_IN_FORMULA.finditer(formula.string, *formula.span()):
        yield UnsupportedCitation(*match.span(), reason)
