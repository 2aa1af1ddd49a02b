"""Reading ``.bib`` files, and selecting the entries of a bibliography.

`reader` parses a database and recovers from errors as BibTeX does. It first offers each entry to
`quick`, which reads the common, regular entries much faster. The reader hands the entries to a
collector from `selection`, which keeps either all of them or the cited ones with their crossref
parents.

`reader`, `quick` and ``repair/syntax.py`` each contain a grammar of ``.bib`` files. A change to the
syntax concerns all three, and tests compare them.
"""
