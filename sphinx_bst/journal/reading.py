"""Reading a paper, a template or a preamble, with a cache for the result.

The modules that run TeX are slow to import, so they are imported only if the cache has no result.
"""

from __future__ import annotations

import os
import pickle
import re
import shutil
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.cache import cached
from sphinx_bst.core.confinement import is_file
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import read_bytes
from sphinx_bst.core.text import Source
from sphinx_bst.journal.files import SUFFIXES, TemplateFiles, installed, read_tex, repository_of
from sphinx_bst.journal.paper import Paper, paper_of_aux
from sphinx_bst.journal.template import Template

#: A preamble without any of these cannot change the citations.
_CITATION_SET_UP = re.compile(r"cite|natbib|bibpunct|biblabel|bibnumfmt|NAT@|harvard|apalike")


class PaperNeeds(NamedTuple):
    """The files from TeX Live that a paper names, and that are neither beside it nor installed.

    A class names further files, so ask again after fetching one.
    """

    #: The class, and the packages and files of it that decide the bibliography.
    class_files: tuple[str, ...]
    #: The argument of ``\\bibliographystyle`` with ``.bst``, or None if that file is present.
    style: str | None
    databases: tuple[str, ...]


class _Reading(NamedTuple):
    """A paper, and a digest of each file in its template's `files` but the first."""

    paper: Paper
    digests: list[str | bool]


def read_paper(path: str | PathLike[str], limits: Limits, project: Path | None = None) -> Paper:
    """Read a paper or an ``.aux`` file. Raise `BstError` if that file itself cannot be read.

    It may name ``.tex`` and ``.bib`` files anywhere in its git repository, and in `project` if it
    is inside that directory itself.
    """
    directory = Path(os.path.realpath(Path(path).parent))
    if project and not directory.is_relative_to(os.path.realpath(project)):
        project = None
    projects = [directory, *filter(None, [repository_of(directory), project])]
    return _read(Path(path), limits, projects)


def read_template(path: str | PathLike[str], limits: Limits) -> Template:
    """Return what the template at `path` decides. Raise `BstError` if it cannot be read."""
    return read_template_as_paper(path, limits).template


def read_template_as_paper(path: str | PathLike[str], limits: Limits) -> Paper:
    """Like `read_paper`, but keep to the file's own directory, as a template must."""
    return _read(Path(path), limits, [])


def paper_needs(path: str | PathLike[str], limits: Limits) -> PaperNeeds:
    """Return what must be fetched before the paper at `path` prints as it does in LaTeX."""
    paper = read_paper(path, limits)
    name = None if paper.typed_list else paper.template.style_name
    style = name and f"{name}.bst"
    files = TemplateFiles(Path(path).parent, limits)
    places = (str(Path(file).parent) for file in paper.template.files)
    if style and files.find(style, places):
        style = None
    return PaperNeeds(paper.template.lacks, style, paper.missing_databases)


def _read(path: Path, limits: Limits, projects: list[Path]) -> Paper:
    source = read_tex(path, limits, None)
    file = Path(os.path.abspath(path))  # noqa: PTH100 (resolving a link would change the directory)

    def run(encoding: str | None) -> Paper:
        files = TemplateFiles(path.parent, limits, projects, encoding)
        files.sources[file] = text = read_tex(path, limits, encoding) if encoding else source
        if file.suffix.lower() == ".aux":
            paper = paper_of_aux(text, files)
        else:
            from sphinx_bst.journal.document import run_document

            paper = run_document(_as_document(text, file), files, limits)
        # The encoding is known only once the preamble has been run.
        if paper.encoding and not encoding and _has_encoded_text(files):
            return run(paper.encoding)
        template = replace(
            paper.template,
            name=source.name,
            files=tuple(map(str, {**files.sources, **files.present})),
            missing_files=tuple(map(str, files.missing)),
        )
        return replace(paper, template=template)

    def read() -> bytes:
        paper = run(None)
        return pickle.dumps(_Reading(paper, _digests(paper.template, limits)))

    def is_current(data: bytes) -> bool:
        paper, digests = _unpickled(data)
        template, absent = paper.template, [*paper.template.lacks, *paper.missing_databases]
        if digests != _digests(template, limits) or any(map(is_file, template.missing_files)):
            return False
        return not (absent and installed(absent))

    installation = shutil.which("kpsewhich"), *map(os.environ.get, ("TEXINPUTS", "BIBINPUTS"))
    digest = sha256(source.text.encode(errors="surrogatepass")).hexdigest()
    key = f"template {(file, source.name, digest, projects, Path.cwd(), installation, limits)!a}"
    return _unpickled(cached(key, read, is_current)).paper


def _has_encoded_text(files: TemplateFiles) -> bool:
    return not all(s.text.isascii() for path, s in files.sources.items() if path.suffix != ".cls")


@lru_cache(maxsize=16)
def read_preamble(preamble: Source, class_macros: str, limits: Limits) -> Template:
    r"""Return the citation style that the user's preamble sets. It opens no file.

    Of `class_macros`, the preamble gets the named styles that ``\citestyle`` can select.
    """
    if not _CITATION_SET_UP.search(preamble.text):
        return Template()
    from sphinx_bst.journal.document import run_document
    from sphinx_bst.tex.macro_table import load_macros

    given = {t: m for t, m in load_macros(class_macros).items() if t.startswith(r"\bibstyle@")}
    result = run_document(preamble, TemplateFiles(None, limits), limits, given).template
    return Template(citation_style=result.citation_style, variants=result.variants)


def _as_document(paper: Source, file: Path) -> Source:
    """Return `paper`, or if it is a class or a package, the shortest document that loads it."""
    if file.suffix == ".cls":
        return paper._replace(text=rf"\documentclass{{{file.stem}}}")
    if file.suffix == ".sty":
        return paper._replace(text=rf"\documentclass{{article}}\usepackage{{{file.stem}}}")
    return paper


def _unpickled(data: bytes) -> _Reading:
    reading: _Reading = pickle.loads(data)  # the cache is private, and holds compiled code anyway
    return reading


def _digests(template: Template, limits: Limits) -> list[str | bool]:
    return [_digest(Path(file), limits) for file in template.files[1:]]


def _digest(path: Path, limits: Limits) -> str | bool:
    """Return a digest of a file that is run, and of any other whether it exists."""
    if path.suffix not in SUFFIXES and path.suffix != ".aux":
        return is_file(path)
    try:
        return sha256(read_bytes(path, limits)).hexdigest()
    except BstError:
        return False
