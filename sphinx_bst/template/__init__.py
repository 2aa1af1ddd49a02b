"""Reading a journal's LaTeX template.

`model` defines the `Template`, which is all that the rest of the project sees.
"""

from sphinx_bst.template.model import Template
from sphinx_bst.template.reading import read_template

__all__ = ["Template", "read_template"]
