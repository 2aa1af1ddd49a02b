"""Finding files as TeX's programs do, whether or not TeX is installed.

``sphinx-bst bibtex`` comes here on every LaTeX run, so slow imports wait until they are needed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

#: The origins of a file. The third is the search path's variable, such as ``BSTINPUTS``.
PROJECT = "project"
TEX = "TeX"

_KPSEWHICH_SECONDS = 30
_ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
_ANY_DEPTH = re.compile(r"(?<=[^/])//+")


class Found(NamedTuple):
    path: Path
    origin: str


def find_file(filename: str, variable: str, folders: Sequence[Path]) -> Path | None:
    """`filename` in `folders`, on the search path in `variable`, or where kpsewhich finds it."""
    found = locate(filename, variable, folders)
    return found.path if found else None


def locate(filename: str, variable: str, folders: Sequence[Path]) -> Found | None:
    """As `find_file`, but also says which of the three had the file."""
    if _is_anchored(filename):
        candidates = [*(folder / filename for folder in folders), Path(filename)]
        return next((Found(path, PROJECT) for path in candidates if _is_file(path)), None)
    for folder, origin in _places(variable, folders):
        path = folder / filename if folder else _tex_file(filename, variable)
        if path and _is_file(path):
            return Found(path, origin)
    return None


def list_files(suffix: str, variable: str, folders: Sequence[Path]) -> Iterator[Found]:
    """Every file within reach that ends in `suffix`, in the order of the search."""
    for place, origin in _places(variable, folders):
        for folder in [place] if place else _tex_folders(suffix, variable):
            yield from (Found(path, origin) for path in files_in(folder, suffix))


def files_in(folder: Path, suffix: str) -> list[Path]:
    """The folder's files that end in `suffix`; none if it cannot be read."""
    try:
        return sorted(path for path in folder.iterdir() if path.suffix == suffix and _is_file(path))
    except (OSError, ValueError):
        return []


def describe(variable: str, folders: Sequence[Path]) -> list[str]:
    """Where a search looks, in words."""
    from shutil import which

    places = [str(folder.absolute()) for folder in folders]
    if value := os.environ.get(variable):
        places.append(f"{variable} ({value})")
    if which("kpsewhich"):
        places.append("the TeX installation")
    return places


def forget_answers() -> None:
    """Have the next search ask the TeX installation anew."""
    _answer.cache_clear()


def _is_anchored(filename: str) -> bool:
    """Whether the name says where it starts from, so that no search path applies."""
    return Path(filename).is_absolute() or filename.replace(os.sep, "/").startswith(("./", "../"))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long, or a folder that is closed to us
        return False


def _places(variable: str, folders: Sequence[Path]) -> Iterator[tuple[Path | None, str]]:
    """Each folder to search, with its origin. None stands for the TeX installation."""
    for folder in folders:
        yield folder, PROJECT
    for element in _search_path(variable):
        if element:
            yield from ((folder, variable) for folder in _expand(element))
        else:
            yield None, TEX


def _search_path(variable: str) -> list[str]:
    """The variable's elements. TeX's own folders go where one is empty, or else at the end."""
    return list(dict.fromkeys([*os.environ.get(variable, "").split(os.pathsep), ""]))


def _expand(element: str) -> Iterator[Path]:
    """The folders that one element names, with ``{a,b}``, ``$NAME``, ``~`` and ``//``."""
    if braces := _ALTERNATIVES.search(element):
        head, tail = element[: braces.start()], element[braces.end() :]
        if head.endswith("$"):
            yield from _expand(head[:-1] + os.environ.get(braces[1], "") + tail)
        else:
            for alternative in braces[1].split(","):
                yield from _expand(head + alternative + tail)
        return
    # "!!" tells kpathsea to trust its index of the folder; we read the disk in any case.
    text = os.path.expanduser(os.path.expandvars(element.removeprefix("!!")))  # noqa: PTH111
    root, *below = _ANY_DEPTH.split(text)
    yield from _descend(Path(root), below)


def _descend(root: Path, below: Sequence[str]) -> Iterator[Path]:
    """The folders that match ``root//below[0]//below[1]``, where ``//`` is any depth."""
    if not below:
        yield root
        return
    seen = set()
    for folder, children, _ in os.walk(root, followlinks=True):
        real = os.path.realpath(folder)
        if real in seen:  # a link that leads in a circle
            children.clear()
            continue
        seen.add(real)
        children[:] = sorted(child for child in children if not child.startswith("."))
        yield from _descend(Path(folder, below[0]), below[1:])


def _tex_file(filename: str, variable: str) -> Path | None:
    answer = _kpsewhich(["--", filename], variable)
    return Path(answer) if answer else None


def _tex_folders(suffix: str, variable: str) -> Iterator[Path]:
    for element in _kpsewhich([f"-show-path={suffix}"], variable).split(os.pathsep):
        if element:
            yield from _expand(element)


def _kpsewhich(arguments: Sequence[str], variable: str) -> str:
    """What kpsewhich prints; nothing if it is missing or fails."""
    environment = {**os.environ, variable: os.pathsep.join(_search_path(variable))}
    return _answer(tuple(arguments), tuple(environment.items()), os.path.realpath(os.curdir))


@lru_cache(maxsize=64)
def _answer(arguments: Sequence[str], environment: Sequence[tuple[str, str]], folder: str) -> str:
    """Remembered, because asking would be half the time of each cell in a notebook."""
    import subprocess

    try:
        done = subprocess.run(
            ["kpsewhich", *arguments],
            env=dict(environment),
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_KPSEWHICH_SECONDS,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):  # ValueError: a NUL in the name
        return ""
    return os.fsdecode(done.stdout).strip()
