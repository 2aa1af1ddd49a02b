"""Reading databases: the ``.bib`` parser, citation keys, and the data in biblatex's ``.bbl``."""
