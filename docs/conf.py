import sys
from pathlib import Path

from sphinx_bst import __version__

LOCAL_EXTENSIONS = Path(__file__).parent / "_ext"
sys.path.insert(0, str(LOCAL_EXTENSIONS))

project = "sphinx-bst"
release = __version__
html_title = project
html_theme = "furo"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["examples.css"]
exclude_patterns = ["_build", "example", "**.ipynb_checkpoints"]

extensions = [
    "sphinx_bst",
    "sphinx.ext.autodoc",
    "myst_nb",
    *sorted(path.stem for path in LOCAL_EXTENSIONS.glob("[a-z]*.py")),
]

autodoc_member_order = "bysource"
autodoc_typehints = "none"
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_in_temp = False
