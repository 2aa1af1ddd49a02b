"""Reading the ``.bbl`` file of biblatex, which contains data and no formatted bibliography.

biber and BibTeX both write such files. Format versions 1.5 to 3.3 are supported.

1. `reader` parses the file into the values of `data`.
2. `selection` merges the file's data lists, and decides which entries biblatex would print.
3. `database` writes those entries as a ``.bib`` database, so that any BibTeX style can format them.

`formatting.biblatex` runs these steps and the style, and restores the labels of the file.
"""
