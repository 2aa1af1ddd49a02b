"""Use any BibTeX style in Sphinx, in Jupyter and from the shell, without TeX."""

__version__ = "0.1.0"
