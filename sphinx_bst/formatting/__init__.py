"""The one way from options and citations to a formatted bibliography.

1. `options` declares the user's choices, and `flags` derives the command lines from them.
2. `loading` reads what they name. `papers` has what is particular to a whole paper.
3. A `formatter.Formatter` runs the style on the cited entries, and typesets the ``.bbl`` that it
   writes. `checks` looks for blank entries and bugs in the style, `authors` gives names to
   citations, `title_links` links titles, and `labels` assigns the labels. `snippets` typesets
   single fields for them. `bbl` and `biblatex` do the same for a ready-made ``.bbl``.
4. The result is a `bibliography.Bibliography`, which one of the `writers` renders.
5. `citations` turns each citation request into nodes, in the formats of `citer`. `roles` has the
   names under which users type a citation.
"""
