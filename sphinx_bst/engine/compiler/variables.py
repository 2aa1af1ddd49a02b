"""The code for reading and assigning fields and variables."""

from __future__ import annotations

from sphinx_bst.engine.compiler.block import Block
from sphinx_bst.engine.compiler.operands import SHORT_STRING, Operand, type_test
from sphinx_bst.engine.language.builtins import END_OF_STRING, ENTRY_MAX, GLOBAL_MAX
from sphinx_bst.engine.language.syntax import ENTRY_ROLES, INTEGER_ROLES, Definition, Role
from sphinx_bst.engine.language.values import FIELD, INTEGER, STRING


def place_of(variable: Definition) -> str:
    return f"entry[{variable.slot}]" if variable.role in ENTRY_ROLES else variable.python_name


def read(block: Block, variable: Definition) -> None:
    place = place_of(variable)
    if variable.role in ENTRY_ROLES and not block.scope.in_entry:
        block.emit(f"no_entry({variable.name!r})")
    elif variable.role is Role.FIELD:
        block.push(Operand(place, FIELD, is_trimmed=True))
    else:
        kind = INTEGER if variable.role in INTEGER_ROLES else STRING
        is_global = variable.role not in ENTRY_ROLES
        block.push(Operand(place, kind, frozenset({place}), is_simple=is_global))


def assign(block: Block, variable: Definition) -> None:
    is_integer, place = variable.role in INTEGER_ROLES, place_of(variable)
    value = block.pop(f"bad_assignment({variable.name!r}, {is_integer})")
    if variable.role in ENTRY_ROLES and not block.scope.in_entry:
        block.emit(f"no_entry({variable.name!r})")
        return
    if variable.role not in ENTRY_ROLES:
        block.scope.assigned.add(place)
    block.before_change(place)
    wanted = INTEGER if is_integer else STRING
    if value.kind <= wanted:
        _store(block, variable, value)
        return
    value = block.simple(value)
    right, wrong = block.fork(), block.fork()
    _store(right, variable, value)
    wrong.emit(f"bad_assignment({variable.name!r}, {is_integer}, {value.code})")
    block.emit(f"if {type_test(value, wanted)}:", right)
    block.emit("else:", wrong)


def _store(block: Block, variable: Definition, value: Operand) -> None:
    place = place_of(variable)
    if variable.role is Role.ENTRY_STRING and value.constant != "":
        text = block.simple(value).code
        is_unfit = f"len({text}) > {ENTRY_MAX} or {END_OF_STRING!r} in {text}"
        block.emit(f"{place} = fit_entry({text}) if {is_unfit} else {text}")
        return
    block.emit(f"{place} = {value.code}")
    is_copy = value.constant is not None or value.code in value.reads
    if variable.role is Role.GLOBAL_STRING and not (is_copy or value.fits(SHORT_STRING)):
        threshold = "long" if value.unchecked else GLOBAL_MAX
        block.emit(f"if len({place}) > {threshold}: {place} = fit_global({place})")
