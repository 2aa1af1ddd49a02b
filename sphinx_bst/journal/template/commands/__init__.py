r"""The commands that only a template has, as far as they are written in Python.

`packages` loads classes and packages and runs their options, `keys` handles ``key=value`` lists,
`hooks` stores code for later and patches macros, and `output` has ``\write`` and raised text.
All other commands are macros in ``stand_ins``.
"""
