"""Finding the citations and formulas in Markdown source."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.source import Source
from sphinx_bst.formatting.citations import CitationRequest
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown import forms
from sphinx_bst.notebook.markdown.forms import IsKey
from sphinx_bst.notebook.markdown.scanning import MarkdownSearch, TextBlock, line_at

# The bounds keep the search linear where many things are opened and never closed.
_NOTE = r"(?:\{[^{}]*\}|[^\]{}]){0,500}"
_BRACKETED = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
_ATTRIBUTE_VALUE = r""""[^"]*"|'[^']*'|[^\s"'<>]*[^\s"'<>/]"""
_ATTRIBUTE = rf"\s+[\w:-]+(?:\s*=\s*(?:{_ATTRIBUTE_VALUE}))?"
#: Any TeX command that looks like a citation, but not those that configure citations.
_COMMAND = r"\\(?![a-z]*cite(?:style|color))(?P<command>[A-Za-z]*[Cc]ite[A-Za-z]*\*?|bibentry)"
_SYNTAX = rf"""
      (?P<displayed>
          (?:\$\$|\\\\\[)(?P<body>.+?)(?:\$\$|\\\\\])
        | \\begin\{{(?P<environment>[A-Za-z]+\*?)\}}.*?\\end\{{(?P=environment)\}}
      )
    | \\\\\((?P<parenthesised>.+?)\\\\\)
    | (?!\$\d[^$]*\s\$)                                    # "$5 for $n$" starts with money
      \$(?P<inline>(?:[^$\\`]|\\.)+)\$(?!\d)               # and "$5-$6" is money too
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
    | {forms.BARE_KEY}
"""
#: The note in ``@key [p. 3]``, which is neither a link, a footnote nor another citation.
_LOCATOR = re.compile(r" \[(?![\^\s])(?P<note>[^\[\]@\\]+)\](?![(\[])")
_CITATION_IN_FORMULA = re.compile(rf"{_COMMAND}[\[{{]|\[[^\[\]@]*(?<![^\s\[])-?@\w[^\[\]]*\]")
_ANY_DOLLARS = r"\$\$.+?\$\$|(?<!\\)\$(?:[^$\\`]|\\.)+\$"
#: A tilde that is not escaped, and does not end a strikethrough.
_TIE = re.compile(r"(?<![~\\])~")
_LONGEST_QUOTATION = 40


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


class ScannedMarkdown(NamedTuple):
    """All that `scan` finds in one Markdown text, in the order of the text."""

    source: Source
    citations: list[TypedCitation]
    formulas: list[TypedFormula]
    unsupported: list[UnsupportedCitation]


def scan(source: Source, is_key: IsKey, *, in_directives: bool = False) -> ScannedMarkdown:
    """Find the citations and formulas. A bare ``@word`` is a citation only if it `is_key`."""
    result = ScannedMarkdown(source, [], [], [])
    search = MarkdownSearch(source.text, _SYNTAX, in_directives=in_directives)
    for match, block in search:
        if tex := match["body"] or match["displayed"] or match["parenthesised"] or match["inline"]:
            formula = TypedFormula(*match.span(), tex.strip(), bool(match["displayed"]))
            result.formulas.append(formula)
            result.unsupported.extend(_citations_in_formula(match))
            continue
        content, search.position = _read(match, block, is_key)
        if isinstance(content, str):
            result.unsupported.append(UnsupportedCitation(match.start(), search.position, content))
        elif content and content.cited:
            start, end = match.start(), search.position
            has_tie = bool(match["command"] and start and _TIE.match(source.text, start - 1))
            start -= has_tie
            is_attached = bool(source.text[start - 1 : start].strip())
            result.citations.append(TypedCitation(start, end, content, block, is_attached, has_tie))
    return result


def citations_between_dollars(text: ScannedMarkdown) -> Iterator[Diagnostic]:
    """Yield a warning for each citation that Jupyter would show as part of a formula.

    `scan` takes "$5 and $6" for prices, as pandoc does, but Jupyter pairs any two dollar signs.
    """
    source = text.source
    if not text.citations or "$" not in source.text:
        return
    for pair, _ in MarkdownSearch(source.text, _ANY_DOLLARS):
        if any(pair.start() < citation.start < pair.end() for citation in text.citations):
            problem = r"Jupyter shows this citation in a formula; write \$ for a dollar sign"
            line = line_at(source.text, pair.start())
            yield NotebookCode.BETWEEN_DOLLARS.diagnostic(problem, source.name, line)


def _read(
    match: re.Match[str], block: TextBlock, is_key: IsKey
) -> tuple[CitationRequest | str | None, int]:
    """Return what `match` is, and the offset at which the search continues.

    The first value is a citation, or the reason why it is not supported, or None for other text.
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
    if match["items"] and not _is_link_label(match):
        content = forms.read_brackets(match["items"], is_key)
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
    content = forms.read_command(match["command"], match["keys"], before, after)
    return content or r"this command is not supported; use \citep or \citet"


def _read_role(name: str, text: str) -> CitationRequest | str:
    content = forms.read_role(name, text)
    return content or "this is no known role with a list of keys, such as {cite:p}`a, b`"


def _read_bare_key(
    match: re.Match[str], block: TextBlock, is_key: IsKey
) -> tuple[CitationRequest | None, int]:
    known = forms.known_bare_key(match, is_key)
    if known is None:
        return None, match.end("minus") + 1
    key, end = known
    locator = _LOCATOR.match(match.string, end, block.end)
    note, end = (locator["note"], locator.end()) if locator else ("", end)
    return forms.read_bare_key(key, bool(match["minus"]), note, is_key), end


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


def _is_link_label(match: re.Match[str]) -> bool:
    """Return whether a line such as ``[@ada]: https://example.org`` makes `match` a link."""
    definition = rf"^ {{0,3}}{re.escape(match[0])}: *<?\w+://"
    return bool(re.search(definition, match.string, re.MULTILINE))


def _citations_in_formula(formula: re.Match[str]) -> Iterator[UnsupportedCitation]:
    reason = r"it is inside a formula; write \$ for a dollar sign"
    for match in _CITATION_IN_FORMULA.finditer(formula.string, *formula.span()):
        yield UnsupportedCitation(*match.span(), reason)
