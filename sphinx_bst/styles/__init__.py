"""Finding a style: in the project, on ``BSTINPUTS``, in a TeX installation, or built in."""

from sphinx_bst.styles.lookup import (
    StyleFile,
    available_styles,
    builtin_styles,
    find_style,
    matching_styles,
)

__all__ = ["StyleFile", "available_styles", "builtin_styles", "find_style", "matching_styles"]
