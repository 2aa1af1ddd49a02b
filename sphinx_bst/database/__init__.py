"""Reading databases. No other package knows the syntax of ``.bib`` files.

1. `files` reads each file, and keeps it while it is unchanged.
2. `parser` yields its `items`, with their values as written. It recovers from a syntax error as
   BibTeX does, or else by the policy in `lenient`, which has `broken_entry` read the item.
3. `index` gives each entry one of the `keys`. Up to here no style is needed, and no field is read.
4. `catalog` reads the entries that a bibliography needs. `expansion` makes records of them with the
   style's abbreviations, and the package ``repair`` applies its rules to those.

`pybtex_tolerance` says which problems are new to a migrated project, and `codes` lists all of them.
`biblatex` reads the data in biblatex's ``.bbl``.
"""
