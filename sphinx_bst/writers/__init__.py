"""One module for each output format.

`html`, `markdown`, `latex` and `text` have the same three functions: `write` for a document,
`write_blocks` for blocks, of which a lone paragraph comes bare, and `write_inlines`. Each takes
the function that names an entry's anchor, so that several lists can share a page.
"""
