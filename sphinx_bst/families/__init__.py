"""Recognising the styles of well-known journals, for users who have no LaTeX template.

A journal's class decides its citations, its labels and some macros, and the ``.bst`` does not show
them. ``families.toml`` holds these facts for each family of styles, with the marks by which the
family is recognised. `table` reads that file, and `recognition` finds the family of a ``.bst`` or
a ``.bbl``.
"""

from sphinx_bst.families.recognition import recognise_bbl, recognise_style
from sphinx_bst.families.table import Family, families

__all__ = ["Family", "families", "recognise_bbl", "recognise_style"]
