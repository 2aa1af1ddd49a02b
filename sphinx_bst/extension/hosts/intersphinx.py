"""Exports entries to ``objects.inv``, and looks up the entries of other projects.

A label such as [3] means nothing in another project, so these entries are cited by author and year.
"""

from __future__ import annotations

from collections import Counter

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import NoUri

from sphinx_bst.core.characters import printable
from sphinx_bst.core.document import AuthorYear, Entry, plain_text, suffix_letters
from sphinx_bst.core.links import trusted_url
from sphinx_bst.database.keys import Keys
from sphinx_bst.extension.document_info import PlacedCitation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.results import LinkTarget

_SEPARATOR = ", "


def inventory_of(index: EntryIndex) -> dict[str, LinkTarget]:
    """Return the entries to export, by key, with a display name such as ``Ito, 2001a``."""
    exported = [listed for listed in index.primary_entries() if listed.visible]
    names = [_display_name(listed) for listed in exported]
    # With numeric labels, works of one author and year have no suffix to tell them apart.
    counts, seen = Counter(names), Counter[str]()
    inventory = {}
    for listed, name in zip(exported, names, strict=True):
        seen[name] += 1
        suffix = suffix_letters(seen[name]) if counts[name] > 1 else ""
        docname = listed.bibliography.request.position.docname
        inventory[listed.key] = LinkTarget(docname, listed.anchor, name + suffix)
    return inventory


def _display_name(listed: ListedEntry) -> str:
    data = listed.entry.author_year
    if data is None:
        return listed.key
    parts = [plain_text(data.short_authors), plain_text(data.year) + data.suffix]
    return _SEPARATOR.join(filter(None, parts)) or listed.key


def external_keys(app: Sphinx) -> Keys:
    """Return the keys in the inventories that intersphinx has loaded."""
    return Keys(getattr(app.env, "intersphinx_inventory", {}).get("cite:entry", ()))


def external_entry(app: Sphinx, key: str, request: PlacedCitation) -> Entry | None:
    """Look up `key` with intersphinx. The result's key is its URL, relative to the citation."""
    content = nodes.inline("", key)
    target = f"{request.inventory}:{key}" if request.inventory else key
    docname = request.position.docname
    pending = addnodes.pending_xref(
        "", content, refdomain="cite", reftype="p", reftarget=target, refdoc=docname
    )
    try:
        link = app.events.emit_firstresult(
            "missing-reference", app.env, pending, content, allowed_exceptions=(NoUri,)
        )
    except NoUri:
        return None
    url = trusted_url(link.get("refuri", "")) if isinstance(link, nodes.reference) else None
    if url is None:
        return None
    name = printable(link.astext())
    authors, _, year = name.rpartition(_SEPARATOR)
    return Entry(url, (name,), (), AuthorYear((authors,), (), (year,)) if authors else None)
