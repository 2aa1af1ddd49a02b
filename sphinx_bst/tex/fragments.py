r"""Finding out what a short fragment of TeX prints, so that `fast_text` need not run it each time.

A fragment is a command with what it reads, such as ``\newblock``, ``\penalty0`` or ``\'e``. It may
end with an opening brace, as ``\emph{`` and ``\bibinfo{title}{`` do. It runs in a trial, with
placeholders for the text before it, inside its brace, and after it. The trial is given up as soon
as the fragment looks at a placeholder, or does anything but print text and change the font.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from sphinx_bst.core.source import Source
from sphinx_bst.tex.budget import RunawayError
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.commands import blocks, fonts
from sphinx_bst.tex.inlines import Leaf
from sphinx_bst.tex.library import MacroLibrary
from sphinx_bst.tex.ligatures import LIGATURES, with_ligatures
from sphinx_bst.tex.meanings import Command
from sphinx_bst.tex.page import OutputPage
from sphinx_bst.tex.scopes import Scoped
from sphinx_bst.tex.syntax import DOCUMENT_SYNTAX
from sphinx_bst.tex.text_style import TextStyle
from sphinx_bst.tex.tokenizer import Tokenizer
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.typesetter import Typesetter

_Value = TypeVar("_Value")

# The text of an `Output` has these marks in it. They are control characters, which no input has.
#: Stands between two characters that must not form a ligature.
NO_LIGATURE = "\0"
#: Stands where the text style changes.
NEXT_STYLE = "\1"
#: Stands between two spaces that both count, because they are not adjacent in the source.
JOINER = "\2"
#: Removes the space before it.
UNSKIP = "\3"
#: The placeholders are noncharacters, which no input has either.
_BEFORE, _INSIDE, _AFTER = "\ufde0", "\ufde1", "\ufde2"
_NOT_AS_IN_SOURCE = re.compile(r"[\0-\2\t\n]|  ")
#: The input is cut into entries before these commands, whatever they mean.
_ENTRY_COMMAND = re.compile(r"\\(?:bibitem|harvarditem|chsitem|bib|end)\b")
#: A trial may nest groups this deeply.
MAX_DEPTH = 8
_MAX_EXPANSIONS = 200
#: These commands never read an argument.
_WITHOUT_ARGUMENTS = frozenset({*fonts.COMMANDS.values(), *map(blocks.COMMANDS.get, "{}")})


@dataclass(slots=True)
class Output:
    """What a fragment prints. Its text has no ligatures yet."""

    text: str
    #: The style after each `NEXT_STYLE` in the text. The last one stays in force.
    styles: tuple[TextStyle, ...]
    #: If the fragment ends with an opening brace: the style after it,
    inside: TextStyle | None = None
    #: what the matching closing brace prints if that style is still in force,
    closing: Output | None = None
    #: and what it prints after any other style. That is only known if the brace ends a group.
    closing_of_group: Output | None = None


class NotReusableError(Exception):
    """The fragment does more than print text and change the font."""


class _Lookups(dict[str, _Value]):
    """A view of a table that records the keys that are looked up."""

    def __init__(self, table: Mapping[str, _Value], keys: set[str]) -> None:
        self._table, self._keys = table, keys

    def get(self, key: str, default: _Value | None = None) -> _Value | None:  # type: ignore[override]
        self._keys.add(key)
        return self._table.get(key, default)


class _ReadOnly(Scoped[_Value]):
    """The typesetter's definitions or registers, as a trial sees them."""

    def __init__(self, table: Scoped[_Value], keys: set[str]) -> None:
        super().__init__({})
        self.current = _Lookups(table.current, keys)

    def assign(self, key: str, value: _Value | None, depth: int) -> None:
        # IEEEtran gives a register the same value in every entry.
        if not depth or self.current.get(key) != value:
            raise NotReusableError


class Trial(Typesetter):
    """A typesetter that runs one fragment with the definitions of `tex`, and cannot change them."""

    def __init__(self, tex: Typesetter, text_style: TextStyle) -> None:
        expansions = min(tex.limits.expansions, _MAX_EXPANSIONS)
        limits = tex.limits._replace(expansions=expansions, nesting=MAX_DEPTH)
        super().__init__(MacroLibrary({}), limits)
        self.library = tex.library
        #: The tokens and registers on which the result depends.
        self.dependencies: set[str] = set()
        self.meanings = _ReadOnly(tex.meanings, self.dependencies)
        self.numbers = _ReadOnly(tex.numbers, self.dependencies)
        self.token_lists = _ReadOnly(tex.token_lists, self.dependencies)
        self.text_style = text_style
        self._typed: list[Token] = []
        self._paragraph = self.spans
        self._already_reported = tex.unknown
        # With an entry open, \endinput would do nothing. Without one, it moves the position.
        self.open(Source("", " "), DOCUMENT_SYNTAX)
        #: The number of groups around the text in braces, from when it is printed to the next text.
        self._depth_inside = 0
        self._brace_ends_group = False

    def output_of(self, fragment: str) -> Output:
        """Run `fragment`, and return what it prints, or raise `NotReusableError`."""
        if fragment in ("\\", "%") or _ENTRY_COMMAND.search(fragment):
            raise NotReusableError
        has_brace = fragment.endswith("{") and not fragment.endswith(r"\{")
        inside = [_INSIDE, "}"] if has_brace else []
        self._typed = _tokens_of(fragment)
        spans = self._printed([_BEFORE, *self._typed, *inside, _AFTER])
        places = [index for index, (_, text) in enumerate(spans) if _INSIDE in text]
        if not has_brace:
            return _output(spans)
        if len(places) != 1 or spans[places[0]][1].count(_INSIDE) > 1:
            raise NotReusableError
        style, text = spans[index := places[0]]
        if style.case or style.link:
            raise NotReusableError
        before, _, after = text.partition(_INSIDE)
        output = _output([*spans[:index], (style, before)])
        output.inside, output.closing = style, _output([(style, after), *spans[index + 1 :]])
        if self._brace_ends_group:
            rest = _output(spans[index + 1 :])
            styles = spans[index + 1][0], *rest.styles
            output.closing_of_group = Output(NEXT_STYLE + rest.text, styles)
        return output

    def _printed(self, tokens: Sequence[Token]) -> list[tuple[TextStyle, str]]:
        self.begin_group("trial")
        try:
            self.push(tokens)
            self.run()
        except (RunawayError, RecursionError):
            raise NotReusableError from None
        style, group = self.text_style, self.groups.pop()
        is_unfinished = self.groups or group.afterwards or self.tokenizer.position
        if is_unfinished or not self._is_at_rest() or style.case or style.link:
            raise NotReusableError
        spans = [(style, leaf) for style, leaf in self.spans if isinstance(leaf, str) and leaf]
        if len(spans) < len(self.spans) or not spans[-1][1].endswith(_AFTER):
            raise NotReusableError
        return spans

    def _is_at_rest(self) -> bool:
        return not (self.conditionals or self.prefixes) and self.tokenizer.syntax is DOCUMENT_SYNTAX

    @property
    def page(self) -> OutputPage:
        raise NotReusableError

    def report(self, code: TexCode, message: str) -> NoReturn:
        raise NotReusableError

    def report_unknown(self, token: Token, name: str = "") -> None:
        if token not in self._already_reported:
            raise NotReusableError

    def _is_in_text(self, token: Token) -> bool:
        if token not in self._typed:  # the answer would depend on the rest of the entry
            raise NotReusableError
        return True

    def put(self, leaf: Leaf) -> None:
        text = leaf if isinstance(leaf, str) else ""
        self._depth_inside = len(self.groups) if text.endswith(_INSIDE) else 0
        if _INSIDE in text and not self._is_at_rest():
            raise NotReusableError
        for placeholder in (_BEFORE, _INSIDE, _AFTER):
            # With one more hyphen beside it, an en dash would have been an em dash.
            before, is_there, after = text.partition(placeholder)
            if is_there and not LIGATURES.isdisjoint(before[-1:] + after[:1]):
                raise NotReusableError
        super().put(leaf)

    def unskip(self) -> None:
        if self.spans is not self._paragraph:
            raise NotReusableError
        self.put(UNSKIP)

    def end_group(self, opener: str = "{") -> None:
        if len(self.groups) == 1 or self.groups[-1].opener != opener:
            raise NotReusableError
        self._brace_ends_group |= len(self.groups) == self._depth_inside
        super().end_group(opener)

    def next(self) -> Token | None:
        return _checked(super().next())

    def first_of(self, token: Token) -> Token:
        _checked(token)
        return super().first_of(token)

    def rest_of_group(self) -> list[Token]:
        tokens = super().rest_of_group()
        # A macro only copies its arguments, but a command may look into them.
        if _INSIDE in tokens and not (self._is_at_rest() and self._has_run_only_macros()):
            raise NotReusableError
        return tokens

    def _has_run_only_macros(self) -> bool:
        meanings = map(self.usable_meaning, list(self.dependencies))
        return all(m in _WITHOUT_ARGUMENTS for m in meanings if isinstance(m, Command))


def _checked(token: Token | None) -> Token | None:
    if token in (_INSIDE, _AFTER):
        raise NotReusableError
    return token


def _tokens_of(fragment: str) -> list[Token]:
    tokenizer = Tokenizer(Source("", fragment), DOCUMENT_SYNTAX)
    tokenizer.take_all()
    return list(iter(tokenizer.read, None))


def _output(spans: Sequence[tuple[TextStyle, str]]) -> Output:
    """Join `spans` to one text with marks, and remove the placeholders."""
    styles: list[TextStyle] = []
    texts: list[str] = []
    for style, text in spans:
        # Such text would be changed, like the source around it. \textquotesingle prints some.
        if with_ligatures(text) != text or _NOT_AS_IN_SOURCE.search(text):
            raise NotReusableError
        if styles:
            texts.append(NO_LIGATURE if style == styles[-1] else NEXT_STYLE)
        if not styles or style != styles[-1]:
            styles.append(style)
        texts.append(text.replace(_BEFORE, "").replace(_AFTER, ""))
    return Output(f"{JOINER}{''.join(texts)}{JOINER}", tuple(styles[1:]))
