"""Finding and reading the files that a template or a paper names.

A paper may come from a stranger, so it cannot name just any file. Its files come from its own
directory or one below it, or from the TeX installation, and only files of TeX's types are read.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Container, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from sphinx_bst.core.confinement import is_file
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import read_text_file
from sphinx_bst.core.text import Source
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.template import Place
from sphinx_bst.styles.search import clear_cache, find_file, installed_files

#: Drawings that are written in TeX. They are read only if they cite something.
PICTURES = frozenset({".tikz", ".pgf", ".pdf_tex", ".eps_tex", ".pdf_t", ".pstex_t"})
#: Only files of these types are run. Of others, a template can only test whether they exist.
SUFFIXES = PICTURES | {".tex", ".ltx", ".bbl", ".cls", ".sty", ".clo", ".cfg", ".def", ".rtx"}
#: A paper may name files of these types above its directory, inside its project.
_SHARED_SUFFIXES = (".tex", ".bib")

_STAND_INS = Path(__file__).with_name("stand_ins")
_PLAIN_NAME = re.compile(r"\w[\w.+-]*", re.ASCII)
_PACKAGE_LIST = re.compile(r"\\(?:RequirePackage|usepackage)\s*(?:\[[^]]{0,999}\]\s*)?\{([^{}]*)\}")
#: Of the installation's packages, only those that contain one of these are worth running.
_ABOUT_CITATIONS = re.compile(
    r"^[^%\n]*?(?:\\(?:bibliographystyle|bibpunct|setcitestyle|@biblabel|@cite|citeauthoryear)\b"
    r"|\{(?:natbib|cite|apacite)\}|\\def\\(?:apj|bibinfo|bbland)\b)",
    re.MULTILINE,
)
_CITING = re.compile(r"\\[A-Za-z]*(?:[Cc]ite|bibliography|bibpunct)")
_MOST_KPSEWHICH_CALLS = 20
_MOST_NAMES_IN_A_CALL = 200


@cache
def stand_in(name: str) -> Source:
    """Return one of our own files, which take the place of LaTeX and its packages."""
    from sphinx_bst.tex.library import without_layout  # slow to import

    return without_layout(Source("", (_STAND_INS / f"{name}.tex").read_text("utf-8")))


@cache
def general_packages() -> frozenset[str]:
    """Return the packages that are never read, because they do not change a bibliography."""
    text = (_STAND_INS / "general_packages.txt").read_text("utf-8")
    return frozenset(re.sub("#.*", "", text).split())


def installed(names: Sequence[str]) -> dict[str, Path]:
    """Ask the TeX installation for files by name. Without an installation, none is found."""
    clear_cache()  # the result of reading is cached, and must see a file that was installed since
    others = [name for name in names if not name.endswith(".bib")]
    paths = installed_files(others, "TEXINPUTS") if others else {}
    databases = (find_file(name, "BIBINPUTS", []) for name in names if name.endswith(".bib"))
    paths |= {path.name: path.absolute() for path in databases if path}
    # A relative path is in the working directory, which is not a part of the installation.
    return {name: path for name, path in paths.items() if path.is_absolute() and is_file(path)}


def repository_of(directory: Path) -> Path | None:
    """Return the top directory of the git repository that `directory` is in."""
    real = Path(os.path.realpath(directory))
    return next((top for top in (real, *real.parents) if os.path.lexists(top / ".git")), None)


class TemplateFiles:
    """Opens the files of one template, and records each file that was read or looked for."""

    def __init__(
        self,
        root: Path | None,
        limits: Limits,
        projects: Sequence[Path] = (),
        encoding: str | None = None,
    ) -> None:
        """
        :param root: The template's directory, as the user named it. With None, no file is found.
        :param projects: Directories above `root`, whose ``.tex`` and ``.bib`` files may be read.
        :param encoding: That of the author's files.
        """
        self.directory = root or Path()
        self._root = root and Path(os.path.abspath(root))  # noqa: PTH100 (it keeps links)
        self._projects = [Path(os.path.realpath(project)) for project in projects]
        self._limits = limits
        self._encoding = encoding
        self.sources: dict[Path, Source] = {}
        #: The files outside the installation that were found, whether or not they were read.
        self.present: dict[Path, None] = {}
        #: The paths at which a file was looked for in vain.
        self.missing: dict[Path, None] = {}
        self._installed: dict[str, Path | None] = {}
        self._calls = 0
        #: The directories of the classes and packages that were read from the installation.
        self._bundles: list[Path] = []

    def find(self, name: str, prefixes: Iterable[str] = ()) -> Path | None:
        r"""Return the path of the file `name`. `prefixes` are tried before the root."""
        if (root := self._root) is None:
            return None
        # Kits that keep their class in a subdirectory rely on a search path to find its packages.
        others = (p.parent for p in self.sources if p.suffix != ".tex" and p.is_relative_to(root))
        for directory in dict.fromkeys([*map(root.joinpath, prefixes), root, *others]):
            if path := self._permitted(directory, name):
                if existing := _in_any_case(path, self._permitted):
                    self.present[existing] = None
                    return existing
                self.missing[path] = None
        return self._in_installation(root, name)

    def read(self, path: Path, suffixes: Container[str] = SUFFIXES) -> Source | None:
        """Return the text of a file that `find` gave, or None if it is not worth running."""
        if path in self.sources:
            return self.sources[path]
        if path.resolve().suffix not in suffixes:
            return None
        try:
            encoding = self._encoding if path.suffix in (".tex", ".ltx", ".bbl") else None
            source = read_tex(path, self._limits, encoding)
        except BstError:
            return None
        if path in self.present:
            if path.suffix in PICTURES and "cite" not in source.text:
                return None
            source = source._replace(name=self.name_of(path))
        elif path.suffix == ".cls" or _ABOUT_CITATIONS.search(source.text):
            self._bundles.append(path.parent)
        elif not any(map(path.is_relative_to, self._bundles)):
            return None
        self.sources[path] = source if path in self.present else source._replace(name=path.name)
        return self.sources[path]

    def concerns_citations(self, path: Path) -> bool:
        """Return whether a file that may not be run has a command for citing. No text is kept."""
        try:
            return bool(_CITING.search(read_tex(path, self._limits, None).text))
        except BstError:
            return False

    def name_of(self, path: Path) -> str:
        """Return the path of a file that `find` gave, relative in the way that the root is."""
        if self._root is None or path not in self.present:
            return str(path)
        return os.path.normpath(self.directory / os.path.relpath(path, self._root))

    def refusal(self, name: str) -> str | None:
        """Return why the file `name` may not be read, or None if that is not the reason."""
        if (root := self._root) is None:
            return None
        area = "the paper's project" if self._projects else "the template's directory"
        if self._permitted(root, name) is None:
            path = Path(os.path.normpath(root / name.replace("\0", "")))
            if path.is_relative_to(root):
                return f"is behind a symbolic link that leads out of {area}"
            if self._projects and path.suffix not in _SHARED_SUFFIXES:
                return "is above the paper's directory, where only .tex and .bib files are read"
            return f"is outside {area}"
        is_readable = PurePosixPath(name).suffix in {*SUFFIXES, ".bib", ".aux"}
        return None if is_readable or not self.find(name) else "is not a .tex file"

    def not_read(self, name: str, place: Place, lost: str, remedy: str = "") -> Diagnostic:
        """Return the warning for a file that is needed. `lost` says what the result lacks."""
        reason = self.refusal(name)
        if reason or not remedy:
            remedy = "put it beside the paper" if reason != "is not a .tex file" else "rename it"
        # An absolute path would tell the reader of a published page about the author's machine.
        shown = (PurePosixPath(name).name if os.path.isabs(name) else name)[:100]  # noqa: PTH117
        problem = f"{shown} {reason or 'was not found'}, so the result lacks {lost}; {remedy}"
        return TemplateCode.TEMPLATE_FILE_MISSING.diagnostic(problem, *place)

    def _permitted(self, directory: Path, name: str) -> Path | None:
        """Return the path of `name` in `directory`, unless that is out of bounds."""
        assert self._root
        with suppress(OSError, ValueError, RuntimeError):  # a long name, a NUL, a circle of links
            path = Path(os.path.normpath(directory / name))
            target = path.resolve()
            # A database is read whatever is in it, so it may not be a link to another kind of file.
            if path.suffix == ".bib" != target.suffix:
                return None
            if path.is_relative_to(self._root) and target.is_relative_to(self._root.resolve()):
                return path
            is_shared = target.suffix in _SHARED_SUFFIXES and not Path(name).is_absolute()
            if is_shared and any(map(target.is_relative_to, self._projects)):
                return path
        return None

    def _in_installation(self, root: Path, name: str) -> Path | None:
        suffix = PurePosixPath(name).suffix
        if not _PLAIN_NAME.fullmatch(name) or suffix not in {*SUFFIXES, ".bst", ".bib"} - {".bbl"}:
            return None
        if name not in self._installed and self._calls < _MOST_KPSEWHICH_CALLS:
            # Each call is slow, so ask at once for all the packages that may be needed later.
            names = [name, *self._packages_to_come()][:_MOST_NAMES_IN_A_CALL]
            paths = installed(names)
            self._installed.update({name: paths.get(name) for name in names})
            self._calls += 1
        path = self._installed.get(name)
        return None if path is None or path.is_relative_to(root) else path

    def _packages_to_come(self) -> list[str]:
        lists = (text for s in self.sources.values() for text in _PACKAGE_LIST.findall(s.text))
        packages = {name.strip() for text in lists for name in text.split(",")}
        names = (f"{name}.sty" for name in sorted(packages - general_packages()))
        return [n for n in names if n not in self._installed and _PLAIN_NAME.fullmatch(n)]


def read_tex(path: Path, limits: Limits, encoding: str | None) -> Source:
    """Read a paper or a class. Stray bytes are no news, as most are in a name in a comment."""
    return read_text_file(path, limits, encoding).source


def _in_any_case(path: Path, permitted: Callable[[Path, str], Path | None]) -> Path | None:
    """Return `path` if it is a file. Like TeX Live, try the name in another case if it is not."""
    if is_file(path):
        return path
    with suppress(OSError):
        for name in sorted(os.listdir(path.parent)):  # noqa: PTH208
            if name.lower() == path.name.lower() and (other := permitted(path.parent, name)):
                return other if is_file(other) else None
    return None
