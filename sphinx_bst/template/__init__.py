"""Reading a journal's LaTeX template.

`model` defines the `Template`, which is all that the rest of the project sees.
"""

from sphinx_bst.template.model import Template

__all__ = ["Template"]
