r"""``\NewDocumentCommand``, whose arguments are described by letters, as in ``{s O{1} m}``.

The command is a macro that hands its description to ``\@readarguments``. That reads the arguments,
and passes them in braces to a second macro, which has the replacement text.
"""

from sphinx_bst.tex.commands.definitions import name_to_define, parse_template
from sphinx_bst.tex.meanings import Commands, Macro
from sphinx_bst.tex.tokens import Token, braced, singles
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()
#: What an optional argument is if it was left out. ``\IfNoValueTF`` tests for it.
_NO_VALUE = ["-NoValue-"]
#: For each letter, the number of arguments that follow it in the description.
_LETTERS = {"t": 1, "O": 1, "G": 1, "u": 1, "e": 1, "d": 2, "r": 2, "E": 2, "D": 3, "R": 3}


@COMMANDS.command(
    *(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Declare")),
    *(rf"\{verb}ExpandableDocumentCommand" for verb in ("New", "Renew", "Declare")),
)
def new_document_command(tex: Typesetter) -> None:
    _define(tex, name_to_define(tex), tex.argument(), tex.argument())


@COMMANDS.command(r"\ProvideDocumentCommand")
def provide_document_command(tex: Typesetter) -> None:
    name, description, body = name_to_define(tex), tex.argument(), tex.argument()
    if not tex.is_defined(name):
        _define(tex, name, description, body)


@COMMANDS.command(*(rf"\{verb}DocumentEnvironment" for verb in ("New", "Renew", "Declare")))
def new_document_environment(tex: Typesetter) -> None:
    name = tex.name_argument()
    _define(tex, f"\\{name}", tex.argument(), tex.argument())
    tex.define(f"\\end{name}", Macro.of(tex.argument()))


def _define(tex: Typesetter, name: Token, description: list[Token], body: list[Token]) -> None:
    letters = [letter for letter, _ in _parsed(tex, description)]
    code = Macro(parse_template(body, len(letters)), ((),) * len(letters), protected=True)
    if set(letters) <= {"m"}:
        tex.define(name, code)
        return
    tex.define(f"{name} code", code)
    call = [r"\@readarguments", *braced(description), f"{name} code"]
    tex.define(name, Macro(Macro.of(call).template, protected=True))


def _parsed(tex: Typesetter, description: list[Token]) -> list[tuple[str, list[list[Token]]]]:
    """Return each letter of `description`, with the arguments that belong to it."""
    items = []
    with tex.reading_only(description):
        while letter := tex.next_nonblank():
            if letter in (">", "="):  # a processor, which is ignored
                tex.argument()
            elif letter not in ("+", "!"):
                items.append((letter, [tex.argument() for _ in range(_LETTERS.get(letter, 0))]))
    return items


@COMMANDS.command(r"\@readarguments")
def read_arguments(tex: Typesetter) -> None:
    description, call = tex.argument(), tex.argument()
    for letter, details in _parsed(tex, description):
        call += braced(_read_argument(tex, letter, details))
    tex.push(call)


def _read_argument(tex: Typesetter, letter: str, details: list[list[Token]]) -> list[Token]:
    default = details[-1] if letter in ("O", "G", "D", "R") else _NO_VALUE
    match letter.lower(), details:
        case ("s", _) | ("t", [[_], *_]):
            is_present = tex.accept(details[0][0] if details else "*")
            return [r"\BooleanTrue" if is_present else r"\BooleanFalse"]
        case "o", _:
            return default if (given := tex.optional_argument()) is None else given
        case "g", _:
            return tex.rest_of_group() if tex.accept("{") else default
        case "d" | "r", [[opening], [closing], *_]:
            return tex.delimited_argument((closing,)) if tex.accept(opening) else default
        case "u", [[_, *_] as delimiter]:
            return tex.delimited_argument(singles(delimiter))
        case "m" | "v", _:
            return tex.argument()
    return default
