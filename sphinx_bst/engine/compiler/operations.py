"""The code for each built-in function, and for reading and assigning variables."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from sphinx_bst.engine.compiler.block import (
    SHORT_STRING,
    Block,
    Condition,
    Operand,
    all_of,
    any_of,
    condition,
    constant,
    derived,
    listed,
    type_test,
)
from sphinx_bst.engine.language.builtins import (
    BUILTINS,
    END_OF_STRING,
    ENTRY_MAX,
    FIELD,
    GLOBAL_MAX,
    INTEGER,
    NEED_AN_ENTRY,
    STRING,
    Types,
    wrapped,
)
from sphinx_bst.engine.language.syntax import (
    CITE_SLOT,
    ENTRY_ROLES,
    INTEGER_ROLES,
    TYPE_SLOT,
    Definition,
    Role,
)
from sphinx_bst.engine.text.alphabet import WHITE

#: These have no side effect, and can be evaluated later. Square brackets call a `Memo`.
_EXPRESSIONS = {
    "cite$": f"entry[{CITE_SLOT}]",
    "int.to.str$": "str({0})",
    "is.kanji.str$": "has_kanji[{0}]",
    "preamble$": "preamble",
    "purify$": "purify[{0}]",
    "text.length$": "text_length[{0}]",
    "text.prefix$": "text_prefix[{0}, {1}]",
    "type$": f"entry[{TYPE_SLOT}]",
}
_COMPARISONS = {"<": "<", ">": ">", "=": "=="}
#: These may report an error or have another side effect, so they are evaluated at once.
_ACTIONS = {
    ":=": "assign({0}, {1})",
    "call.type$": "call_type()",
    "change.case$": "change_case[{0}, {1}]",
    "chr.to.int$": "chr_to_int[{0}]",
    "format.name$": "format_name[{0}, {1}, {2}]",
    "if$": "choose({0}, {1}, {2})",
    "int.to.chr$": "int_to_chr({0})",
    "newline$": "newline()",
    "num.names$": "num_names[{0}]",
    "stack$": "show_stack()",
    "top$": "show({0})",
    "warning$": "warn({0})",
    "while$": "repeat({0}, {1})",
    "width$": "width[{0}]",
    "write$": "write({0})",
}
_FOLDED: dict[str, Callable[..., Any]] = {
    "+": lambda a, b: wrapped(a + b),
    "-": lambda a, b: wrapped(a - b),
    "*": operator.add,
    "<": lambda a, b: int(a < b),
    ">": lambda a, b: int(a > b),
    "=": lambda a, b: int(a == b),
    "empty$": lambda text: int(not text.strip(WHITE)),
    "quote$": lambda: '"',
}
#: A concatenation of more strings than this is checked in between, because each may be very long.
_MAX_UNCHECKED = 3
_USE_THE_STACK = (":=", "call.type$", "if$", "stack$", "while$")


def apply_builtin(block: Block, name: str, *, unicode: bool) -> None:
    count = len(BUILTINS[name].takes)
    operands = block.pop_held(count)
    while len(operands) < count:
        operands = [block.simple(operand) for operand in operands]
        operands.insert(0, block.pop(f"underflow({listed([constant(name), *operands])})"))
    if name in NEED_AN_ENTRY and not block.scope.in_entry:
        block.emit(f"no_entry({name!r})")
    elif name == "duplicate$":
        top = block.simple(operands[0])
        block.push(top)
        block.push(top)
    elif name == "swap$":
        block.push(operands[1])
        block.push(operands[0])
    elif name not in ("pop$", "skip$"):
        if name in _USE_THE_STACK:
            block.release_stack()
        _apply(block, name, operands, unicode)


def _apply(block: Block, name: str, operands: list[Operand], unicode: bool) -> None:
    """Test the types that are not known, and leave the wrong ones to `misuse`."""
    wanted = _wanted(name, operands)
    if all(operand.kind <= kind for operand, kind in zip(operands, wanted, strict=True)):
        _apply_safely(block, name, operands, unicode)
        return
    operands = [block.simple(operand) for operand in operands]
    if wanted[0] == INTEGER | STRING:
        tests = [f"type({operands[0].code}) is type({operands[1].code}) in (int, str)"]
    else:
        tests = list(filter(None, map(type_test, operands, wanted)))
    if "False" in tests:
        _misuse(block, name, operands)
        return
    right, wrong = block.fork(), block.fork()
    narrowed = [
        value.with_kind(value.kind & kind) for value, kind in zip(operands, wanted, strict=True)
    ]
    _apply_safely(right, name, narrowed, unicode)
    _misuse(wrong, name, operands)
    block.join([right, wrong])
    block.emit(f"if {' and '.join(tests)}:", right)
    block.emit("else:", wrong)


def _misuse(block: Block, name: str, operands: list[Operand]) -> None:
    block.emit(f"misuse({name!r}, {listed(operands)})")
    if (fallback := BUILTINS[name].fallback) is not None:
        block.push(constant(fallback))


def _wanted(name: str, operands: list[Operand]) -> tuple[Types, ...]:
    """Return the types that a built-in needs. For =, a known operand decides the other's type."""
    if name == "=":
        for operand in operands:
            for kind, possible in (INTEGER, INTEGER), (STRING, FIELD):
                if operand.kind <= possible:
                    return kind, kind
    return BUILTINS[name].takes


def _apply_safely(block: Block, name: str, operands: list[Operand], unicode: bool) -> None:
    constants = [operand.constant for operand in operands]
    if name in _FOLDED and None not in constants:
        block.push(constant(_FOLDED[name](*constants)))
        return
    if name == "chr.to.int$" and isinstance(text := constants[0], str) and _is_one_ascii(text):
        block.push(constant(ord(text)))
        return
    if name == "text.length$" and isinstance(text := constants[0], str) and _is_plain(text):
        block.push(constant(len(text)))
        return
    if name != "*":
        operands = [block.checked(operand) for operand in operands]
    codes = [operand.code for operand in operands]
    gives = BUILTINS[name].gives
    if name == "empty$":
        block.push(_emptiness(block, operands[0]))
    elif name == "missing$":
        is_present = Condition(f"type({codes[0]}) is str", strings_if_true=_if_stable(operands[0]))
        block.push(condition(is_present.negated(), *operands))
    elif name == "substring$":
        block.push(_substring(block, *operands, unicode=unicode))
    elif name == "*":
        block.push(_concatenation(block, *operands))
    elif name == "add.period$":
        block.push(derived(f"add_period({codes[0]})", STRING, *operands)._replace(unchecked=1))
    elif name in ("+", "-"):
        block.push(_arithmetic(block, name, *operands))
    elif name in _COMPARISONS:
        block.push(condition(_comparison(name, *operands), *operands))
    elif name in _EXPRESSIONS:
        block.push(derived(_EXPRESSIONS[name].format(*codes), gives[0], *operands))
    elif gives:
        block.push(block.compute(_ACTIONS[name].format(*codes), gives[0]))
    else:
        block.emit(_ACTIONS[name].format(*codes))


def _is_one_ascii(text: str) -> bool:
    return len(text) == 1 and text.isascii()


def _is_plain(text: str) -> bool:
    return text.isascii() and "{" not in text and "}" not in text


def _comparison(sign: str, left: Operand, right: Operand) -> Condition:
    """Compare two values. A sum of truth values and a constant give "and", "or" or "not"."""
    if left.constant is not None and right.terms:
        left, right, sign = right, left, {"<": ">", ">": "<"}.get(sign, sign)
    if left.terms and isinstance(right.constant, int):
        counts = range(len(left.terms) + 1)
        holds = [_FOLDED[sign](count, right.constant) for count in counts]
        if holds[0] != holds[1] and len(set(holds[1:])) == 1:
            return any_of(left.terms).negated() if holds[0] else any_of(left.terms)
        if holds[-1] != holds[0] and len(set(holds[:-1])) == 1:
            return all_of(left.terms).negated() if holds[0] else all_of(left.terms)
    return Condition(f"{left.code} {_COMPARISONS[sign]} {right.code}")


def _if_stable(operand: Operand) -> frozenset[str]:
    """Return the code of `operand` as a value whose type a test can establish.

    A variable is left out, since an assignment may change it between the test and its use.
    """
    return frozenset() if operand.reads else frozenset({operand.code})


def _emptiness(block: Block, text: Operand) -> Operand:
    if text.is_trimmed:
        has_text = text.code
    else:
        text = block.simple(text)
        # The comparison decides nearly every string, and is faster than strip().
        has_text = f"({text.code} > '!' or {text.code}.strip({WHITE!r}))"
    return condition(Condition(has_text, strings_if_true=_if_stable(text)).negated(), text)


def _concatenation(block: Block, left: Operand, right: Operand) -> Operand:
    if _long_strings(left) + _long_strings(right) > _MAX_UNCHECKED:
        left, right = block.checked(left), block.checked(right)
    result = derived(f"({left.code} + {right.code})", STRING, left, right)
    return result._replace(unchecked=_long_strings(left) + _long_strings(right) or 1)


def _long_strings(operand: Operand) -> int:
    return operand.unchecked or not operand.fits(SHORT_STRING)


def _arithmetic(block: Block, sign: str, left: Operand, right: Operand) -> Operand:
    code = f"{left.code} {sign} {right.code}"
    if sign == "+" and left.terms and right.terms:
        terms = left.terms + right.terms
        return derived(f"({code})", INTEGER, left, right)._replace(
            shortcut=any_of(terms), terms=terms
        )
    result = block.compute(code, INTEGER)
    name = result.code
    if sign == "+" and (left.constant is not None or left.terms):
        right = left
    # Python compares fastest below 2**30, so the test is against that and not against 2**31.
    if isinstance(right.constant, int) or right.terms:
        rises = (not isinstance(right.constant, int) or right.constant > 0) == (sign == "+")
        is_large = f"{name} > 0x3FFFFFFF" if rises else f"{name} < -0x3FFFFFFF"
    else:
        is_large = f"abs({name}) > 0x3FFFFFFF"
    block.emit(f"if {is_large}: {name} = wrapped({name})")
    return result


def _substring(
    block: Block, text: Operand, start: Operand, count: Operand, *, unicode: bool
) -> Operand:
    """Use a slice where possible, because styles call substring$ for each character."""
    text, start, count = map(block.simple, (text, start, count))
    first, length = start.constant, count.constant
    tests = [f"{text.code}.isascii()"] if unicode else []
    is_indexed = not isinstance(first, int) and length == 1
    if is_indexed:  # An index is much faster than a slice.
        tests.append(f"{start.code} > 0")
        bounds = f"{start.code} - 1"
    elif not isinstance(first, int) and isinstance(length, int) and length > 0:
        tests.append(f"{start.code} > 0")
        bounds = f"{start.code} - 1:{start.code} + {length - 1}"
    elif first == 1 and not isinstance(length, int):
        tests.append(f"{count.code} > 0")
        bounds = f":{count.code}"
    elif not (isinstance(first, int) and isinstance(length, int)):
        tests.append(f"{start.code} > 0 < {count.code}")
        bounds = f"{start.code} - 1:{start.code} - 1 + {count.code}"
    elif first == 0 or length <= 0:
        return constant("")
    elif first > 0:
        bounds = f"{first - 1 or ''}:{first - 1 + length}"
    else:
        bounds = f"{first + 1 - length}:{first + 1 or ''}"
    code = f"{text.code}[{bounds}]"
    if is_indexed:
        code = f"({code} if {start.code} <= len({text.code}) else '')"
    if tests:
        general = f"substring({text.code}, {start.code}, {count.code})"
        code = f"({code} if {' and '.join(tests)} else {general})"
    longest = length if isinstance(length, int) else None
    result = derived(code, STRING, text, start, count)._replace(longest=longest)
    return result if result.fits(SHORT_STRING) else result._replace(unchecked=1)


def place_of(variable: Definition) -> str:
    return f"entry[{variable.slot}]" if variable.role in ENTRY_ROLES else variable.python_name


def read(block: Block, variable: Definition) -> None:
    place = place_of(variable)
    if variable.role in ENTRY_ROLES and not block.scope.in_entry:
        block.emit(f"no_entry({variable.name!r})")
    elif place in block.constants:
        block.push(block.constants[place])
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
    is_small = value.kind == INTEGER or value.fits(SHORT_STRING)
    if value.constant is not None and is_small and variable.role not in ENTRY_ROLES:
        block.constants[place] = value
    is_copy = value.constant is not None or value.code in value.reads
    if variable.role is Role.GLOBAL_STRING and not (is_copy or value.fits(SHORT_STRING)):
        threshold = "long" if value.unchecked else GLOBAL_MAX
        block.emit(f"if len({place}) > {threshold}: {place} = fit_global({place})")
