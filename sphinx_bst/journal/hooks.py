r"""Code that runs later, as with ``\AtBeginDocument``, and etoolbox's changes to a macro."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from sphinx_bst.journal.template import Place
from sphinx_bst.journal.tolerant import TemplateCommands, TolerantTeX
from sphinx_bst.tex.commands.conditionals import choose
from sphinx_bst.tex.commands.definitions import name_to_define, parse_template
from sphinx_bst.tex.meanings import Macro
from sphinx_bst.tex.quantities import read_keyword
from sphinx_bst.tex.tokens import Token, braced, ordinary, singles, source_of

COMMANDS = TemplateCommands()
#: Classes use these macros directly.
_LATEX_HOOKS = {"begindocument": r"\@begindocumenthook", "enddocument": r"\@enddocumenthook"}


def _macro_of(hook: str) -> Token:
    return _LATEX_HOOKS.get(hook, rf"\bst@hook@{hook}")


def run_hook(tex: TolerantTeX, hook: str, *, once: bool = True) -> None:
    """Run the code of a hook. If it runs only `once`, code that is added later is run at once."""
    macro = _macro_of(hook)
    code = tex.body_of(macro)
    if once:
        tex.define_text(macro, [])
        tex.define_text(rf"\bst@done@{hook}", [])
    if code:
        tex.run_alone(code)


@COMMANDS.command(r"\UseOneTimeHook")
def use_one_time_hook(tex: TolerantTeX) -> None:
    run_hook(tex, tex.name_argument())


@COMMANDS.command(r"\UseHook")
def use_hook(tex: TolerantTeX) -> None:
    run_hook(tex, tex.name_argument(), once=False)


def _label(tex: TolerantTeX) -> str:
    """Read the optional label of a hook's code. The default names the package that is loading."""
    default = tex.packages[-1].name if tex.packages else "top-level"
    return tex.text_of(tex.optional_argument() or []).strip() or default


@COMMANDS.command(r"\RemoveFromHook")
def remove_from_hook(tex: TolerantTeX) -> None:
    macro, label = _macro_of(tex.name_argument()), _label(tex)
    kept: list[Token] = []
    with tex.reading_only(tex.body_of(macro)):
        while token := tex.next():
            if token != r"\bst@chunk":
                kept.append(token)
                continue
            origin, code = tex.argument(), tex.argument()
            if label not in ("*", source_of(origin).partition(":")[0]):
                kept += [token, *braced(origin), *braced(code)]
    tex.define_text(macro, kept)


@COMMANDS.command(r"\AddToHook", r"\AddToHookNext")
def add_to_hook(tex: TolerantTeX) -> None:
    hook, label = tex.name_argument(), _label(tex)
    code = tex.argument()
    if tex.is_defined(rf"\bst@done@{hook}"):
        tex.push(code)
        return
    match hook.split("/"):
        case ["cmd", name, "before"]:
            _change(tex, f"\\{name}", lambda body: [*code, *body])
        case ["cmd", name, "after"]:
            _change(tex, f"\\{name}", lambda body: [*body, *code])
        case _:
            file, line = tex.place
            origin = ordinary(f"{label}:{line}:{file}")
            chunk = [r"\bst@chunk", *braced(origin), *braced(code)]
            tex.define_text(_macro_of(hook), [*tex.body_of(_macro_of(hook)), *chunk])


@COMMANDS.command(r"\bst@chunk")
def chunk(tex: TolerantTeX) -> None:
    r"""``\bst@chunk{label:line:file}{code}`` runs one addition to a hook."""
    line, _, file = source_of(tex.argument()).partition(":")[2].partition(":")
    is_place = file and line.isascii() and line.isdecimal() and len(line) < 10
    tex.run_alone(tex.argument(), Place(file, int(line)) if is_place else None)


def _change(
    tex: TolerantTeX, name: Token, edit: Callable[[list[Token]], list[Token] | None]
) -> bool:
    """Replace the text of a macro by what `edit` makes of it. Return whether that worked."""
    macro = tex.meaning(name)
    if not isinstance(macro, Macro) or (body := edit(macro.definition())) is None:
        return False
    tex.budget.spend(len(body))
    parameters = len(macro.delimiters) + (macro.default is not None)
    tex.define(name, replace(macro, template=parse_template(body, parameters)))
    return True


@COMMANDS.command(r"\ifboolexpr", r"\ifboolexpe")
def if_expression(tex: TolerantTeX) -> None:
    with tex.reading_only(tex.argument()):
        result = _expression(tex)
    choose(tex, result)


def _expression(tex: TolerantTeX) -> bool:
    """Evaluate a condition such as ``bool{a} and not togl{b}`` from left to right."""
    result = _operand(tex)
    while (is_and := read_keyword(tex, "and")) or read_keyword(tex, "or"):
        operand = _operand(tex)
        result = (result and operand) if is_and else (result or operand)
    tex.accept(")")
    return result


def _operand(tex: TolerantTeX) -> bool:
    if read_keyword(tex, "not"):
        return not _operand(tex)
    if tex.accept("("):
        return _expression(tex)
    tests = {"bool": [r"\ifbool"], "togl": [r"\iftoggle"], "test": [r"\@firstofone"]}
    test = next((call for word, call in tests.items() if read_keyword(tex, word)), [])
    outcomes = [*braced([r"\@tempswatrue"]), *braced([r"\@tempswafalse"])]
    tex.run_alone([r"\@tempswafalse", *test, *braced(tex.argument()), *outcomes])
    return tex.meaning(r"\if@tempswa") is tex.meaning(r"\iftrue")


@COMMANDS.command(r"\patchcmd", r"\xpatchcmd")
def patch_command(tex: TolerantTeX) -> None:
    tex.optional_argument()
    name, old, new = name_to_define(tex), singles(tex.argument()), tex.argument()

    def patched(body: list[Token]) -> list[Token] | None:
        tex.budget.spend(len(body) * (1 + len(old) // 100))
        for start in range(len(body) - len(old) + 1):
            if body[start : start + len(old)] == old:
                return [*body[:start], *new, *body[start + len(old) :]]
        return None

    choose(tex, _change(tex, name, patched))


@COMMANDS.command(r"\apptocmd", r"\xapptocmd")
def append_to_command(tex: TolerantTeX) -> None:
    name, code = name_to_define(tex), tex.argument()
    choose(tex, _change(tex, name, lambda body: [*body, *code]))


@COMMANDS.command(r"\pretocmd", r"\xpretocmd")
def prepend_to_command(tex: TolerantTeX) -> None:
    name, code = name_to_define(tex), tex.argument()
    choose(tex, _change(tex, name, lambda body: [*code, *body]))
