"""Parsing a formula. Its macros are expanded, and no input is copied to the result unparsed."""

import re
from collections.abc import Sequence

from sphinx_bst.core.document import Math, plain_text
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.inlines import Span
from sphinx_bst.tex.math import pieces, vocabulary
from sphinx_bst.tex.math.pieces import EMPTY, Group, Piece
from sphinx_bst.tex.meanings import Character
from sphinx_bst.tex.tokens import DEFINABLE, Token, braced, characters, ordinary, source_of
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.unicode import normalized

#: The converters that read our result are recursive, so its depth must be bounded.
_MAX_DEPTH = 40
#: A longer formula is shown as its text, since converters take more than linear time.
_MAX_LENGTH = 2000
_COST_OF_FORMULA = 12
#: A formula such as the _2 of H$_2$O or the ^{+} of a label, which becomes ordinary text.
_LONE_SCRIPT = re.compile(r"(?:\{\})?([_^])(?:(\d)|\{?(\+)\}?|\{(\d+)\})")
_END_OF_GROUP = frozenset("}")
_END_OF_ROW = frozenset({"\\\\", r"\cr", r"\crcr"})
_DELIMITER_ALIASES = {".": "", "<": "⟨", ">": "⟩"}


class _TooDeepError(Exception):
    """A formula is nested more deeply than `_MAX_DEPTH`."""


def put_formula(tex: Typesetter, tokens: Sequence[Token]) -> None:
    """Print `tokens` as a formula."""
    tex.budget.spend(_COST_OF_FORMULA)
    depth = len(tex.groups)
    outer, tex.in_formula = tex.in_formula, True
    with tex.reading_only(tokens):
        try:
            tex.begin_group("$")
            formula = _FormulaParser(tex).sequence(frozenset())
        except _TooDeepError:
            formula = None
        finally:
            tex.in_formula = outer
        tex.end_groups(depth)
    if formula is None:
        problem = f"a formula is nested more than {_MAX_DEPTH} deep, so its TeX is shown as text"
        tex.report(TexCode.BAD_TEX, problem)
        tex.put(source_of(tokens))
        return
    source = formula.tex.strip()
    if source.endswith("\\"):  # the space belongs to the command
        source += " "
    if lone := _LONE_SCRIPT.fullmatch(source):
        text_style = tex.text_style
        tex.text_style = text_style._replace(
            script="sub" if lone[1] == "_" else "super", italic=False
        )
        tex.put(lone[2] or lone[3] or lone[4])
        tex.text_style = text_style
    elif text := " ".join(formula.text.split()):
        tex.budget.spend(len(source))
        tex.put(Math(normalized(source), normalized(text)) if len(source) <= _MAX_LENGTH else text)
    elif source.strip("{} "):
        tex.put(" ")


class _FormulaParser:
    """A recursive-descent parser that reads its tokens from the typesetter."""

    def __init__(self, tex: Typesetter) -> None:
        self._tex = tex
        self._depth = 0

    def sequence(self, closing: frozenset[Token]) -> Piece:
        """Parse up to one of the `closing` tokens, which is left in the input."""
        self._deeper()
        parts: list[Piece] = []
        scripts = ""  # the scripts of the last piece; LaTeX refuses two of one kind
        while (token := self._next()) is not None and token not in closing:
            if token in vocabulary.DECLARATIONS:
                rest = self.sequence(closing)
                parts.append(pieces.in_alphabet(vocabulary.DECLARATIONS[token], rest))
            elif token in vocabulary.INFIXES:
                upper = pieces.joined(parts)
                parts = [pieces.stacked(vocabulary.INFIXES[token], upper, self.sequence(closing))]
            elif token in ("^", "_", "'", "`"):
                kind = "_" if token == "_" else "^"
                if kind in scripts and not (kind == "^" and parts[-1].tex == "'"):
                    parts.append(Piece("{}", ""))
                    scripts = ""
                scripts += kind
                is_prime = token != kind
                parts.append(Piece("'", "′") if is_prime else pieces.script(kind, self._argument()))
            elif (piece := self._piece(token, closing)) != EMPTY:
                if piece.tex.startswith("{}^"):
                    scripts = "^"
                elif token != " ":
                    scripts = ""
                parts.append(piece)
        self._tex.put_back(token)
        self._depth -= 1
        return pieces.joined(parts)

    def _deeper(self) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise _TooDeepError

    def _next(self) -> Token | None:
        """Expand macros, and return the next character or command. None marks the end."""
        tex = self._tex
        while (token := tex.next_single()) is not None and token[0] in DEFINABLE:
            if token in _KNOWN and tex.is_built_in(token):
                return token
            meaning = tex.usable_meaning(token)
            if isinstance(meaning, Character):
                return meaning.token
            if not (meaning and meaning.expandable):
                return token
            meaning.run(tex)
        return token

    def _argument(self) -> Piece:
        self._deeper()
        piece = EMPTY
        while piece == EMPTY and (token := self._next()) is not None:
            if token == "}":
                self._tex.put_back(token)
                break
            if token != " " and token not in vocabulary.DECLARATIONS:
                piece = self._piece(token, _END_OF_GROUP)
        self._depth -= 1
        return piece

    def _piece(self, token: Token, closing: frozenset[Token]) -> Piece:
        if token == "{":
            self._tex.begin_group()
            inside = self.sequence(_END_OF_GROUP)
            self._tex.next()
            self._tex.end_group()
            return Group(f"{{{inside.tex}}}", inside.text)
        if token in ("}", "$"):
            return EMPTY
        if token[0] not in DEFINABLE:
            return pieces.character(characters(token))
        if token in vocabulary.SYMBOLS:
            return Piece(token, vocabulary.SYMBOLS[token])
        if token in vocabulary.SPACES:
            return Piece(token, vocabulary.SPACES[token])
        if token in vocabulary.FUNCTIONS:
            return Piece(token, f" {token[1:].replace('bmod', 'mod')} ")
        if token == r"\left":
            return self._fenced(closing)
        if token == r"\begin" or token[1:] in vocabulary.ARRAYS:
            return self._environment(token, closing)
        return self._construction(token)

    def _fenced(self, closing: frozenset[Token]) -> Piece:
        r"""Parse what follows ``\left``. The result has a ``\right`` even if the input has none."""
        parts = [pieces.delimiter(r"\left", self._delimiter() or "")]
        while True:
            parts.append(self.sequence(closing | {r"\middle", r"\right"}))
            token = self._next()
            if token not in (r"\middle", r"\right"):
                self._tex.put_back(token)
                return pieces.joined([*parts, pieces.delimiter(r"\right", "")])
            parts.append(pieces.delimiter(token, self._delimiter() or ""))
            if token == r"\right":
                return pieces.joined(parts)

    def _delimiter(self) -> str | None:
        """Read a delimiter. Return its character, "" for a full stop, or None if there is none."""
        while (token := self._next()) == " ":
            pass
        character = _DELIMITER_ALIASES.get(token or "", vocabulary.SYMBOLS.get(token or "", token))
        if token not in ("{", "}") and (character == "" or character in vocabulary.DELIMITERS):
            return character
        self._tex.put_back(token)
        return None

    def _environment(self, token: Token, closing: frozenset[Token]) -> Piece:
        r"""Parse ``\begin{matrix}...\end{matrix}``, ``\matrix{...}`` or AMS-TeX's form."""
        tex = self._tex
        name = tex.name_argument() if token == r"\begin" else token[1:]
        if not (kind := vocabulary.ARRAYS.get(name.removesuffix("*"))):
            tex.push(braced(ordinary(name)))
            return self._text_command(token)
        if not kind.alignment or name.endswith("*"):
            tex.optional_argument()
        columns = "" if kind.alignment else _columns(source_of(tex.argument()))
        is_braced = token != r"\begin" and tex.accept("{")
        ends = _END_OF_GROUP if is_braced else closing & _END_OF_GROUP | {r"\end", rf"\end{name}"}
        rows = self._rows(ends)
        end = self._next()
        if end == r"\end":
            tex.argument()
        elif end == "}" and not is_braced:
            tex.put_back(end)
        return pieces.array(kind, columns, rows)

    def _rows(self, ends: frozenset[Token]) -> list[list[Piece]]:
        """Parse the cells of an array up to one of `ends`, which is left in the input."""
        rows: list[list[Piece]] = [[]]
        while True:
            rows[-1].append(self.sequence(ends | _END_OF_ROW | {"&"}))
            token = self._next()
            if token in _END_OF_ROW:
                rows.append([])
                if self._tex.stack[-1:] != [" "]:  # as in amsmath, "\\ [a]" has no option
                    self._tex.optional_argument()
            elif token != "&":
                self._tex.put_back(token)
                is_last_row_empty = not any(cell.text.strip() for cell in rows[-1])
                return rows[:-1] if is_last_row_empty and len(rows) > 1 else rows

    def _construction(self, token: Token) -> Piece:
        tex = self._tex
        if token in vocabulary.ALPHABETS:
            tex.accept("*")
            return pieces.in_alphabet(vocabulary.ALPHABETS[token], self._argument())
        if token in vocabulary.ACCENTS:
            return pieces.accented(token, vocabulary.ACCENTS[token], self._argument())
        if token in vocabulary.STACKS:
            return pieces.stacked(token, self._argument(), self._argument())
        if token in vocabulary.BOXES:
            return _from_text(tex.spans_of([token, "{", *tex.argument(), "}"]))
        if token == r"\sqrt":
            with tex.reading_only(tex.optional_argument() or ()):
                index = self.sequence(frozenset())
            return pieces.root(index, self._argument())
        if token == r"\not":
            return _negated(self._argument())
        if token in vocabulary.DELIMITER_SIZES:
            character = self._delimiter()
            return pieces.delimiter(token, character) if character else EMPTY
        if token in (r"\middle", r"\right"):  # without a \left, the delimiter has its normal size
            character = self._delimiter()
            return Piece(vocabulary.DELIMITERS[character], character) if character else EMPTY
        return EMPTY if token in vocabulary.LAYOUT else self._text_command(token)

    def _text_command(self, token: Token) -> Piece:
        """Run a text-mode command, and return its output as text inside the formula."""
        tex = self._tex
        if (meaning := tex.usable_meaning(token)) is None:
            tex.report_unknown(token)
            return EMPTY
        with tex.aside() as spans:
            meaning.run(tex)
        return _from_text(spans)


def _negated(relation: Piece) -> Piece:
    negated = normalized(relation.text + "\N{COMBINING LONG SOLIDUS OVERLAY}")
    if len(negated) == 1 and relation.text:
        return pieces.character(negated)
    return Piece(rf"\not{relation.braced}", negated.lstrip("\N{COMBINING LONG SOLIDUS OVERLAY}"))


def _columns(specification: str) -> str:
    """Return the alignments and rules of an array's columns, without widths and insertions."""
    return re.sub(r"\{[^{}]*\}|\\[A-Za-z]+|[^lcr|]", "", specification)


def _from_text(spans: Sequence[Span]) -> Piece:
    parts = []
    for text_style, leaf in spans:
        if isinstance(leaf, Math):
            piece = Piece(f"{{{leaf.tex}}}", leaf.text)
        else:
            command = r"\textbf" if text_style.bold else r"\text"
            piece = pieces.words(plain_text([leaf]), command)
        if text_style.script:
            script = pieces.script("_" if text_style.script == "sub" else "^", piece)
            piece = Piece(f"{{{{}}{script.tex}}}", script.text)
        parts.append(piece)
    return pieces.joined(parts)


_KNOWN = frozenset({r"\sqrt", r"\not", r"\left", r"\middle", r"\right"}).union(
    vocabulary.DELIMITER_SIZES,
    vocabulary.SYMBOLS,
    vocabulary.FUNCTIONS,
    vocabulary.SPACES,
    vocabulary.ACCENTS,
    vocabulary.ALPHABETS,
    vocabulary.DECLARATIONS,
    vocabulary.STACKS,
    vocabulary.INFIXES,
    vocabulary.BOXES,
    vocabulary.LAYOUT,
)
