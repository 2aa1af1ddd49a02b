"""Entries across projects. A label means nothing there, so they go by their authors and year."""

from __future__ import annotations

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import NoUri

from sphinx_bst.characters import printable
from sphinx_bst.document import AuthorYear, Entry, plain_text
from sphinx_bst.extension.document_info import CitationRequest
from sphinx_bst.formatting.keys import Keys
from sphinx_bst.links import trusted_url

_SEPARATOR = ", "


def display_name(entry: Entry, key: str) -> str:
    data = entry.author_year
    if data is None:
        return key
    parts = [plain_text(data.short_authors), plain_text(data.year) + data.suffix]
    return _SEPARATOR.join(filter(None, parts)) or key


def external_keys(app: Sphinx) -> Keys:
    return Keys(getattr(app.env, "intersphinx_inventory", {}).get("cite:entry", ()))


def external_entry(app: Sphinx, key: str, request: CitationRequest) -> Entry | None:
    """Ask intersphinx for an entry. Its key is its URL, as seen from the citing page."""
    content = nodes.inline("", key)
    target = f"{request.inventory}:{key}" if request.inventory else key
    wanted = addnodes.pending_xref(
        "",
        content,
        refdomain="cite",
        reftype="p",
        reftarget=target,
        refdoc=request.position.docname,
    )
    try:
        found = app.events.emit_firstresult(
            "missing-reference", app.env, wanted, content, allowed_exceptions=(NoUri,)
        )
    except NoUri:
        return None
    url = trusted_url(found.get("refuri", "")) if isinstance(found, nodes.reference) else None
    if url is None:
        return None
    name = printable(found.astext())
    authors, _, year = name.rpartition(_SEPARATOR)
    return Entry(url, (name,), (), AuthorYear((authors,), (), (year,)) if authors else None)
