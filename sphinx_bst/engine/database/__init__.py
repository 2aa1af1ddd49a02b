"""Reading ``.bib`` files, and choosing the entries that a list holds."""
