"""One module for each output format.

`html`, `markdown`, `latex` and `text` have the same three functions: `write` for a document,
`write_blocks` for blocks (a single paragraph gets no wrapper), and `write_inlines`. Each takes
the function that names an entry's anchor, so that several bibliographies can share a page.

`json` wraps `html` and `text`, `nodes` makes docutils nodes, and `page` makes a whole HTML page.
`pandoc` and `mdast` make the trees of pandoc and mystmd.
`layout` holds what all writers share. `formulas` and `mathml` write formulas.
``static/`` has the script and the style sheet of the preview card.
"""
