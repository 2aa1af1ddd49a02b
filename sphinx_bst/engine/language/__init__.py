"""The style language.

`parser` turns the text of a style into the tree of `syntax`. It reads commands with `scanner`, and
the words of functions with `bodies`. `errors` tells the cause of a syntax error from its
consequences. `builtins` defines the types of the language and the signatures of its built-in
functions.
"""
