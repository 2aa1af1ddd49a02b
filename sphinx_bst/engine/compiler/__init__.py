"""The compiler from a style's syntax tree to Python source.

1. `analysis` measures each function, to decide what is inlined and what is passed as arguments.
2. `lowering` runs each function on a stack of expressions (`block`), and so turns it into
   statements. It keeps one version of the function for each combination of argument types.
   `operations` has the code for each built-in function and variable.
3. `block.emit` indents the statements, and maps each line to a line of the style.

The source runs in the namespace that `runtime.library` provides. To read it for a style::

    print(load_style(source).python())
"""

from __future__ import annotations

from collections.abc import Iterable

from sphinx_bst.engine.compiler.analysis import Analysis
from sphinx_bst.engine.compiler.block import PythonSource, emit
from sphinx_bst.engine.compiler.lowering import CodeTooLargeError, Linker
from sphinx_bst.engine.language.syntax import Program

#: Python's compiler needs several kilobytes for each line. Real styles have up to 10,000.
_MAX_LINES = 40_000


def translate(
    program: Program, extra_types: Iterable[str], *, unicode: bool
) -> tuple[PythonSource, list[str]]:
    """Return Python for the style's commands, and the entry types that it can format.

    Any function can be an entry type. Only the likely ones and the `extra_types` are compiled.
    """
    if len(program.functions) > _MAX_LINES:
        raise CodeTooLargeError
    analysis = Analysis(program)
    linker = Linker(analysis, unicode=unicode)
    for command in program.commands:
        if command.function:
            linker.export(command.function, in_entry=command.verb != "execute")
        if command.default_type:
            linker.export(command.default_type, in_entry=True)
    types = [*analysis.likely_types(), *extra_types]
    for name in types:
        linker.export(program.definitions[name], in_entry=True)
    source = emit(linker.finish(program))
    if len(source.line_map) > _MAX_LINES:
        raise CodeTooLargeError
    return source, types
