"""Formulas. Each one is parsed and written again, with a fixed set of commands that only print.

`formula` expands the macros of a formula and parses it. It builds the result from `pieces`, each
of which has both a TeX form and a plain-text form. `vocabulary` lists every command that may be
in the result, so nothing else reaches LaTeX or MathJax.
"""
