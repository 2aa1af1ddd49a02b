"""Front ends that another program runs on its document tree, as JSON on standard input and output.

`pandoc` serves pandoc and Quarto, and `myst` serves mystmd, which is Jupyter Book 2. Each finds the
citations in its host's tree, calls `Formatter.resolve`, and puts nodes back. `host` has what they
share, `books` finds the citations of other pages, and `myst_project` reads ``myst.yml``.
"""
