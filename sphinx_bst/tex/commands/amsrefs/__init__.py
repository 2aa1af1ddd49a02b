r"""amsrefs, whose ``\bib{key}{type}{fields}`` contains the data of an entry and not its text.

`fields` parses that data, and `layout` arranges it as the package prints it. `bib` has the
commands, which begin each entry and give it a label.
"""

from sphinx_bst.tex.commands.amsrefs.bib import COMMANDS

__all__ = ["COMMANDS"]
