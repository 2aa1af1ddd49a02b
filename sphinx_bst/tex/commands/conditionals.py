r"""TeX's ``\if`` ... ``\else`` ... ``\fi``, and LaTeX's tests that choose between two arguments."""

from collections.abc import Callable
from operator import eq, gt, lt
from typing import TypeAlias

from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.commands.expansion import read_name
from sphinx_bst.tex.meanings import Character, Command, Commands, Macro, Meaning, Role
from sphinx_bst.tex.quantities import next_significant, read_dimension, read_number
from sphinx_bst.tex.tokenizer import CONDITIONALS
from sphinx_bst.tex.tokens import DEFINABLE, Token, is_run, spelling, stripped
from sphinx_bst.tex.typesetter import Typesetter

Test: TypeAlias = Callable[[Typesetter], bool]

COMMANDS = Commands()
_RELATIONS: dict[Token | None, Callable[[int, int], bool]] = {"<": lt, "=": eq, ">": gt}


def _branching(branch: Callable[[Typesetter], int], divider: Role) -> Command:
    r"""Return a conditional that skips as many branches as `branch` says, or up to ``\else``."""

    def run(tex: Typesetter) -> None:
        level = len(tex.conditionals)
        tex.conditionals.append(True)
        to_skip = branch(tex)
        # The test may have opened conditionals of its own, which are not closed yet.
        inner = max(len(tex.conditionals) - level - 1, 0)
        if to_skip:
            del tex.conditionals[level + 1 :]
        tex.conditionals[level : level + 1] = [False]
        while to_skip:
            ending, inner = _skip_branch(tex, inner), 0
            if ending == "fi":
                tex.conditionals.pop()
                return
            to_skip = 0 if ending == "else" else to_skip - (ending == divider)

    return Command(run, expandable=True, role="if")


def _skip_branch(tex: Typesetter, depth: int = 0) -> Role:
    r"""Skip past the next ``\else``, ``\or`` or ``\fi`` outside `depth` inner conditionals."""
    previous = token = None
    while True:
        earlier, previous, token = previous, token, tex.next()
        if token is None:
            if tex.extend(CONDITIONALS, depth + 1):
                continue
            tex.report(TexCode.BAD_TEX, r"an \if has no \fi")
            return "fi"
        meaning = tex.meanings.current.get(token)
        role = meaning.role if isinstance(meaning, Command) else None
        if meaning is None and token[0] == "\\":
            depth += tex.is_unknown_conditional(token, earlier or "", previous or "")
        elif role == "if":
            depth += 1
        elif role and not depth:
            return role
        elif role == "fi":
            depth -= 1


def _ending(name: Token, role: Role) -> Command:
    def run(tex: Typesetter) -> None:
        if not tex.conditionals:
            return
        if tex.conditionals[-1]:  # as in \ifnum1=1\else, where the test must end first
            tex.push([r"\relax", name])
            return
        while role != "fi" and _skip_branch(tex) != "fi":
            pass
        tex.conditionals.pop()

    return Command(run, expandable=True, role=role)


COMMANDS[r"\else"] = _ending(r"\else", "else")
COMMANDS[r"\or"] = _ending(r"\or", "or")
COMMANDS[r"\fi"] = _ending(r"\fi", "fi")
COMMANDS[r"\ifcase"] = _branching(read_number, "or")


def _same_meaning(tex: Typesetter) -> bool:
    first, second = tex.meaning(tex.next_single()), tex.meaning(tex.next_single())
    if isinstance(first, Macro) and isinstance(second, Macro) and first is not second:
        bodies = first.body(), second.body()
        tex.budget.spend(sum(map(len, bodies)))
        return first.delimiters == second.delimiters and bodies[0] == bodies[1]
    return first == second


def _next_character(tex: Typesetter) -> Token:
    """Return the next token after expansion. All control sequences count as equal."""
    token = tex.next_expanded() or "\\"
    meaning: Meaning | None = tex.meaning(token)
    if isinstance(meaning, Character):
        return meaning.token
    return r"\relax" if token[0] == "\\" else token


def _category(token: Token) -> str:
    return ("letter" if token.isalpha() else "other") if is_run(token) else token[0]


def _comparing(read: Callable[[Typesetter], int]) -> Test:
    def test(tex: Typesetter) -> bool:
        left = read(tex)
        return _RELATIONS.get(next_significant(tex), eq)(left, read(tex))

    return test


def _with_number(*, result: bool) -> Test:
    def test(tex: Typesetter) -> bool:
        read_number(tex)
        return result

    return test


_TEX_TESTS: dict[Token, Test] = {
    r"\iftrue": lambda tex: True,
    r"\iffalse": lambda tex: False,
    r"\ifx": _same_meaning,
    r"\if": lambda tex: spelling(_next_character(tex)) == spelling(_next_character(tex)),
    r"\ifcat": lambda tex: _category(_next_character(tex)) == _category(_next_character(tex)),
    r"\ifnum": _comparing(read_number),
    r"\ifdim": _comparing(read_dimension),
    r"\ifodd": lambda tex: read_number(tex) % 2 == 1,
    r"\ifdefined": lambda tex: tex.meaning(tex.next_single()) is not None,
    r"\ifcsname": lambda tex: tex.meaning(read_name(tex)) is not None,
    r"\ifmmode": lambda tex: tex.in_formula,
    r"\ifhmode": lambda tex: not tex.in_formula,
    r"\ifvmode": lambda tex: False,
    r"\ifinner": lambda tex: tex.in_formula,
    # There are no boxes, and no files to read from.
    r"\ifvoid": _with_number(result=True),
    r"\ifhbox": _with_number(result=False),
    r"\ifvbox": _with_number(result=False),
    r"\ifeof": _with_number(result=True),
}


def _conditional(test: Test) -> Command:
    return _branching(lambda tex: not test(tex), "else")


COMMANDS.update({name: _conditional(test) for name, test in _TEX_TESTS.items()})
_TESTS_BY_MEANING: dict[Meaning | None, Test] = {
    COMMANDS[name]: test for name, test in _TEX_TESTS.items()
}


@COMMANDS.expandable(r"\unless")
def unless(tex: Typesetter) -> None:
    if test := _TESTS_BY_MEANING.get(tex.usable_meaning(tex.next() or r"\relax")):
        _branching(test, "else").run(tex)


def choose(tex: Typesetter, condition: bool) -> None:
    """Read two arguments, and keep the first if `condition` is true, or else the second."""
    if_true, if_false = tex.argument(), tex.argument()
    tex.push(if_true if condition else if_false)


@COMMANDS.expandable(r"\@ifundefined")
def ifundefined(tex: Typesetter) -> None:
    choose(tex, not tex.is_defined("\\" + tex.name_argument()))


@COMMANDS.expandable(r"\@ifblank", r"\@ifempty")
def ifblank(tex: Typesetter) -> None:
    choose(tex, not stripped(tex.expanded_front(tex.argument())))


@COMMANDS.expandable(r"\@ifnumber")
def ifnumber(tex: Typesetter) -> None:
    choose(tex, tex.name_argument().isdecimal())


@COMMANDS.command(r"\@ifendsin")
def ifendsin(tex: Typesetter) -> None:
    """Test whether the text so far ends in one of the argument's characters."""
    choose(tex, tex.page.last_character() in set(tex.name_argument()))


@COMMANDS.expandable(r"\@ifsame")
def ifsame(tex: Typesetter) -> None:
    """Test whether two arguments expand to the same text."""
    choose(tex, tex.name_argument() == tex.name_argument())


@COMMANDS.command(r"\@ifnextchar", r"\kernel@ifnextchar")
def ifnextchar(tex: Typesetter) -> None:
    wanted, if_true, if_false = tex.argument(), tex.argument(), tex.argument()
    token = tex.next_nonblank()
    tex.put_back(token)
    matches = bool(wanted) and tex.meaning(token) == tex.meaning(wanted[0])
    tex.push(if_true if matches else if_false)


@COMMANDS.command(r"\@ifstar")
def ifstar(tex: Typesetter) -> None:
    if_true, if_false = tex.argument(), tex.argument()
    tex.push(if_true if tex.accept("*") else if_false)


@COMMANDS.command(r"\ifthenelse")
def ifthenelse(tex: Typesetter) -> None:
    with tex.reading_only(tex.argument()):
        result = _proposition(tex)
    choose(tex, result)


def _proposition(tex: Typesetter) -> bool:
    r"""Evaluate a test of ifthen. ``\and`` and ``\or`` have the same precedence."""
    result = _simple_proposition(tex)
    while (joint := (tex.next_nonblank() or "").lower()) in (r"\and", r"\or"):
        following = _simple_proposition(tex)
        result = (result and following) if joint == r"\and" else (result or following)
    return result


def _simple_proposition(tex: Typesetter) -> bool:
    match token := tex.next_nonblank():
        case r"\not" | r"\NOT":
            return not _simple_proposition(tex)
        case r"\(":
            return _proposition(tex)
        case r"\equal":
            return tex.text_of(tex.argument()) == tex.text_of(tex.argument())
        case r"\boolean":
            return tex.meaning(r"\if" + tex.name_argument()) is COMMANDS[r"\iftrue"]
        case r"\isundefined":
            return not any(t[0] in DEFINABLE and tex.is_defined(t) for t in tex.argument())
        case r"\isempty":
            return not tex.argument()
        case r"\isodd":
            with tex.reading_only(tex.argument()):
                return read_number(tex) % 2 == 1
        case r"\lengthtest":
            with tex.reading_only(tex.argument()):
                return _comparing(read_dimension)(tex)
    tex.put_back(token)
    return _comparing(read_number)(tex)
