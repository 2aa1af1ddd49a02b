"""The commands that are written in Python. All others are macros in ``packages``.

Each module has the commands for one subject, in a table called ``COMMANDS``. `primitives` joins
these tables, except that of `amsrefs`, which is loaded only for a bibliography that needs it.
"""
