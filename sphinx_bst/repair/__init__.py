"""Taking databases as people really have them.

Repair has two steps, and neither touches the user's files. The syntax of whole files is mended,
line for line (`scanning`, `broken_entry`, `mending`). Then the entries that are cited are read,
and the named `rules` are applied to them in the light of what the style does (`probing`).
"""

from sphinx_bst.repair.database import RepairedDatabase

__all__ = ["RepairedDatabase"]
