"""The options of the ``bibliography`` directive that make a list of publications.

`grouping` adds headings for years and types, `highlighting` sets an author in bold, `details` gives
the abstracts and the BibTeX sources, and `local_files` finds the files that entries link to.
"""
