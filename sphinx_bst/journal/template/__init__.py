"""Reading a journal's LaTeX template, to learn how the journal prints citations and entries.

`reading` has the entry points and the cache, and `model` the `Template` that they return.

`reader` runs the template in `tolerant`, a mode of our TeX that skips what it does not know. LaTeX
and the general packages are replaced by `commands` and by the macros in ``stand_ins``, which
`library` puts together. The journal's own files are found by `files`. `body` reads the text after
the preamble. Then `trials` lets the template cite a few invented works, and `inference` turns what
it printed into a citation style. `macros` keeps the definitions for the bibliography, and `notes`
reports what was taken.
"""

from sphinx_bst.journal.template.model import LabelForm, Template
from sphinx_bst.journal.template.reading import read_preamble, read_template

__all__ = ["LabelForm", "Template", "read_preamble", "read_template"]
