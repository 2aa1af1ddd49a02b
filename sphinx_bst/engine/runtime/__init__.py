"""Running a style.

`machine` carries out the style's commands on the entries. The style's functions are either compiled
Python, or are run word by word by `interpreter`, which `tracing` can follow. Both call the
functions of `library`. That takes the string built-ins from `strings`, writes the ``.bbl`` through
`output`, and reports problems through `messages`. `budget` counts the steps, and `memory` the
values that the style holds.
"""
