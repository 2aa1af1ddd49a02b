r"""Giving tokens a meaning: ``\def``, ``\let``, ``\newcommand`` and ``\NewDocumentCommand``.

The last describes its arguments by letters, as in ``{s O{1} m}``. It defines a macro that hands the
description to ``\@readarguments``. That reads the arguments, and passes them in braces to a second
macro, which has the replacement text.
"""

from collections.abc import Sequence
from functools import partial

from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.meanings import Character, Command, Commands, Macro, Meaning, Symbol
from sphinx_bst.tex.quantities import character_of, read_keyword, read_number
from sphinx_bst.tex.tokens import DEFINABLE, Token, braced, is_run, singles, stripped
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()
_PARAMETER_NUMBERS = "123456789"


@COMMANDS.command(r"\global")
def global_(tex: Typesetter) -> None:
    tex.prefixes.add("global")


@COMMANDS.command(r"\protected")
def protected(tex: Typesetter) -> None:
    tex.prefixes.add("protected")


def def_(tex: Typesetter, *, everywhere: bool = False, expand: bool = False) -> None:
    name = tex.next_nonblank()
    parameters: list[Token] = []
    while (token := tex.next()) not in ("{", "}", None):
        parameters.append(token or "")
    if token != "{":
        tex.put_back(token)
        tex.report(TexCode.BAD_TEX, r"a \def has no replacement text")
        return
    body = tex.rest_of_group()
    if expand:
        body = tex.expanded(body, for_definition=True)
    prefix, *delimiters = _split_parameters(singles(parameters))
    if parameters[-1:] == ["#"]:  # the last argument ends at a brace, which stays in the input
        body.append("{")
    macro = Macro(
        parse_template(body, len(delimiters)),
        tuple(delimiters),
        prefix,
        protected="protected" in tex.prefixes,
    )
    if everywhere:
        global_(tex)
    tex.define(name, macro)


COMMANDS[r"\def"] = Command(def_)
COMMANDS[r"\gdef"] = Command(partial(def_, everywhere=True))
COMMANDS[r"\edef"] = Command(partial(def_, expand=True))
COMMANDS[r"\xdef"] = Command(partial(def_, everywhere=True, expand=True))


def _split_parameters(text: list[Token]) -> list[tuple[Token, ...]]:
    """Return the tokens before the first parameter, and the delimiter after each parameter."""
    parts: list[list[Token]] = [[]]
    tokens = iter(text)
    for token in tokens:
        if token != "#":
            parts[-1].append(token)
        elif next(tokens, None):
            parts.append([])
        else:
            parts[-1].append("{")
    return list(map(tuple, parts))


def parse_template(body: Sequence[Token], parameters: int) -> tuple[tuple[Token, ...] | int, ...]:
    """Return the `Macro.template` of a replacement text that has this many parameters."""
    if "#" not in body:
        return Macro.of(body).template
    parts: list[tuple[Token, ...] | int] = []
    literal: list[Token] = []
    waiting = list(reversed(body))
    while waiting:
        token = waiting.pop()
        following = waiting[-1] if token == "#" and waiting else "{"
        if following == "#":
            literal.append(waiting.pop())
        elif following[0] in _PARAMETER_NUMBERS[:parameters]:
            parts += (tuple(reversed(literal)), int(following[0]) - 1)
            rest = waiting.pop()[1:]
            literal = list(filter(None, [" ", rest[1:]] if rest.startswith(" ") else [rest]))
        else:
            literal.append(token)
    parts.append(tuple(reversed(literal)))
    return tuple(part for part in reversed(parts) if part != ())


@COMMANDS.command(r"\let")
def let(tex: Typesetter) -> None:
    name = tex.next_nonblank()
    token = tex.next_nonblank()
    if token == "=" and (token := tex.next_single()) == " ":
        token = tex.next_single()
    tex.define(name, _meaning_to_copy(tex, token))


@COMMANDS.command(r"\futurelet")
def futurelet(tex: Typesetter) -> None:
    name, first, second = tex.next_nonblank(), tex.next_single(), tex.next_single()
    tex.put_back(second)
    tex.put_back(first)
    tex.define(name, _meaning_to_copy(tex, second))


def _meaning_to_copy(tex: Typesetter, token: Token | None) -> Meaning | None:
    if token and token[0] not in DEFINABLE:
        return Character(token)
    return tex.usable_meaning(token or r"\relax")


@COMMANDS.command(r"\chardef", r"\mathchardef")
def chardef(tex: Typesetter) -> None:
    name = tex.next_nonblank()
    read_keyword(tex, "=")
    code = read_number(tex)
    tex.define(name, Symbol(character_of(code), code))


@COMMANDS.command(r"\newcommand")
def newcommand(tex: Typesetter) -> None:
    """Define a macro. It overrides a built-in one, but not one that the input has defined."""
    name, macro = name_to_define(tex), _latex_macro(tex)
    if not tex.is_defined(name) or tex.is_built_in(name):
        tex.define(name, macro)


@COMMANDS.command(r"\providecommand")
def providecommand(tex: Typesetter) -> None:
    name, macro = name_to_define(tex), _latex_macro(tex)
    if not tex.is_defined(name):
        tex.define(name, macro)


@COMMANDS.command(r"\renewcommand")
def renewcommand(tex: Typesetter) -> None:
    tex.define(name_to_define(tex), _latex_macro(tex))


@COMMANDS.command(r"\DeclareRobustCommand")
def declare_robust_command(tex: Typesetter) -> None:
    tex.define(name_to_define(tex), _latex_macro(tex, robust=True))


@COMMANDS.command(r"\g@addto@macro")
def add_to_macro(tex: Typesetter) -> None:
    name, tokens = name_to_define(tex), tex.argument()
    macro = tex.meaning(name)
    body = [*macro.body(), *tokens] if isinstance(macro, Macro) else tokens
    tex.budget.spend(len(body))
    global_(tex)
    tex.define(name, Macro.of(body))


@COMMANDS.command(r"\newenvironment", r"\renewenvironment")
def newenvironment(tex: Typesetter) -> None:
    tex.accept("*")
    name = tex.name_argument()
    tex.define(f"\\{name}", _latex_macro(tex))
    tex.define(f"\\end{name}", Macro.of(tex.argument()))


def name_to_define(tex: Typesetter) -> Token:
    r"""Read the first argument of a command such as ``\newcommand``."""
    tex.accept("*")
    name = stripped(tex.argument())
    return name[0] if name else "{"


def _latex_macro(tex: Typesetter, *, robust: bool = False) -> Macro:
    """Read ``[parameters][default]{body}``."""
    digits = "".join(filter(is_run, tex.optional_argument() or ())).strip()
    count = int(digits) if len(digits) == 1 and digits in _PARAMETER_NUMBERS else 0
    default = tex.optional_argument() if count else None
    template = parse_template(tex.argument(), count)
    if default is None:
        return Macro(template, ((),) * count, protected=robust)
    return Macro(template, ((),) * (count - 1), default=tuple(default), protected=True)


@COMMANDS.command(r"\newif")
def newif(tex: Typesetter) -> None:
    name = name_to_define(tex)
    tex.prefixes.clear()
    for value in ("true", "false"):
        tex.define(f"\\{name[3:]}{value}", Macro.of([r"\let", name, rf"\if{value}"]))
    tex.push([r"\let", name, r"\iffalse"])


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
