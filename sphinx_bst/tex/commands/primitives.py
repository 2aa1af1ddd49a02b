"""The table of the commands that every run has."""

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
    xparse,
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
    xparse,
)
PRIMITIVES = {name: meaning for module in _MODULES for name, meaning in module.COMMANDS.items()}
