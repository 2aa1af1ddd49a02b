"""Citations in Markdown source, for every front end. This needs markdown-it-py, and no Jupyter.

`scanning` searches and edits the source outside code and comments. With it, `syntax` finds each
citation and formula. `bibliography` formats the cited entries and gives each citation its text.
`tree` converts Markdown to the document tree, for LaTeX and plain text.
"""
