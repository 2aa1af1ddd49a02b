"""Accents, symbols, and characters that are given by their code or verbatim."""

from sphinx_bst.tex.inlines import TIE
from sphinx_bst.tex.meanings import Command, Commands, Symbol
from sphinx_bst.tex.quantities import read_character, read_number
from sphinx_bst.tex.symbols import ACCENT_SLOTS, ACCENTS, FONT_SLOTS, TEXT_SYMBOLS, dingbat
from sphinx_bst.tex.tokens import characters, is_run, spelling
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.unicode import normalized

COMMANDS = Commands({name: Symbol(text) for name, text in TEXT_SYMBOLS.items()})
_DOTTED = {"ı": "i", "ȷ": "j"}


def accent_command(mark: str, alone: str) -> Command:
    """Return the command that puts `mark` on its argument, or prints `alone` if that is empty."""

    def run(tex: Typesetter) -> None:
        tokens = tex.argument()
        if len(tokens) == 1 and is_run(tokens[0]):
            spans = [(tex.text_style, characters(tokens[0]))]
        else:
            spans = [
                (text_style, text)
                for text_style, text in tex.spans_of(tokens)
                if isinstance(text, str)
            ]
        if not (base := "".join(text for _, text in spans).strip()):
            tex.put(alone or TIE + mark)
            return
        base = normalized(base)
        tex.put_in(spans[0][0], normalized(_DOTTED.get(base[0], base[0]) + mark + base[1:]))

    return Command(run)


COMMANDS.update({name: accent_command(*forms) for name, forms in ACCENTS.items()})


@COMMANDS.command(r"\char")
def char(tex: Typesetter) -> None:
    code = read_number(tex)
    with tex.reading_only([str(code)]):
        tex.put(FONT_SLOTS.get(code) or read_character(tex))


@COMMANDS.command(r"\accent")
def accent(tex: Typesetter) -> None:
    if name := ACCENT_SLOTS.get(read_number(tex)):
        tex.push([name])


@COMMANDS.command(r"\@dingbat")
def ding(tex: Typesetter) -> None:
    with tex.reading_only(tex.argument()):
        code = read_number(tex)
    tex.put(dingbat(code))


@COMMANDS.command(r"\verb")
def verb(tex: Typesetter) -> None:
    tex.accept("*")
    tex.begin_group()
    tex.text_style = tex.text_style._replace(
        family="mono", bold=False, italic=False, small_caps=False
    )
    tex.put(delimited_text(tex))
    tex.end_group()


def delimited_text(tex: Typesetter) -> str:
    """Read a delimiter, and return the verbatim text up to its next occurrence."""
    delimiter = spelling(tex.next_single() or " ")
    typed: list[str] = []
    while tex.stack:
        if (character := spelling(tex.next_single() or " ")) == delimiter:
            return "".join(typed)
        typed.append(character)
    typed.append(tex.raw_text(delimiter))
    return "".join(typed).replace("\n", " ").replace("\t", " ")
