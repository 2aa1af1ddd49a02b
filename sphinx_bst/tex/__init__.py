"""A small TeX, which turns a ``.bbl`` into a document tree.

1. `inputs` detects the kind of input, and finds the bibliography of a paper. `html` turns the
   output of styles that write HTML into TeX.
2. `tokenizer` reads `tokens`, `stream` keeps those that wait, and `expander` expands the macros.
3. The main loop in `typesetter` runs the commands. `library` supplies their `meanings`: `commands`
   and `math` are written in Python, and `packages` in TeX.
4. `page` collects the printed text into entries, and `inlines` turns it into nodes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Document, Verbatim
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.inputs import InputKind, input_kind, typeset_paper
from sphinx_bst.tex.library import MacroLibrary
from sphinx_bst.tex.macro_table import load_macros
from sphinx_bst.tex.tokenizer import ENTRY_START
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.unicode import normalized, without_controls

__all__ = ["typeset"]


def typeset(
    bbl: Source,
    *,
    preamble: Source | None = None,
    macros: str = "",
    packages: Sequence[str] = (),
    numeric: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Document, list[Diagnostic]]:
    r"""Typeset a ``.bbl``, or the bibliography in a paper's ``.tex``.

    Citations inside entries are left unresolved. Text that has no ``\bibitem`` gives blocks.

    :param preamble: TeX that is run first, for its definitions.
    :param macros: The definitions of the journal's class, as a `macro_table`.
    :param packages: Files of ``packages`` to load, besides those that the text of `bbl` triggers.
    :param numeric: Whether citations are numbers, in which case natbib drops the a of 2019a.
    :param progress: Is called with the number of finished entries, and the total.
    :raises BstError: If the input is of a kind that has no bibliography, such as biblatex's.
    """
    kind = input_kind(bbl)
    if kind is InputKind.DATA:
        problem = "this is data and not a list of references, so it is shown as it is"
        if bbl.name.lower().endswith(".bib"):
            problem += "; `sphinx-bst render` formats a database"
        text = without_controls(bbl.text).expandtabs().strip("\n")
        block = Verbatim(normalized(text))
        return Document((block,)), [TexCode.NOT_A_BIBLIOGRAPHY.diagnostic(problem, bbl.name)]

    library = MacroLibrary.for_input(bbl.text, packages, load_macros(macros), numeric=numeric)
    tex = Typesetter(library, limits)
    if preamble:
        with tex.aside():
            tex.typeset(preamble)
    if progress:
        total = len(ENTRY_START.findall(bbl.text))
        tex.progress = lambda done: progress(min(done, total), total)
    if kind is InputKind.PAPER:
        typeset_paper(tex, bbl)
    elif kind is InputKind.HTML:
        from sphinx_bst.tex.html import as_tex  # its parser is slow to import

        tex.typeset(bbl._replace(text=as_tex(bbl.text)))
    else:
        tex.typeset(bbl)
    return Document(tuple(tex.page.content), tex.page.label_brackets), tex.diagnostics
