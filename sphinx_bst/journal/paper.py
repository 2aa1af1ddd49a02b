"""A paper as LaTeX hands it to BibTeX: its citations in order, its databases and its style.

These facts are the lines of an ``.aux`` file, whether that is on the disk or `document` wrote it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from os import PathLike, fspath
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.text import Source
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.files import TemplateFiles
from sphinx_bst.journal.template import Place, Template

_AUX_COMMAND = re.compile(r"\\(citation|bibdata|bibstyle|@input|abx@aux@cite)\s*((?:\{[^{}]*\})+)")
#: What natbib's option merge and the mcite packages allow before a key: * and two notes.
_BEFORE_KEY = re.compile(r"\A\*?\s*(?:\[[^]]*\]\s*){0,2}(?=.)")
_MOST_AUX_FILES = 1000


class AuxItem(NamedTuple):
    r"""One key of a ``\citation``, one name of a ``\bibdata``, or the name of a ``\bibstyle``."""

    command: str
    name: str
    place: Place


@dataclass(frozen=True)
class Paper:
    """What a LaTeX paper or its ``.aux`` file says about its bibliography."""

    template: Template
    #: Each cited key, with the place of its first citation, in order. ``*`` cites every entry.
    citations: tuple[tuple[str, Place], ...] = ()
    #: The path of each database, or its text if the paper itself writes it.
    databases: tuple[str | Source, ...] = ()
    #: The bibliography, if the paper has it ready-made.
    typed_list: Source | None = None
    #: The ``\bibitem``s that the class adds after the last entry.
    endnotes: str = ""
    #: The encoding that inputenc names, if that is not UTF-8.
    encoding: str | None = None
    #: A citation in a caption or heading that an earlier list repeats, if that changes the order.
    moved_citation: tuple[str, Place] | None = None
    #: The names of the databases that were found nowhere.
    missing_databases: tuple[str, ...] = ()
    #: The problems of the paper that do not concern its use as a template.
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def keys(self) -> list[str]:
        """The cited keys, in order."""
        return [key for key, _ in self.citations]


def is_paper(name: str | PathLike[str]) -> bool:
    """Return whether a file that stands for a database is a paper or an ``.aux`` file."""
    return fspath(name).lower().endswith((".tex", ".ltx", ".aux"))


def aux_items(text: str, place: Place) -> Iterator[AuxItem]:
    """Yield what one line of an ``.aux`` file tells BibTeX."""
    for command, arguments in _AUX_COMMAND.findall(text):
        argument = arguments[:-1].rpartition("{")[2]
        command = "citation" if command == "abx@aux@cite" else command  # biblatex's
        for name in argument.split(",") if command in ("citation", "bibdata") else [argument]:
            if (name := name.strip()) and not {"#", "\\"} & set(name):
                yield AuxItem(command, name, place)


def paper_of_aux(aux: Source, files: TemplateFiles) -> Paper:
    """Return the paper that an ``.aux`` file describes, with those that it includes."""
    problems: list[Diagnostic] = []
    seen: set[str] = set()

    def items_of(source: Source, depth: int) -> Iterator[AuxItem]:
        for number, line in enumerate(source.text.split("\n"), 1):
            for item in aux_items(line, Place(source.name, number)):
                if item.command != "@input":
                    yield item
                elif item.name not in seen and len(seen) < _MOST_AUX_FILES and depth < 20:
                    seen.add(item.name)
                    path = files.find(item.name) if item.name.endswith(".aux") else None
                    if included := path and files.read(path, suffixes={".aux"}):
                        yield from items_of(included, depth + 1)
                    else:
                        problems.append(files.not_read(item.name, item.place, "its citations"))

    items = list(items_of(aux, 0))
    style = next((item.name for item in items if item.command == "bibstyle"), None)
    template = Template(style_name=style and style.removesuffix(".bst"), has_class=False)
    return with_aux_items(Paper(template, diagnostics=tuple(problems)), items, files, {})


def with_aux_items(
    paper: Paper, items: Iterable[AuxItem], files: TemplateFiles, written: Mapping[str, Source]
) -> Paper:
    """Add the citations and databases in `items`. `written` has those that the paper writes."""
    citations: dict[str, Place] = {}
    names: dict[str, Place] = {}
    problems: list[Diagnostic] = []
    for command, name, place in items:
        if command == "bibdata":
            names.setdefault(name.removesuffix(".bib") + ".bib", place)
        elif command == "citation":
            citations.setdefault(key := _BEFORE_KEY.sub("", name), place)
            if key != name:
                problem = (
                    f"LaTeX merges '{key}' with other text; here it is an entry like any other"
                )
                code = TemplateCode.PAPER_DIFFERS
                problems.append(code.diagnostic(problem, *place, subject="merged entries"))
    databases: list[str | Source] = []
    missing = []
    for name, place in names.items():
        if name in written:
            databases.append(written[name])
        elif path := files.find(name):
            databases.append(files.name_of(path))
        else:
            missing += [] if files.refusal(name) else [name]
            remedy = (
                "put it beside the paper, or if TeX Live has it, run `sphinx-bst get` on the paper"
            )
            problems.append(files.not_read(name, place, "its entries", remedy))
    return replace(
        paper,
        citations=tuple(citations.items()),
        databases=tuple(databases),
        missing_databases=tuple(missing),
        diagnostics=(*paper.diagnostics, *problems),
    )
