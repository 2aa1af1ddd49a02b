"""Citations in Markdown and in notebook files. Nothing here imports IPython, Sphinx or nbconvert.

`markdown` finds and formats the citations in a text. For a whole notebook:

1. `file` reads the cells, and later splices the changed ones back into the original bytes.
2. `update` takes the cells back to what was typed, resolves them, and places the bibliography.
3. `markup` writes each citation for its destination. In a file that is `stored`, the format
   that records what was typed, with `checksums` and the notebook's `settings`.
4. After the file is written, `trust` and `pairs` keep Jupyter's signature and jupytext's text
   file up to date.

`search` finds entries by their words, for the magic. `loader` imports the magic.
"""
