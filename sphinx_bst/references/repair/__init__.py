"""Taking databases as people really have them.

Repair has two steps. `read_mended` corrects the syntax of whole files, line for line, and hands
them to the engine's reader. `repair_cited` applies the named `rules` to the records that are
cited, in the light of what the style knows. Neither touches the user's files.
"""

from sphinx_bst.references.repair.database import MendedDatabase, read_mended, repair_cited

__all__ = ["MendedDatabase", "read_mended", "repair_cited"]
