"""``sphinx-bst-myst``: an executable plug-in for mystmd, which is Jupyter Book 2.

Citations are replaced at mystmd's ``document`` stage, before it collects its own list. Between that
stage and the next, it would turn our DOI links into citations, and lead citations to the entry on
whichever page has it first. So links and anchors are disguised until the ``project`` stage.
"""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import Document
from sphinx_bst.filters.books import cited_keys
from sphinx_bst.filters.host import FilterRun
from sphinx_bst.filters.myst_project import MystProject
from sphinx_bst.formatting.citations import CitationRequest
from sphinx_bst.formatting.citer import WITHOUT_AUTHORS, Cited, is_raised, plain_note
from sphinx_bst.formatting.options import OPTIONS, ValueKind, paths
from sphinx_bst.formatting.writers import mdast
from sphinx_bst.formatting.writers.mdast import Node

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

_LAUNCHER = "sphinx-bst.mjs"
#: If this variable is "off", mystmd keeps its citations, as a LaTeX export with BibTeX needs.
_SWITCH = "SPHINX_BST_MYST"
_DIRECTIVE = "bst-bibliography"
_DISGUISE = "bstDisguise"
_DISGUISED_FIELDS = ("type", "identifier", "label", "html_id")
_DESCRIPTION = {
    "name": "sphinx-bst",
    "directives": [
        {
            "name": _DIRECTIVE,
            "doc": "List every work that the book cites, or whole databases.",
            "arg": {"type": "string", "doc": "Databases to list whole, separated by commas."},
            "options": {"all": {"type": "boolean", "doc": "List the project's databases whole."}},
        }
    ],
    "transforms": [
        {"name": "citations", "stage": "document", "doc": "Format citations and lists."},
        {"name": "links", "stage": "project", "doc": "Link them, and report unknown keys."},
    ],
}


def main() -> int:
    """Answer one call of mystmd, and return the exit status."""
    parser = ArgumentParser(
        prog="sphinx-bst-myst",
        description="A plug-in that formats mystmd's citations with a BibTeX style.\n"
        "Run it once with --init. mystmd calls it with the other flags.",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--init", action="store_true", help=f"write the launcher, {_LAUNCHER}")
    parser.add_argument("--transform", choices=["citations", "links"])
    parser.add_argument("--directive", choices=[_DIRECTIVE])
    arguments = parser.parse_args()
    run = FilterRun()
    if arguments.init:
        return _write_launcher()
    if arguments.directive:
        return run.exchange(_directive)
    if arguments.transform == "citations":
        return run.exchange(lambda tree: _Page(tree, run).with_citations())
    if arguments.transform == "links":
        return run.exchange(lambda tree: _Page(tree, run).with_links())
    print(json.dumps(_DESCRIPTION))
    return 0


def _write_launcher() -> int:
    from sphinx_bst.styles.copying import write_new_file

    try:
        content = Path(__file__).with_name(_LAUNCHER).read_bytes()
        is_new = write_new_file(Path(_LAUNCHER), content, "this version's launcher")
    except BstError as error:
        print(error.diagnostic, file=sys.stderr)
        return 1
    print(f"{'wrote' if is_new else 'already have'} {_LAUNCHER}; name it in myst.yml:\n")
    print(f"project:\n  plugins: [{_LAUNCHER}]\n  options:\n    bst-style: apa-web")
    return 0


def _directive(call: Node) -> list[Node]:
    files = [name.strip() for name in str(call.get("arg") or "").split(",") if name.strip()]
    return [{"type": _DIRECTIVE, "files": files, "all": bool(call.get("options", {}).get("all"))}]


class _Site(NamedTuple):
    """A node that is a citation, or a group of them, with its parent."""

    node: Node
    parent: Node

    @property
    def cites(self) -> list[Node]:
        return self.node["children"] if self.node["type"] == "citeGroup" else [self.node]


class _Page:
    """The tree of one page."""

    def __init__(self, tree: Node, run: FilterRun) -> None:
        self._tree = tree
        self._run = run

    def with_citations(self) -> Node:
        """Return the tree with its citations and lists. Unknown keys stay: they may be labels."""
        places = [site for site in _walk(self._tree) if site.node["type"] in _LIST_TYPES]
        sites = [] if os.environ.get(_SWITCH) == "off" else list(_sites(self._tree))
        if not any(place.node["type"] == _DIRECTIVE for place in places) and not (
            sites and self._has_databases
        ):
            return self._tree
        formatter = self._formatter
        find = formatter.catalog.keys.find
        known = [(site, [c for c in site.cites if find(c["label"])]) for site in sites]
        known = [(site, cites) for site, cites in known if cites]
        # The page's citations lead to the first list that draws on the project's databases.
        own = next((place for place in places if not place.node.get("files")), None)
        requests = [_request(site.node, cites) for site, cites in known]
        citations, bibliography, _ = formatter.resolve(requests, self._extra_keys(own))
        self._run.diagnostics += bibliography.diagnostics
        for (site, cites), citation in zip(known, citations, strict=True):
            self._run.diagnostics += (
                formatter.missing_key(k, None, None) for k in citation.missing
            )
            nodes = _disguised(mdast.write_inlines(citation.text))
            if others := [cite for cite in site.cites if cite not in cites]:
                nodes += [{"type": "text", "value": " "}, site.node | {"children": others}]
            _replace(site, nodes, is_attached=is_raised(citation.text))

        entries = _disguised(mdast.write(bibliography.resolved))
        if own:
            _replace(own, entries)
        elif entries:
            title = {"type": "heading", "depth": 2, "children": mdast.write_inlines(["References"])}
            title |= {"identifier": "references", "label": "References", "html_id": "references"}
            title |= {"implicit": True, "enumerated": False}
            self._tree["children"].append({"type": "block", "children": [title, *entries]})
        for place in places:
            if place is not own:
                _replace(place, _disguised(mdast.write(self._list(place), with_anchors=False)))
        return self._tree

    def with_links(self) -> Node:
        """Return the tree without disguises, and report the keys that mystmd found no use for."""
        for site in _walk(self._tree):
            site.node.update(site.node.pop(_DISGUISE, {}))
        unknown = [cite for site in _sites(self._tree) for cite in site.cites if cite.get("error")]
        if unknown and self._has_databases:
            for cite in unknown:
                line = cite.get("position", {}).get("start", {}).get("line")
                file = os.environ.get("SPHINX_BST_MYST_PAGE")
                self._run.diagnostics.append(self._formatter.missing_key(cite["label"], file, line))
        return self._tree

    def _extra_keys(self, place: _Site | None) -> list[str]:
        if place is None or place.node["type"] != _DIRECTIVE:
            return []
        if place.node["all"]:
            return ["*"]
        return cited_keys(self._project.pages, self._formatter.catalog.keys.find)

    def _list(self, place: _Site) -> Document:
        """Return a list that is not the one to which the page's citations lead."""
        if files := [str(self._project.root / name) for name in place.node.get("files", ())]:
            bibliography = self._load(files).listing()
        else:
            bibliography = self._formatter.listing(self._extra_keys(place))
        self._run.diagnostics += bibliography.diagnostics
        return bibliography.resolved

    @cached_property
    def _project(self) -> MystProject:
        project, given = MystProject(), self._run.given
        self._run.configure(project.options)
        for name, value in given.items():
            if OPTIONS[name].kind is ValueKind.PATHS:
                given[name] = [str(project.root / path) for path in paths(value)]
            elif OPTIONS[name].kind is ValueKind.PATH:
                given[name] = str(project.root / value)
        return project

    @property
    def _has_databases(self) -> bool:
        """Whether there is any. A project without one may still cite DOIs through mystmd."""
        return bool(self._project.databases or self._run.given.keys() & {"bib", "template"})

    @cached_property
    def _formatter(self) -> Formatter:
        databases = self._project.databases
        return self._load(self._run.given.get("bib", databases))

    def _load(self, databases: list[str]) -> Formatter:
        from sphinx_bst.formatting.loading import load  # most calls need no formatter
        from sphinx_bst.styles.lookup import style_directories

        directories = [self._project.root, *style_directories(databases)]
        return load(replace(self._run.options(), bib=tuple(databases)), directories=directories)


_LIST_TYPES = ("bibliography", _DIRECTIVE)


def _walk(parent: Node) -> Iterator[_Site]:
    for node in parent.get("children") or ():
        yield _Site(node, parent)
        yield from _walk(node)


def _sites(tree: Node) -> Iterator[_Site]:
    """Yield the citations in reading order, in which a footnote is read at its mark."""
    definitions = (site.node for site in _walk(tree) if site.node["type"] == "footnoteDefinition")
    unread = {node.get("identifier"): node for node in definitions}

    def inside(parent: Node) -> Iterator[_Site]:
        for node in parent.get("children") or ():
            if node["type"] in ("cite", "citeGroup"):
                yield _Site(node, parent)
            elif node["type"] == "footnoteReference":
                yield from inside(unread.pop(node.get("identifier"), {}))
            elif node["type"] != "footnoteDefinition":
                yield from inside(node)

    yield from inside(tree)


def _request(node: Node, cites: list[Node]) -> CitationRequest:
    """Return the request for mystmd's `kind` and `partial`, which is all it keeps of a role."""
    is_narrative, is_group = node.get("kind") == "narrative", node["type"] == "citeGroup"
    partial = {cite.get("partial") for cite in cites}
    if partial == {"author"}:
        command = "citeauthor" if is_narrative else "citeauthorpar"
    elif partial == {"year"}:
        command = "citeyear" if is_narrative else WITHOUT_AUTHORS
    else:
        command = "citet" if is_narrative else "citep" if is_group else "citealp"
    notes = ((c["label"], c.get("prefix") or "", c.get("suffix") or "") for c in cites)
    return CitationRequest(
        command,
        tuple(
            Cited(key, plain_note(pre), plain_note(post.lstrip(", "))) for key, pre, post in notes
        ),
    )


def _disguised(nodes: list[Node]) -> list[Node]:
    for node, _ in _walk({"children": nodes}):
        if node["type"] in ("link", "crossReference") or "identifier" in node:
            node[_DISGUISE] = {name: node.pop(name) for name in _DISGUISED_FIELDS if name in node}
            node["type"] = "paragraph" if node[_DISGUISE]["type"] == "paragraph" else "span"
    return nodes


def _replace(site: _Site, nodes: list[Node], *, is_attached: bool = False) -> None:
    siblings = site.parent["children"]
    position = next(n for n, node in enumerate(siblings) if node is site.node)
    siblings[position : position + 1] = nodes
    if is_attached and position and siblings[position - 1]["type"] == "text":
        siblings[position - 1]["value"] = siblings[position - 1]["value"].rstrip()
