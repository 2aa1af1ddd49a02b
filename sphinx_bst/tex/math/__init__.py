"""Formulas, rewritten in a small set of commands that can only print."""
