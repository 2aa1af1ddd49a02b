"""Paths that reach sphinx-bst without a shell: from a magic, a configuration or a notebook."""

import os
from argparse import Action
from pathlib import Path


def expand_home(path: str | os.PathLike[str]) -> str:
    """Return `path` with ``~`` or ``~user`` expanded. An unknown user is left as it is."""
    return os.path.expanduser(path)  # noqa: PTH111  (Path would raise, and would drop "./")


def takes_path(flag: Action) -> bool:
    """Return whether the value of a command-line flag is a path."""
    return str(flag.metavar).startswith("FILE")


def is_style_path(style: str) -> bool:
    """Return whether a style is given as a file, and not as a name to look up."""
    return style.endswith(".bst") or Path(style).name != style
