"""Commands that steer expansion, or turn tokens into other tokens."""

from collections.abc import Callable

from sphinx_bst.tex.expander import NOEXPAND, PROTECT
from sphinx_bst.tex.meanings import RELAX, Command, Commands, Macro, final_expansion
from sphinx_bst.tex.quantities import next_significant, read_dimension, read_keyword, read_number
from sphinx_bst.tex.tokens import Token, is_run, ordinary, source_of, spelling
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands({r"\relax": RELAX, r"\noexpand": NOEXPAND, r"\protect": PROTECT})
COMMANDS[r"\endcsname"] = _END_OF_NAME = Command(lambda tex: None)


@COMMANDS.expandable(r"\expandafter")
def expandafter(tex: Typesetter) -> None:
    first = tex.next_single()
    tex.expand(tex.next())
    tex.put_back(first)


@COMMANDS.expandable(r"\csname")
def csname(tex: Typesetter) -> None:
    name = read_name(tex)
    if tex.meaning(name) is None:
        tex.meanings.assign(name, RELAX, len(tex.groups))
    tex.put_back(name)


def read_name(tex: Typesetter) -> Token:
    r"""Read the text up to ``\endcsname``, and return the control sequence of that name."""
    parts = ["\\"]
    while (token := tex.next()) is not None:
        meaning = tex.usable_meaning(token)
        if meaning is _END_OF_NAME:
            break
        if meaning and meaning.expandable:
            meaning.run(tex)
        else:
            tex.budget.spend(len(token))
            parts.append(spelling(token))
    return "".join(parts)


@COMMANDS.expandable(r"\@nameuse")
def nameuse(tex: Typesetter) -> None:
    r"""Unlike a plain ``\csname``, this finds the library's fallbacks."""
    name = "\\" + tex.name_argument()
    if tex.usable_meaning(name):
        tex.put_back(name)


@COMMANDS.expandable(r"\string")
def string(tex: Typesetter) -> None:
    token = tex.next_single() or " "
    has_no_escape = token[0] == "\\" and tex.numbers.current.get("escapechar", 0) < 0
    _push_text(tex, token[1:] if has_no_escape else spelling(token))


def _general_text(tex: Typesetter) -> list[Token]:
    """Read an argument whose opening brace may come from an expansion."""
    tex.put_back(next_significant(tex))
    return tex.argument()


COMMANDS[r"\unexpanded"] = final_expansion(_general_text)


@COMMANDS.expandable(r"\detokenize")
def detokenize(tex: Typesetter) -> None:
    tokens = _general_text(tex)
    tex.budget.spend(sum(map(len, tokens)))
    tex.push(ordinary(source_of(tokens)))


@COMMANDS.expandable(r"\expanded")
def expanded(tex: Typesetter) -> None:
    tex.push(tex.expanded(_general_text(tex)))


@COMMANDS.expandable(r"\meaning")
def meaning(tex: Typesetter) -> None:
    token = tex.next_single() or r"\relax"
    match tex.meaning(token):
        case Macro() as macro:
            parameters = list(macro.prefix)
            for number, delimiter in enumerate(macro.delimiters, 1):
                parameters += ["#", str(number), *delimiter]
            _push_text(tex, f"macro:{source_of(parameters)}->{source_of(macro.definition())}")
        case None:
            _push_text(tex, "undefined")
        case _:
            _push_text(tex, spelling(token))


def _push_text(tex: Typesetter, text: str) -> None:
    tex.budget.spend(len(text))
    tex.push(ordinary(text))


def _case_changer(change: Callable[[str], str]) -> Command:
    def run(tex: Typesetter) -> None:
        tex.put_back(tex.next_expanded())
        tex.push([change(token) if is_run(token) else token for token in tex.argument()])

    return Command(run)


COMMANDS[r"\uppercase"] = _case_changer(str.upper)
COMMANDS[r"\lowercase"] = _case_changer(str.lower)


@COMMANDS.command(r"\aftergroup")
def aftergroup(tex: Typesetter) -> None:
    if token := tex.next_single():
        tex.after_group(token)


@COMMANDS.command(r"\afterassignment")
def afterassignment(tex: Typesetter) -> None:
    """Run the assignment that follows, and then the token that was saved."""
    saved = tex.next_single()
    while (token := next_significant(tex)) and (meaning := tex.usable_meaning(token)):
        meaning.run(tex)
        if not tex.prefixes and meaning is not RELAX:
            break
    else:
        tex.put_back(token)
    tex.put_back(saved)


@COMMANDS.command(r"\endinput")
def endinput(tex: Typesetter) -> None:
    if tex.key is None:  # an entry may not end the list
        tex.tokenizer.stop()


@COMMANDS.command(r"\font")
def font(tex: Typesetter) -> None:
    r"""Read ``\font\name=file at 9pt``. The new font command changes nothing."""
    tex.define(tex.next_nonblank(), RELAX)
    read_keyword(tex, "=")
    input_(tex)
    if read_keyword(tex, "at"):
        read_dimension(tex)
    elif read_keyword(tex, "scaled"):
        read_number(tex)


@COMMANDS.command(r"\input", r"\include", r"\@input")
def input_(tex: Typesetter) -> None:
    """Skip the name of a file. No file is ever opened."""
    token = tex.next_nonblank()
    if token == "{":
        tex.rest_of_group()
        return
    while token and is_run(token):
        token = tex.next_single()
    if token != " ":
        tex.put_back(token)
