"""Repair of damaged and foreign entries. The user's files are never changed.

`entries.Repair` makes a `draft.Draft` of each parsed entry, and `rule.RuleSet` applies the named
`rules` to it. A rule runs only if the entry has one of its `triggers`. `probing` tells it what the
style prints, and `messages` words what it did. Syntax errors are the parser's job, in `database`.

`braces`, `identifiers`, `tags` and `mathml` are text functions that the rules share, and
`patterns` compiles their regular expressions on first use.
"""

from sphinx_bst.repair.draft import RepairLevel

__all__ = ["RepairLevel"]
