"""Keeping all reading inside one directory, for a server that formats what a stranger has named.

A file can be named indirectly: by a paper, a class, a search path or a symbolic link. So the names
are not checked where they come in. Whatever opens a user's file, looks for one, or answers for one
from a cache asks `may_read` or `is_file` first. Outside `confined`, they allow everything.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

#: Of the files in a TeX installation, these make up styles and classes. Databases may be private.
_INSTALLED_SUFFIXES = {".bst", ".cls", ".sty", ".clo", ".cfg", ".def", ".rtx", ".ldf", ".tex"}


class Confinement:
    """The files that may be read: those under `root`, and installed styles and classes."""

    # This is no dataclass, because importing that module would slow down ``sphinx-bst bibtex``.
    def __init__(
        self, root: Path, installed: Sequence[Path] = (), *, allows_hidden: bool = False
    ) -> None:
        #: An absolute path without symbolic links.
        self.root = root
        #: The directories of the TeX installation and of the search paths.
        self.installed = installed
        #: Whether files and directories whose names start with a dot may be read.
        self.allows_hidden = allows_hidden
        #: The paths under the root that were asked for, each with its state at the first time. A
        #: result is valid until one of them changes.
        self.consulted: dict[Path, object] = {}

    def allows(self, path: str | os.PathLike[str]) -> bool:
        try:
            named, target = Path(path).absolute(), Path(os.path.realpath(path))
            if not target.is_relative_to(self.root):
                return self._is_installed(named)
            parts = target.relative_to(self.root).parts
            if not self.allows_hidden and any(part.startswith(".") for part in parts):
                return self._is_installed(named)
            self.consulted.setdefault(target, _state(target))
            # Opening a pipe would wait for ever.
            return target.is_file() or target.is_dir() or not target.exists()
        except (OSError, ValueError):  # a name that is too long, or contains a NUL
            return False

    def _is_installed(self, path: Path) -> bool:
        """Installations contain links of their own, so the name decides, and not the target."""
        return (
            path.suffix in _INSTALLED_SUFFIXES
            and ".." not in path.parts
            # A search path may also cover the root, where anybody can have put a link.
            and any(
                path.is_relative_to(directory) and not self.root.is_relative_to(directory)
                for directory in self.installed
            )
            and not (path.is_relative_to(self.root) and self._leaves_root(path))
        )

    def _leaves_root(self, path: Path) -> bool:
        return not Path(os.path.realpath(path)).is_relative_to(self.root)


def _state(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


_current: ContextVar[Confinement | None] = ContextVar("confinement", default=None)


@contextmanager
def confined(confinement: Confinement) -> Iterator[None]:
    """Let this thread read only what `confinement` allows."""
    token = _current.set(confinement)
    try:
        yield
    finally:
        _current.reset(token)


def may_read(path: str | os.PathLike[str]) -> bool:
    """Return whether the file may be opened, or its content be taken from a cache."""
    confinement = _current.get()
    return confinement is None or confinement.allows(path)


def is_file(path: str | os.PathLike[str]) -> bool:
    """Return whether there is a file at `path`. One that may not be read counts as missing."""
    return may_read(path) and os.path.isfile(path)  # noqa: PTH113  (Path.is_file can raise)
