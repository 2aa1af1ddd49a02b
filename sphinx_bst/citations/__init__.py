"""Citations, as the journal prints them.

`style` defines the `CitationStyle`: the brackets, separators and order of a citation, and the form
of a label. `citer` writes citations in such a style, and `ranges` finds runs such as 1–3.
`roles` has the syntax of the ``cite`` roles.
"""
