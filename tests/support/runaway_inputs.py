"""Input that would take forever or fill the memory, and the limit that must stop it."""

from typing import NamedTuple

from tests.support.bibtex_jobs import ONE_ENTRY

HEAD = "ENTRY {title} {} {} STRINGS {s} INTEGERS {i}\n"
FOR_EVER = "{#1}"
#: A string with this character takes four bytes for each of its characters.
WIDE = "\N{WATER WAVE}"
DEEP = 200_000
_LONGER = ' duplicate$ "x" * '


class Runaway(NamedTuple):
    """A job, the limit that stops it under the defaults, and the file that is blamed."""

    limit: str
    file: str
    style: str
    database: str = ONE_ENTRY


def style(body, functions=""):
    return f"{HEAD}{functions}FUNCTION {{misc}} {{{body}}}\nREAD\nITERATE {{call.type$}}\n"


def _in_style(limit, body, functions=""):
    return Runaway(limit, "style.bst", style(body, functions))


def _in_database(limit, database):
    return Runaway(limit, "refs.bib", style("title write$ newline$"), database)


def _call_tree(leaf, depth=60):
    levels = (f"FUNCTION {{f{n + 1}}} {{f{n} f{n}}}\n" for n in range(depth))
    return f"f{depth}", f"FUNCTION {{f0}} {{{leaf}}}\n{''.join(levels)}"


def _doubled(times, seed="x"):
    return f'"{seed}"' + " duplicate$ *" * times


def _doubling_strings(times):
    return '@string{s0 = "xx"}\n' + "".join(
        f"@string{{s{n + 1} = s{n} # s{n}}}\n" for n in range(times)
    )


def _names(prefix, count):
    return [f"{prefix}{number}" for number in range(count)]


def _copies_in(variables, length):
    """Return code that stores a different string of 2**length wide characters in each variable."""
    stores = "".join(f"duplicate$ #2 global.max$ substring$ '{name} := " for name in variables)
    return f"{_doubled(length, WIDE)} {stores} pop$"


def _entries(count):
    return "".join(f"@misc{{{key},}}\n" for key in _names("k", count))


def _with_entry_strings(count, body):
    return style(body).replace(
        "{title} {} {}", f"{{title}} {{}} {{{' '.join(_names('e', count))}}}"
    )


#: These need more than 1 GB unless a limit stops them in time.
MEMORY_HOGS = {
    "long intermediate results": _in_style(
        "string", _doubled(22, WIDE) + f"{_LONGER} duplicate$ = pop$" * 300
    ),
    "long slices as intermediate results": _in_style(
        "string",
        _doubled(22, WIDE) + " duplicate$ #2 #99999999 substring$ duplicate$ = pop$" * 300,
    ),
    "one concatenation of many long strings": _in_style(
        "string", _doubled(22, WIDE) + " duplicate$ duplicate$ * *" + " duplicate$" * 30 + " *" * 30
    ),
    "long strings in many variables": _in_style(
        "string",
        _copies_in(_names("g", 8000), 15),
        f"STRINGS {{{' '.join(_names('g', 8000))}}}\n",
    ),
    "stack of medium strings": _in_style(
        "string", f"{_doubled(9, WIDE)} {FOR_EVER} {{duplicate$ add.period$ swap$}} while$"
    ),
    "line of one long string many times": _in_style(
        "output", _doubled(22, WIDE) + " duplicate$ write$" * 300 + " pop$ newline$"
    ),
    "name pattern that repeats a long name": _in_style(
        "steps", f"{_doubled(17)} #1 {_doubled(15, '{ll}')} format.name$"
    ),
    "name of millions of words": _in_style(
        "steps", f'{_doubled(22, "a{} ")} #1 "{{ll}}" format.name$'
    ),
    "string of millions of groups": _in_style(
        "steps", f"{_doubled(22, 'ab{}')} #99999999 text.prefix$"
    ),
    "many entry variables": Runaway(
        "size", "style.bst", _with_entry_strings(30_000, ""), _entries(10_000)
    ),
    "long strings in entry variables": Runaway(
        "size",
        "style.bst",
        _with_entry_strings(200, _copies_in(_names("e", 200), 6).replace(WIDE, WIDE + "x" * 3)),
        _entries(5000),
    ),
    "huge style": _in_style("size", "{}" * 5_000_000),
    "much used @string with a wide character": _in_database(
        "size",
        _doubling_strings(20)
        + "".join(f'@misc{{k{n}, title = s20 # "{WIDE}"}}\n' for n in range(999)),
    ),
}

RUNAWAYS = {
    "endless loop": _in_style("steps", f"{FOR_EVER} 'skip$ while$"),
    "endless loop on quoted blocks": _in_style("steps", f"'skip$ {FOR_EVER} swap$ while$"),
    "endless loop of errors": _in_style("steps", f"{FOR_EVER} {{pop$}} while$"),
    "endless loop of warnings": _in_style("steps", f'{FOR_EVER} {{"w" warning$}} while$'),
    "endless loop of lines": _in_style("steps", f'{FOR_EVER} {{"x" write$ newline$}} while$'),
    "endless loop that doubles a number": _in_style(
        "steps", f"#1 {FOR_EVER} {{duplicate$ +}} while$"
    ),
    "endless loop that doubles a variable": _in_style(
        "steps", f"\"x\" 's := {FOR_EVER} {{s s * 's :=}} while$"
    ),
    "endless loop on a long string": _in_style(
        "steps", f'{_doubled(20, "a{b} ")} {FOR_EVER} {{"x" * "t" change.case$}} while$'
    ),
    "endless loop that prepends": _in_style("steps", f'"" {FOR_EVER} {{"x" swap$ *}} while$'),
    "endless loop that compares long strings": _in_style(
        "steps", f"{_doubled(16)} 's := {_doubled(16)} {FOR_EVER} {{duplicate$ s = 'i :=}} while$"
    ),
    "endless loop with a long body": _in_style(
        "steps", FOR_EVER + " {" + "i #1 + 'i := " * 500 + "} while$"
    ),
    "endless loop that formats new names": _in_style(
        "steps",
        f'{FOR_EVER} {{i #1 + \'i := i int.to.str$ #1 "{{ll}}" format.name$ pop$}} while$',
    ),
    "doubling string": _in_style("string", f'"x" {FOR_EVER} {{duplicate$ *}} while$'),
    "doubling string without a loop": _in_style("string", _doubled(200)),
    "growing stack": _in_style("stack", f"{FOR_EVER} {{#1}} while$"),
    "growing stack of long strings": _in_style(
        "string", f'{_doubled(22)} {FOR_EVER} {{duplicate$ "x" *}} while$'
    ),
    "stack that grows by many long strings a turn": _in_style(
        "string", f"{_doubled(22)} {FOR_EVER} {{{_LONGER * 20}}} while$"
    ),
    "stack of long strings without a loop": _in_style("string", _doubled(22) + _LONGER * 100),
    "line of long strings without a loop": _in_style(
        "string", _doubled(22) + f"{_LONGER} write$" * 100
    ),
    "endless line of new long strings": _in_style(
        "string", f"{_doubled(22)} {FOR_EVER} {{{(_LONGER + ' write$ ') * 20}}} while$"
    ),
    "endless line": _in_style("string", f"{_doubled(12)} {FOR_EVER} {{duplicate$ write$}} while$"),
    "endless output": _in_style(
        "output", f"{_doubled(16)} {FOR_EVER} {{duplicate$ write$ newline$}} while$"
    ),
    "exponential call tree": _in_style("steps", *_call_tree("i #1 + 'i :=")),
    "exponential call tree that pushes": _in_style("stack", *_call_tree("#1")),
    "endless recursion": _in_style("nesting", "call.type$"),
    "nested blocks": _in_style("nesting", "{" * DEEP + "}" * DEEP),
    "nested braces": _in_database("nesting", f"@misc{{a, title = {'{' * DEEP}{'}' * DEEP}}}\n"),
    "doubling @string": _in_database("string", _doubling_strings(60) + ONE_ENTRY),
    "much used @string": _in_database(
        "size",
        _doubling_strings(22) + "".join(f"@misc{{k{n}, title = s22 # 1}}\n" for n in range(999)),
    ),
}
