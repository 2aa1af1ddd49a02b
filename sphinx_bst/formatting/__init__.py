"""From databases and a style to a formatted bibliography.

1. A `catalog.Catalog` reads and repairs the databases, and selects the cited entries.
2. A `formatter.Formatter` runs the style on them, and typesets the ``.bbl`` that it writes.
3. `listing` assigns the labels. It also typesets a ready-made ``.bbl``.
4. `resolved` writes out the citations inside the entries, and renders the result.

`options` holds the user's choices. `citation_detection` finds the kind of citation that a style is
made for, `authors` gives names to citations, and `keys` looks up and suggests citation keys.
"""
