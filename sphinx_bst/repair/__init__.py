"""Repair of damaged and foreign entries. The user's files are never changed.

`entries.Repair` makes a `draft.Draft` of each parsed entry, and `rule.RuleSet` applies the named
`rules` to it. A rule runs only if the entry has one of its `triggers`. `probing` tells it what the
style prints. Syntax errors are the parser's job, in `database`.

The rules share some functions on text: `name_lists` reads a list of names with the help of
`name_parts`, `identifiers` reads URLs and DOIs, `tags` converts HTML, and `text` finds groups.
"""

from sphinx_bst.repair.draft import RepairLevel

__all__ = ["RepairLevel"]
