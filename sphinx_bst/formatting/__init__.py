"""From databases and a style to a formatted bibliography.

1. A `catalog.Catalog` reads and repairs the databases, and selects the cited entries.
2. A `formatter.Formatter` runs the style on them, and typesets the ``.bbl`` that it writes.
3. `listing` assigns the labels. It also typesets a ready-made ``.bbl``.
4. `resolved` writes out the citations inside the entries, and renders the result.

`options` holds the user's choices. Before step 1, `style_choice` finds the ``.bst``, and `journal`
combines the sources of the citation style: the user, the template, `declared_style` and
`citation_detection`. In step 2, `class_macros` applies the macros of the journal's class, `checks`
looks for blank entries and bugs in the style, and `title_links` links titles.

`bbl_files` is the entry point for a ready-made ``.bbl``, and `biblatex` formats one that biblatex
wrote. `authors` gives names to citations, `keys` looks up and suggests citation keys, and
`snippets` typesets single fields.
"""
