"""Computes every citation and bibliography of the project, once all documents have been read.

`cache` returns the previous result if none of its `inputs` has changed. Otherwise `resolver` runs
these steps, and returns the values that `results` defines:

1. Load the template and the databases (`sources`), and the styles (`style_loading`).
2. Select the entries of each ``bibliography`` directive (`selection`).
3. Run the style, and give each directive its part of the output (`style_runs`). That part is a
   `formatted_bibliography`.
4. Order and label the entries (`publications`, `numbering`).
5. Index the listed entries by key (`entry_index`), and check that labels are unambiguous
   (`checks`).
6. Write the text of each citation (`citations`). A key that no bibliography lists is looked up in
   other projects (`hosts.intersphinx`) before it is reported (`checks`).
7. Add bold names, abstracts, BibTeX sources and local files (`publications`).
"""
