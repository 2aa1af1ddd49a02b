"""Finding files as TeX's programs do, whether or not TeX is installed.

``sphinx-bst bibtex`` imports this on every LaTeX run, so slow imports are inside the functions.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.confinement import is_file

#: Two origins of a file. A file on a search path has that path's variable as its origin.
PROJECT = "project"
TEX = "TeX"

_KPSEWHICH_SECONDS = 30
#: TeX Live keeps Japanese styles in directories that only upBibTeX searches.
_PROGRAM_FLAGS = ((), ("-progname=upbibtex",))
_ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
_ANY_DEPTH = re.compile(r"(?<=[^/])//+")


class LocatedFile(NamedTuple):
    """A file, and where the search found it: `PROJECT`, `TEX`, or a variable such as BSTINPUTS."""

    path: Path
    origin: str


def find_file(filename: str, variable: str, directories: Sequence[Path]) -> Path | None:
    """Find a file in `directories`, on the search path in `variable`, or with kpsewhich."""
    located = locate(filename, variable, directories)
    return located.path if located else None


def locate(filename: str, variable: str, directories: Sequence[Path]) -> LocatedFile | None:
    """Like `find_file`, but also return the origin of the file."""
    if _is_anchored(filename):
        candidates = [*(directory / filename for directory in directories), Path(filename)]
        return next((LocatedFile(path, PROJECT) for path in candidates if is_file(path)), None)
    for directory, origin in _places(variable, directories):
        path = directory / filename if directory else _tex_file(filename, variable)
        if path and is_file(path):
            return LocatedFile(path, origin)
    return None


def list_files(suffix: str, variable: str, directories: Sequence[Path]) -> Iterator[LocatedFile]:
    """Yield every file that ends in `suffix` and that `locate` could find, in search order."""
    for place, origin in _places(variable, directories):
        for directory in [place] if place else _tex_directories(suffix, variable):
            yield from (LocatedFile(path, origin) for path in files_in(directory, suffix))


def files_in(directory: Path, suffix: str) -> list[Path]:
    """Return the files in `directory` that end in `suffix`, or none if it cannot be read."""
    try:
        return sorted(
            path for path in directory.iterdir() if path.suffix == suffix and is_file(path)
        )
    except (OSError, ValueError):
        return []


def describe(variable: str, directories: Sequence[Path]) -> list[str]:
    """Return the places where a search looks, for an error message."""
    places = list(dict.fromkeys(str(directory.absolute()) for directory in directories))
    if value := os.environ.get(variable):
        places.append(f"{variable} ({value})")
    if has_tex():
        places.append("the TeX installation")
    return places


def has_tex() -> bool:
    """Return whether there is a TeX installation to search."""
    from shutil import which

    return which("kpsewhich") is not None


def installed_directories() -> list[Path]:
    """Return the trees of the TeX installation, and the directories on the search paths."""
    trees = _kpsewhich(["-expand-braces=$TEXMF"], "BSTINPUTS").split(os.pathsep)
    elements = [*trees, *_search_path("BSTINPUTS"), *_search_path("TEXINPUTS")]
    # What comes before "//" covers all below it.
    directories = (path for element in elements for path in _expand(_ANY_DEPTH.split(element)[0]))
    return [directory for directory in directories if directory.is_absolute()]


def clear_cache() -> None:
    """Make the next search run kpsewhich again."""
    _cached_kpsewhich.cache_clear()


def _is_anchored(filename: str) -> bool:
    """Return whether the name is absolute or starts with a dot, so that no search path applies."""
    return Path(filename).is_absolute() or filename.replace(os.sep, "/").startswith(("./", "../"))


def _places(variable: str, directories: Sequence[Path]) -> Iterator[tuple[Path | None, str]]:
    """Yield each directory to search, with its origin. None stands for the TeX installation."""
    for directory in directories:
        yield directory, PROJECT
    for element in _search_path(variable):
        if element:
            yield from ((directory, variable) for directory in _expand(element))
        else:
            yield None, TEX


def _search_path(variable: str) -> list[str]:
    """Return the elements of the variable. An empty one, by default the last, stands for TeX."""
    return list(dict.fromkeys([*os.environ.get(variable, "").split(os.pathsep), ""]))


def _expand(element: str) -> Iterator[Path]:
    """Yield the directories of one element. Expand ``{a,b}``, ``$NAME``, ``~`` and ``//``."""
    if braces := _ALTERNATIVES.search(element):
        head, tail = element[: braces.start()], element[braces.end() :]
        if head.endswith("$"):
            yield from _expand(head[:-1] + os.environ.get(braces[1], "") + tail)
        else:
            for alternative in braces[1].split(","):
                yield from _expand(head + alternative + tail)
        return
    # "!!" tells kpathsea to trust its index of the directory; we read the disk in any case.
    text = os.path.expanduser(os.path.expandvars(element.removeprefix("!!")))  # noqa: PTH111
    root, *below = _ANY_DEPTH.split(text)
    yield from _descend(Path(root), below)


def _descend(root: Path, below: Sequence[str]) -> Iterator[Path]:
    """Yield the directories that match ``root//below[0]//below[1]``, where ``//`` is any depth."""
    if not below:
        yield root
        return
    seen = set()
    for directory, children, _ in os.walk(root, followlinks=True):
        real = os.path.realpath(directory)
        if real in seen:  # symbolic links form a cycle
            children.clear()
            continue
        seen.add(real)
        children[:] = sorted(child for child in children if not child.startswith("."))
        yield from _descend(Path(directory, below[0]), below[1:])


def installed_files(
    names: Sequence[str], variable: str, flags: Sequence[str] = ()
) -> dict[str, Path]:
    """Return those of `names` that the TeX installation has. `variable` is their search path."""
    # Some versions of MiKTeX print their log among the answers.
    paths = map(Path, _kpsewhich([*flags, "--", *names], variable).splitlines())
    return {path.name: path for path in paths if is_file(path)}


def _tex_file(filename: str, variable: str) -> Path | None:
    answers = (installed_files([filename], variable, flags) for flags in _PROGRAM_FLAGS)
    return next((path for answer in answers for path in answer.values()), None)


def _tex_directories(suffix: str, variable: str) -> Iterator[Path]:
    paths = [_kpsewhich([*flags, f"-show-path={suffix}"], variable) for flags in _PROGRAM_FLAGS]
    for element in dict.fromkeys(filter(None, os.pathsep.join(paths).split(os.pathsep))):
        yield from _expand(element)


def _kpsewhich(arguments: Sequence[str], variable: str) -> str:
    """Return the output of kpsewhich, or "" if it is missing or fails. It installs nothing."""
    environment = {**os.environ, variable: os.pathsep.join(_search_path(variable))}
    context = tuple(environment.items()), os.path.realpath(os.curdir)
    # MiKTeX would install a missing file, or open a dialog. TeX Live refuses this flag.
    if "MiKTeX" in _cached_kpsewhich(("--version",), *context):
        arguments = ["--miktex-disable-installer", *arguments]
    return _cached_kpsewhich(tuple(arguments), *context)


@lru_cache(maxsize=64)
def _cached_kpsewhich(
    arguments: Sequence[str], environment: Sequence[tuple[str, str]], directory: str
) -> str:
    """Run kpsewhich. Without the cache, this would be half the time of a cell in a notebook."""
    import subprocess

    try:
        done = subprocess.run(
            ["kpsewhich", *arguments],
            env=dict(environment),
            cwd=directory,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_KPSEWHICH_SECONDS,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):  # ValueError: a NUL in the name
        return ""
    return os.fsdecode(done.stdout).strip()
