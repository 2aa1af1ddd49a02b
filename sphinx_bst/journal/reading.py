"""Reading a template or a preamble, with a cache for the result.

The modules that run TeX are slow to import, so they are imported only if the cache has no result.
"""

from __future__ import annotations

import os
import pickle
import re
import shutil
from functools import lru_cache
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.cache import cached
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import read_text_file
from sphinx_bst.core.source import Source
from sphinx_bst.journal.template import SUFFIXES, Template

#: A preamble without any of these cannot change the citations.
_CITATION_SET_UP = re.compile(r"cite|natbib|bibpunct|biblabel|bibnumfmt|NAT@|harvard|apalike")


class _Reading(NamedTuple):
    """A template, and the state of the files from which it was read."""

    template: Template
    digests: list[str | bool]
    #: The classes that the TeX installation did not have.
    missing_classes: list[str]


def read_template(path: str | PathLike[str], limits: Limits) -> Template:
    """Return what the template at `path` decides. Raise `BstError` if it cannot be read."""
    # The encoding is guessed without a warning, as the text of the paper is not used.
    paper = read_text_file(Path(path), limits).source
    file = Path(os.path.abspath(path))  # noqa: PTH100 (resolving a link would change the directory)

    def read() -> bytes:
        from sphinx_bst.journal.document import run_template
        from sphinx_bst.journal.files import TemplateFiles

        files = TemplateFiles(Path(path).parent, limits)
        files.sources[file] = paper
        template = run_template(_as_document(paper, file), files, limits)
        return pickle.dumps(_Reading(template, _digests(template), files.missing_classes))

    installation = shutil.which("kpsewhich"), os.environ.get("TEXINPUTS")
    digest = sha256(paper.text.encode(errors="surrogatepass")).hexdigest()
    key = f"template {(file, paper.name, digest, installation, limits)!a}"
    return _unpickled(cached(key, read, _is_current)).template


@lru_cache(maxsize=16)
def read_preamble(preamble: Source, class_macros: str, limits: Limits) -> Template:
    r"""Return the citation style that the user's preamble sets. It opens no file.

    Of `class_macros`, the preamble gets the named styles that ``\citestyle`` can select.
    """
    if not _CITATION_SET_UP.search(preamble.text):
        return Template()
    from sphinx_bst.journal.document import run_template
    from sphinx_bst.journal.files import TemplateFiles
    from sphinx_bst.tex.macro_table import load_macros

    given = {t: m for t, m in load_macros(class_macros).items() if t.startswith(r"\bibstyle@")}
    result = run_template(preamble, TemplateFiles(None, limits), limits, given)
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


def _is_current(data: bytes) -> bool:
    template, digests, missing_classes = _unpickled(data)
    if digests != _digests(template) or any(map(os.path.isfile, template.missing_files)):
        return False
    if not missing_classes:
        return True
    from sphinx_bst.journal.files import installed

    return not installed(missing_classes)


def _digests(template: Template) -> list[str | bool]:
    return [_digest(Path(file)) for file in template.files[1:]]


def _digest(path: Path) -> str | bool:
    try:
        return sha256(path.read_bytes()).hexdigest() if path.suffix in SUFFIXES else path.is_file()
    except OSError:
        return False
