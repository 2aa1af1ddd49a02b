"""The ``cite`` and ``footcite`` domains."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import Any, ClassVar

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.builders import Builder
from sphinx.domains import Domain, ObjType
from sphinx.environment import BuildEnvironment

from sphinx_bst.core.document import Reference, walk
from sphinx_bst.database.keys import Keys
from sphinx_bst.extension.conditions import ConditionChecker
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.outdated import OutdatedDocs
from sphinx_bst.extension.read.roles import CiteRole
from sphinx_bst.extension.resolve.results import (
    ResolvedCitation,
    ResolvedDocument,
    ResolvedDocuments,
    ResolvedProject,
)
from sphinx_bst.extension.write import writer_class
from sphinx_bst.extension.write.base import BuilderWriter
from sphinx_bst.formatting.roles import FOOTNOTE_COMMANDS, ROLE_COMMANDS

#: The parts of the domain's data that have a value for each document.
_BY_DOCUMENT = ("documents", "assumptions")


class CiteDomain(Domain):
    """Stores the `DocumentInfo` of each document, and exports entries to ``objects.inv``.

    Sphinx pickles only ``data``. The other attributes last for one build.
    """

    name = "cite"
    label = "BibTeX"
    object_types: ClassVar = {"entry": ObjType("bibliography entry", *ROLE_COMMANDS)}
    roles: ClassVar = {name: CiteRole(command) for name, command in ROLE_COMMANDS.items()}
    initial_data: ClassVar[dict[str, Any]] = {"documents": {}, "assumptions": {}, "cache": {}}

    #: Sphinx 9 gives a post-transform no way to the builder, which makes the URLs of links.
    builder: Builder
    conditions: ConditionChecker
    settings = Settings()
    #: The keys that reading has needed, by their databases. None stands for the project's.
    keys_by_files: dict[tuple[str, ...] | None, Keys]
    resolved = ResolvedProject(ResolvedDocuments({}), {}, {})
    outdated_docs: OutdatedDocs | None = None
    #: The documents that have pending nodes in the doctree that is being written.
    docnames_in_doctree: Set[str] = frozenset()

    @property
    def documents(self) -> dict[str, DocumentInfo]:
        documents: dict[str, DocumentInfo] = self.data["documents"]
        return documents

    def writer(self, document: ResolvedDocument) -> BuilderWriter:
        """Return a writer for the content of `document`, in the doctree that is being written."""
        return writer_class(self.builder)(
            self.builder, self.env.docname, document.targets, self.docnames_in_doctree
        )

    def clear_doc(self, docname: str) -> None:
        for part in _BY_DOCUMENT:
            self.data[part].pop(docname, None)

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        for part in _BY_DOCUMENT:
            theirs = otherdata[part]
            self.data[part].update((name, theirs[name]) for name in docnames if name in theirs)

    def get_objects(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        for key, (docname, anchor, display_name, *_) in self.resolved.inventory.items():
            yield key, display_name, "entry", docname, anchor, -1

    def resolve_any_xref(
        self,
        env: BuildEnvironment,
        fromdocname: str,
        builder: Builder,
        target: str,
        node: pending_xref,
        contnode: nodes.Element,
    ) -> list[tuple[str, Any]]:
        document = self.resolved.documents.get(fromdocname)
        if document is None or target not in document.any_targets:
            return []
        text = document.any_targets[target]
        if node.get("refexplicit"):
            first = next(part for part in walk(text) if isinstance(part, Reference))
            text = (Reference(first.key, (contnode.astext(),)),)
        return [("cite:p", self.writer(document).citation(ResolvedCitation(text)))]


class FootciteDomain(Domain):
    """Provides the ``footcite:`` roles. `CiteDomain` stores their citations."""

    name = "footcite"
    label = "BibTeX footnotes"
    roles: ClassVar = {
        name: CiteRole(command, in_footnote=True) for name, command in FOOTNOTE_COMMANDS.items()
    }

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        """Do nothing, because this domain has no data."""

    def resolve_any_xref(self, *arguments: object, **keywords: object) -> list[tuple[str, Any]]:
        return []


def domain_of(env: BuildEnvironment) -> CiteDomain:
    domain = env.get_domain(CiteDomain.name)
    assert isinstance(domain, CiteDomain)
    return domain
