"""Resolving the citations in a notebook file.

`update` does the work, `stored` is the format that it leaves in the cells, and `file` reads the
notebook and puts the changed cells back. `scripts` keeps sub- and superscripts on the way to PDF.
"""
