"""Recognising the styles of well-known journals, for users who have no LaTeX template.

A journal's class decides its citations, its labels and some macros, and the ``.bst`` does not show
them. ``families.toml`` holds these facts for each family of styles, with the marks by which the
family is recognised. `table` reads that file, and `recognition` matches a ``.bst`` or
a ``.bbl`` against it.
"""

from sphinx_bst.journal.families.recognition import families_of_bbl, families_of_style
from sphinx_bst.journal.families.table import Family, families

__all__ = ["Family", "families", "families_of_bbl", "families_of_style"]
