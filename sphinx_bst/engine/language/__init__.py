"""The style language.

`parser` turns the text of a style into the tree of `syntax`. It reads commands with `scanner`,
and the words of functions with `bodies`, which lets `structure` recognize assignments, conditions
and loops. `errors` tells the cause of a syntax error from its consequences. `outline` is the part
of the tree that every run needs. `values` and `builtins` define the types of the language and the
signatures of its built-in functions.
"""
