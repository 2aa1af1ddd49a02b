"""Citations in Markdown and in notebook files. Nothing here imports IPython, Sphinx or nbconvert.

`markdown` finds and formats the citations in a text. For a whole notebook:

1. `file` reads the cells, and later splices the changed ones back into the original bytes.
2. `settings` has its databases, style and options. `traits` declares them for traitlets.
3. `update` takes the cells back to what was typed, resolves them, and places the bibliography.
4. `markup` writes each citation for its destination. In a file that is `stored`, the format
   that records what was typed.
5. After the file is written, `saving` keeps Jupyter's signature and jupytext's text file valid.
"""
