"""What changes in formatting when a whole paper stands for the databases.

The paper's works come first, its ready-made entries are used as they are, and what BibTeX only
complains about is no reason to fail a build, since LaTeX prints the paper in spite of it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from sphinx_bst.core.diagnostics import Diagnostic, Severity
from sphinx_bst.core.document import Entry
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import SyntaxCode
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.paper import Paper

if TYPE_CHECKING:
    from sphinx_bst.database.catalog import Catalog

#: What becomes of the problems in spite of which LaTeX prints the same list as we do.
_SEVERITIES: Mapping[str, Severity] = {
    EngineCode.STYLE_WARNING.code: "information",
    EngineCode.UNKNOWN_ENTRY_TYPE.code: "information",
    EngineCode.UNBALANCED_BRACES.code: "information",
    EngineCode.BAD_CROSSREF.code: "warning",
    SyntaxCode.KEY_CLASH.code: "warning",
}
_DATABASE_KEY = re.compile(r"[^\s,{}]+")
_END_OF_LIST = re.compile(r"(?m)^[^%\n]*?(?=\\end\s*\{\w*thebibliography\})")


@lru_cache(maxsize=4)
def typed_entries(typed_list: Source, macros: str, limits: Limits) -> Sequence[Entry]:
    """Return the entries of a paper's ready-made list, to learn their keys and their labels."""
    from sphinx_bst.tex import typeset  # slow to import

    return typeset(typed_list._replace(name="list"), macros=macros, limits=limits)[0].entries


def typed_keys(paper: Paper | None, limits: Limits) -> list[str]:
    """Return the keys of the paper's ready-made list that a citation can name."""
    if paper is None or paper.typed_list is None:
        return []
    entries = typed_entries(paper.typed_list, paper.template.macros, limits)
    return [*dict.fromkeys(entry.key for entry in entries if _DATABASE_KEY.fullmatch(entry.key))]


def placeholders(typed_list: Source, keys: Iterable[str]) -> Input:
    r"""Return a database with an empty entry for each key, on the line of its ``\bibitem``.

    So the keys of a ready-made list are found, completed and corrected like any others.
    """
    parts, done = [], 0
    for key in keys:
        position = max(typed_list.text.find(f"{{{key}}}", done), done)
        parts += ["\n" * typed_list.text.count("\n", done, position), f"@misc{{{key},}}"]
        done = position
    return Input(typed_list._replace(text="".join(parts)))


def with_items(bbl: str, items: str) -> str:
    """Return `bbl` with `items` after its last entry."""
    if not items:
        return bbl
    position = max((match.end() for match in _END_OF_LIST.finditer(bbl)), default=len(bbl))
    return f"{bbl[:position]}\n{items}\n{bbl[position:]}"


def listed_keys(paper: Paper, catalog: Catalog) -> list[str]:
    """Return the keys that the paper cites and that have an entry, in order."""
    return [key for key in paper.keys if key == EVERY_ENTRY or catalog.keys.find(key)]


def paper_diagnostics(paper: Paper, catalog: Catalog) -> Iterator[Diagnostic]:
    """Yield the paper's own problems, and a warning for each citation that LaTeX prints as ?."""
    yield from paper.diagnostics
    for key, place in paper.citations:
        if key != EVERY_ENTRY and not catalog.keys.find(key):
            # If a whole database is missing, its keys are reported as one.
            subject = "missing database" if paper.missing_databases else None
            problem = catalog.keys.not_found(key, *place)
            yield problem._replace(severity="warning", subject=subject)


def order_warning(
    paper: Paper, cited: Sequence[str], listed: Sequence[str]
) -> Iterator[Diagnostic]:
    """Yield a warning if the style keeps the order of citation, and LaTeX has two such orders."""
    both = {*cited} & {*listed}
    is_unsorted = [key for key in cited if key in both] == [key for key in listed if key in both]
    if paper.moved_citation and is_unsorted and not paper.typed_list:
        key, place = paper.moved_citation
        problem = (
            f"'{key}' is numbered where it stands, but if BibTeX runs again, as with latexmk, the "
            "list of figures, tables or contents cites it earlier; load notoccite in the paper, "
            "or name its .aux file"
        )
        yield TemplateCode.PAPER_DIFFERS.diagnostic(problem, *place)


def repair_notice(paper: Paper, catalog: Catalog, keys: Sequence[str]) -> Iterator[Diagnostic]:
    """Yield one line on what full repair would change, if it would change anything."""
    if count := catalog.count_changed_by_full_repair(keys):
        problem = (
            f"the entries are printed as in LaTeX; full repair would change {count} of them "
            "(--full-repair, or bst_full_repair in Sphinx)"
        )
        yield TemplateCode.REPAIR_AVAILABLE.diagnostic(problem, paper.template.name)


def with_paper_severities(diagnostics: Iterable[Diagnostic], added: set[str]) -> list[Diagnostic]:
    """Lower the severity of BibTeX's complaints, except about the works that the user `added`."""
    return [
        item._replace(severity=_SEVERITIES[item.code])
        if item.code in _SEVERITIES
        and item.severity in ("error", "warning")
        and item.key not in added
        else item
        for item in diagnostics
    ]
