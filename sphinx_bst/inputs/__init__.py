"""Reading the user's files.

`loading` reads databases and ``.bbl`` files, and `styles` reads a ``.bst``. Both use `decoding` to
turn bytes into text, which asks `encoding_detection` when a file is not Unicode.
"""
