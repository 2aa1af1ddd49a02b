"""Finding the files that a template loads. This is the only module here that opens a file.

A file comes from the template's directory or a directory below it, or from the TeX installation.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import read_text_file
from sphinx_bst.core.source import Source
from sphinx_bst.journal.template import SUFFIXES
from sphinx_bst.styles.search import clear_cache, installed_files
from sphinx_bst.tex.library import without_layout

_STAND_INS = Path(__file__).with_name("stand_ins")
_PLAIN_NAME = re.compile(r"\w[\w.+-]*", re.ASCII)
_PACKAGE_LIST = re.compile(r"\\(?:RequirePackage|usepackage)\s*(?:\[[^]]{0,999}\]\s*)?\{([^{}]*)\}")
#: Of the installation's packages, only those that contain one of these are worth running.
_ABOUT_CITATIONS = re.compile(
    r"^[^%\n]*?(?:\\(?:bibliographystyle|bibpunct|setcitestyle|@biblabel|@cite|citeauthoryear)\b"
    r"|\{(?:natbib|cite|apacite)\}|\\def\\(?:apj|bibinfo|bbland)\b)",
    re.MULTILINE,
)
_MOST_KPSEWHICH_CALLS = 20
_MOST_NAMES_IN_A_CALL = 200


@cache
def stand_in(name: str) -> Source:
    """Return one of our own files, which take the place of LaTeX and its packages."""
    return without_layout(Source("", (_STAND_INS / f"{name}.tex").read_text("utf-8")))


@cache
def general_packages() -> frozenset[str]:
    """Return the packages that are never read, because they do not change a bibliography."""
    text = (_STAND_INS / "general_packages.txt").read_text("utf-8")
    return frozenset(re.sub("#.*", "", text).split())


def installed(names: Sequence[str]) -> dict[str, Path]:
    """Ask the TeX installation for files by name. Without an installation, none is found."""
    clear_cache()  # the result of reading is cached, and must see a file that was installed since
    # A relative path is in the working directory, which is not a part of the installation.
    return {
        n: path for n, path in installed_files(names, "TEXINPUTS").items() if path.is_absolute()
    }


class TemplateFiles:
    """Opens the files of one template, and records each file that was read or looked for."""

    def __init__(self, root: Path | None, limits: Limits) -> None:
        """`root` is the template's directory, as the user named it. With None, no file is found."""
        self._root_as_named = root or Path()
        self._root = root and Path(os.path.abspath(root))  # noqa: PTH100 (it keeps links)
        self._limits = limits
        self.sources: dict[Path, Source] = {}
        #: The files below the root that were found, whether or not they were read.
        self.present: dict[Path, None] = {}
        #: The paths below the root at which a file was looked for in vain.
        self.missing: dict[Path, None] = {}
        #: The names of the classes that the installation was asked for in vain.
        self.missing_classes: list[str] = []
        self._installed: dict[str, Path | None] = {}
        self._calls = 0
        #: The directories of the classes and packages that were read from the installation.
        self._bundles: list[Path] = []

    def find(self, name: str, prefixes: Iterable[str] = ()) -> Path | None:
        r"""Return the path of the file `name`. `prefixes` are those of ``\input@path``."""
        if self._root is None:
            return None
        # Kits that keep their class in a subdirectory rely on a search path to find its packages.
        others = (path.parent for path in self.sources if path.is_relative_to(self._root))
        for directory in dict.fromkeys([self._root, *map(self._root.joinpath, prefixes), *others]):
            if path := self._inside_root(self._root, directory / name):
                return path
        return self._in_installation(self._root, name)

    def read(self, path: Path) -> Source | None:
        """Return the text of a file that `find` gave, or None if it is not worth running."""
        if path in self.sources:
            return self.sources[path]
        if path.resolve().suffix not in SUFFIXES:
            return None
        try:
            # Most classes are ASCII but for a name in a comment, so a guessed encoding is no news.
            source = read_text_file(path, self._limits).source
        except BstError:
            return None
        if self._root and path.is_relative_to(self._root):
            source = source._replace(name=str(self._root_as_named / path.relative_to(self._root)))
        elif path.suffix == ".cls" or _ABOUT_CITATIONS.search(source.text):
            self._bundles.append(path.parent)
        elif not any(map(path.is_relative_to, self._bundles)):
            return None
        self.sources[path] = source
        return source

    def _inside_root(self, root: Path, path: Path) -> Path | None:
        with suppress(OSError, ValueError, RuntimeError):  # a long name, a NUL, a circle of links
            path, target = Path(os.path.normpath(path)), path.resolve()
            if not (path.is_relative_to(root) and target.is_relative_to(root.resolve())):
                return None
            if path.is_file():
                self.present[path] = None
                return path
            self.missing[path] = None
        return None

    def _in_installation(self, root: Path, name: str) -> Path | None:
        if not _PLAIN_NAME.fullmatch(name) or PurePosixPath(name).suffix not in {*SUFFIXES, ".bst"}:
            return None
        if name not in self._installed and self._calls < _MOST_KPSEWHICH_CALLS:
            # Each call is slow, so ask at once for all the packages that may be needed later.
            names = [name, *self._packages_to_come()][:_MOST_NAMES_IN_A_CALL]
            paths = installed(names)
            self._installed.update({name: paths.get(name) for name in names})
            self._calls += 1
        path = self._installed.get(name)
        if path is None and name.endswith(".cls"):
            self.missing_classes.append(name)
        return None if path is None or path.is_relative_to(root) else path

    def _packages_to_come(self) -> list[str]:
        lists = (text for s in self.sources.values() for text in _PACKAGE_LIST.findall(s.text))
        packages = {name.strip() for text in lists for name in text.split(",")}
        names = (f"{name}.sty" for name in sorted(packages - general_packages()))
        return [n for n in names if n not in self._installed and _PLAIN_NAME.fullmatch(n)]
