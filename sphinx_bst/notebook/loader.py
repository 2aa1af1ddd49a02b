"""``%load_ext sphinx_bst``: importing the package ``ipython_ext``, even where its name is taken.

A notebook's directory comes first on ``sys.path``, and a user may have an ``ipython_ext.py`` there.
Our package is then imported from its location under another name. That is why it uses only
relative imports for its own modules.
"""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_NAME = "ipython_ext"
_ALIAS = "_sphinx_bst_ipython_ext"
_INIT_FILE = Path(__file__).parents[2] / _NAME / "__init__.py"


def load_ipython_extension(shell: object) -> None:
    """Register ``%bst`` and ``%%bst``. IPython calls this on ``%load_ext``."""
    _package().load_ipython_extension(shell)


def _package() -> ModuleType:
    if _ALIAS in sys.modules:
        return sys.modules[_ALIAS]
    visible = find_spec(_NAME)
    is_ours = visible and visible.origin and Path(visible.origin).resolve() == _INIT_FILE.resolve()
    spec = spec_from_file_location(_ALIAS, _INIT_FILE)
    if is_ours or not (spec and spec.loader and _INIT_FILE.is_file()):
        return import_module(_NAME)
    package = sys.modules[_ALIAS] = module_from_spec(spec)
    spec.loader.exec_module(package)
    return package
