"""The ``cite`` and ``footcite`` domains."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import Any, ClassVar

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.builders import Builder
from sphinx.domains import Domain, ObjType
from sphinx.environment import BuildEnvironment

from sphinx_bst.document import Reference, walk
from sphinx_bst.extension.builders import writer_for
from sphinx_bst.extension.builders.base import BuilderWriter
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.outdated import OutdatedDocs
from sphinx_bst.extension.resolve.results import ResolvedCitation, ResolvedDocument, ResolvedProject
from sphinx_bst.extension.roles import COMMANDS, FOOT_COMMANDS, CiteRole


class CiteDomain(Domain):
    """Keeps what each page asks for. Its attributes last for one build, and are not pickled."""

    name = "cite"
    label = "BibTeX"
    object_types: ClassVar = {"entry": ObjType("bibliography entry", *COMMANDS)}
    roles: ClassVar = {name: CiteRole(command) for name, command in COMMANDS.items()}
    initial_data: ClassVar[dict[str, Any]] = {"documents": {}, "cache": {}}

    builder: Builder
    settings = Settings()
    plan = ResolvedProject({}, {}, {})
    outdated_docs: OutdatedDocs | None = None
    #: The pages whose markers are in the document that is being written.
    present: Set[str] = frozenset()

    @property
    def documents(self) -> dict[str, DocumentInfo]:
        documents: dict[str, DocumentInfo] = self.data["documents"]
        return documents

    def writer(self, document_info: ResolvedDocument) -> BuilderWriter:
        """A writer for parts of `page`, in the document that is being written."""
        return writer_for(self.builder, self.env.docname, document_info, self.present)

    def clear_doc(self, docname: str) -> None:
        self.documents.pop(docname, None)

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        self.documents.update(
            (name, p) for name, p in otherdata["documents"].items() if name in docnames
        )

    def get_objects(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        for key, (docname, anchor, display_name) in self.plan.inventory.items():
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
        document_info = self.plan.documents.get(fromdocname)
        if document_info is None or target not in document_info.mentions:
            return []
        text = document_info.mentions[target]
        if node.get("refexplicit"):
            first = next(part for part in walk(text) if isinstance(part, Reference))
            text = (Reference(first.key, (contnode.astext(),)),)
        return [("cite:p", self.writer(document_info).citation(ResolvedCitation(text)))]


class FootciteDomain(Domain):
    name = "footcite"
    label = "BibTeX footnotes"
    roles: ClassVar = {
        name: CiteRole(command, in_footnote=True) for name, command in FOOT_COMMANDS.items()
    }

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        """It has no data: footcites are kept with the other citations."""

    def resolve_any_xref(self, *arguments: object, **keywords: object) -> list[tuple[str, Any]]:
        return []


def domain_of(env: BuildEnvironment) -> CiteDomain:
    domain = env.get_domain(CiteDomain.name)
    assert isinstance(domain, CiteDomain)
    return domain
