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
from sphinx_bst.extension.formats import writer_for
from sphinx_bst.extension.formats.base import PageWriter
from sphinx_bst.extension.freshness import Freshness
from sphinx_bst.extension.plan import PagePlan, Plan, PlannedCitation
from sphinx_bst.extension.requests import Page
from sphinx_bst.extension.roles import COMMANDS, FOOT_COMMANDS, CiteRole
from sphinx_bst.extension.settings import Settings


class CiteDomain(Domain):
    """Keeps what each page asks for. Its attributes last for one build, and are not pickled."""

    name = "cite"
    label = "BibTeX"
    object_types: ClassVar = {"entry": ObjType("bibliography entry", *COMMANDS)}
    roles: ClassVar = {name: CiteRole(command) for name, command in COMMANDS.items()}
    initial_data: ClassVar[dict[str, Any]] = {"pages": {}, "cache": {}}

    builder: Builder
    settings = Settings()
    plan = Plan({}, {}, {})
    freshness: Freshness | None = None
    #: The pages whose markers are in the document that is being written.
    present: Set[str] = frozenset()

    @property
    def pages(self) -> dict[str, Page]:
        pages: dict[str, Page] = self.data["pages"]
        return pages

    def writer(self, page: PagePlan) -> PageWriter:
        """A writer for parts of `page`, in the document that is being written."""
        return writer_for(self.builder, self.env.docname, page, self.present)

    def clear_doc(self, docname: str) -> None:
        self.pages.pop(docname, None)

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        self.pages.update((name, p) for name, p in otherdata["pages"].items() if name in docnames)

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
        page = self.plan.pages.get(fromdocname)
        if page is None or target not in page.mentions:
            return []
        text = page.mentions[target]
        if node.get("refexplicit"):
            first = next(part for part in walk(text) if isinstance(part, Reference))
            text = (Reference(first.key, (contnode.astext(),)),)
        return [("cite:p", self.writer(page).citation(PlannedCitation(text)))]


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
