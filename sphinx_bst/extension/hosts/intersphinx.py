"""Names entries for ``objects.inv``, and looks up the entries of other projects.

A label such as [3] means nothing in another project, so these entries are cited by author and year.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import NoUri

from sphinx_bst.core.document import AuthorYear, Entry, plain_text, suffix_letters
from sphinx_bst.core.links import trusted_url
from sphinx_bst.core.text import printable

_SEPARATOR = ", "


def display_names(entries: Mapping[str, Entry]) -> dict[str, str]:
    """Return a name such as ``Ito, 2001a`` for each of `entries`, by the same keys."""
    names = {key: _authors_and_year(entry) or key for key, entry in entries.items()}
    # With numeric labels, works of one author and year have no suffix to tell them apart.
    counts, seen = Counter(names.values()), Counter[str]()
    for key, name in names.items():
        seen[name] += 1
        names[key] += suffix_letters(seen[name]) if counts[name] > 1 else ""
    return names


def _authors_and_year(entry: Entry) -> str:
    if (data := entry.author_year) is None:
        return ""
    parts = [plain_text(data.short_authors), plain_text(data.year) + data.suffix]
    return _SEPARATOR.join(filter(None, parts))


def external_keys(app: Sphinx) -> list[str]:
    """Return the keys in the inventories that intersphinx has loaded."""
    return list(getattr(app.env, "intersphinx_inventory", {}).get("cite:entry", ()))


def external_entry(app: Sphinx, key: str, inventory: str | None, docname: str) -> Entry | None:
    """Look up `key` with intersphinx. The result's key is its URL, relative to `docname`."""
    content = nodes.inline("", key)
    target = f"{inventory}:{key}" if inventory else key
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
