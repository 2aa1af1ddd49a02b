"""Finding a style, and assembling the built-in ones.

- `lookup` turns a name into a `StyleFile`, and reads it. It finds files with `search`, and near
  names with `suggestions`. `copying` writes a style into a project.
- `builtin` assembles a built-in style from the files in ``source/`` and the user's `options`. Its
  words are in `languages`.
- `declarations` reads what a built-in style, or a copy of one, tells sphinx-bst about itself.
"""

from sphinx_bst.styles.lookup import (
    StyleFile,
    available_styles,
    builtin_styles,
    find_style,
    matching_styles,
)

__all__ = ["StyleFile", "available_styles", "builtin_styles", "find_style", "matching_styles"]
