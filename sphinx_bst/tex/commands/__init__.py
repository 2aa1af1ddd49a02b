"""The commands that are written in Python. All others are macros in ``packages``.

Each module has the commands for one subject, in a table called ``COMMANDS``. `PRIMITIVES` joins
these tables, except that of `amsrefs`, which is loaded only for a bibliography that needs it.
"""

from sphinx_bst.tex.commands import (
    blocks,
    characters,
    conditionals,
    definitions,
    entries,
    expansion,
    fonts,
    formulas,
    links,
    lists,
    registers,
    spacing,
)

_MODULES = (
    blocks,
    characters,
    conditionals,
    definitions,
    entries,
    expansion,
    fonts,
    formulas,
    links,
    lists,
    registers,
    spacing,
)
PRIMITIVES = {name: meaning for module in _MODULES for name, meaning in module.COMMANDS.items()}
