"""Parsing a formula. Its macros are expanded, and no input is copied to the result unparsed."""

import re
from collections.abc import Sequence

from sphinx_bst.document import Math, plain_text
from sphinx_bst.tex.budget import RunawayError
from sphinx_bst.tex.inlines import Span
from sphinx_bst.tex.math import pieces, vocabulary
from sphinx_bst.tex.math.pieces import EMPTY, Group, Piece
from sphinx_bst.tex.meanings import Character
from sphinx_bst.tex.quantities import read_keyword
from sphinx_bst.tex.tokens import DEFINABLE, Token, characters
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.unicode import normalized

#: The converters that read our result are recursive, so its depth must be bounded.
_MAX_DEPTH = 40
#: A longer formula is shown as its text, since converters take more than linear time.
_MAX_LENGTH = 2000
_COST_OF_FORMULA = 12
#: A formula such as the _2 of H$_2$O or the ^{+} of a label, which becomes ordinary text.
_LONE_SCRIPT = re.compile(r"(?:\{\})?([_^])(?:(\d)|\{?(\+)\}?|\{(\d+)\})")


def put_formula(tex: Typesetter, tokens: Sequence[Token]) -> None:
    """Print `tokens` as a formula."""
    tex.budget.spend(_COST_OF_FORMULA)
    depth = len(tex.groups)
    outer, tex.in_formula = tex.in_formula, True
    try:
        with tex.reading_only(tokens):
            tex.begin_group("$")
            formula = _FormulaParser(tex).sequence(closing=None)
            tex.end_groups(depth)
    finally:
        tex.in_formula = outer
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

    def sequence(self, closing: Token | None) -> Piece:
        """Parse up to `closing`, which is left in the input."""
        self._deeper()
        parts: list[Piece] = []
        scripts = ""  # the scripts of the last piece; LaTeX refuses two of one kind
        while (token := self._next()) not in (closing, None):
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
            elif token and (piece := self._piece(token)) != EMPTY:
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
            raise RunawayError("nesting", f"a formula is nested more than {_MAX_DEPTH} deep")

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
                piece = self._piece(token)
        self._depth -= 1
        return piece

    def _piece(self, token: Token) -> Piece:
        if token == "{":
            self._tex.begin_group()
            inside = self.sequence("}")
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
        return self._construction(token)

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
                index = self.sequence(closing=None)
            return pieces.root(index, self._argument())
        if token == r"\not":
            return _negated(self._argument())
        if token in (r"\left", r"\right"):  # a title's formulas have no tall brackets
            read_keyword(tex, ".")
        elif token not in vocabulary.LAYOUT:
            return self._text_command(token)
        return EMPTY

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
    return pieces.character(negated) if len(negated) == 1 else Piece(relation.tex + "/", negated)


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


_KNOWN = frozenset({r"\sqrt", r"\not", r"\left", r"\right"}).union(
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
