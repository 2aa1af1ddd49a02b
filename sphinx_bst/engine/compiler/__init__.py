"""From a style's tree to Python source, in four passes.

1. `structure` finds the assignments, conditions and loops that the language spells with quotes.
2. `analysis` measures each function, to decide what is inlined and what is passed as arguments.
3. `lowering` runs each function on a stack of expressions (`operands`, `block`), and so turns
   it into statements (`operations`, `variables`). `linker` keeps a version of it for each way in
   which it is called.
4. `emitter` lays the statements out, and maps each line to the style's.

The source runs in the namespace that `runtime.machine` provides. To read it for a style::

    print(load_style(source).python())
"""

from __future__ import annotations

from collections.abc import Iterable

from sphinx_bst.engine.compiler.analysis import Analysis
from sphinx_bst.engine.compiler.emitter import PythonSource, emit
from sphinx_bst.engine.compiler.linker import Linker
from sphinx_bst.engine.compiler.structure import find_structure
from sphinx_bst.engine.language.syntax import Program, Role
from sphinx_bst.engine.style import Outline


class Translator:
    def __init__(self, program: Program, *, unicode: bool) -> None:
        find_structure(program)
        self._program = program
        self._analysis = Analysis(program)
        self._unicode = unicode

    def outline(self) -> Outline:
        program = self._program
        return Outline(
            fields=program.named(Role.FIELD),
            entry_integers=program.named(Role.ENTRY_INTEGER),
            entry_strings=program.named(Role.ENTRY_STRING),
            macros=program.macros,
            entry_types=program.entry_types,
            likely_types=self._analysis.likely_types(),
            commands=[
                (verb, function.name if function else "", line, default.name if default else "")
                for line, verb, function, default in program.commands
            ],
            decodes_utf8=self._analysis.decodes_utf8(),
            diagnostics=[tuple(diagnostic) for diagnostic in program.diagnostics],
        )

    def translate(self, types: Iterable[str], *, traced: bool) -> PythonSource:
        """Python for the style's commands, for the entry `types`, and for all that they call."""
        program = self._program
        linker = Linker(self._analysis, unicode=self._unicode, traced=traced)
        for command in program.commands:
            if command.function:
                linker.export(command.function, in_entry=command.verb != "execute")
            if command.default_type:
                linker.export(command.default_type, in_entry=True)
        for name in types:
            linker.export(program.symbols[name], in_entry=True)
        return emit(linker.finish(program))
