"""Repair of damaged and foreign databases. The user's files are never changed.

1. `scanner` splits each file into entries, and `broken_entry` rewrites those with syntax errors.
   `index` gives each entry a unique key. Every field stays on its original line.
2. `database` has the engine read the cited entries, and makes a `draft.Draft` of each.
3. `rule.RuleSet` applies the named `rules` to each draft. A rule runs only if the entry has one
   of its `triggers`. `probing` tells it what the style prints, and `messages` words what it did.

`braces`, `identifiers`, `tags` and `mathml` are text functions that the rules share, and
`patterns` compiles their regular expressions on first use.
`pybtex_tolerance` says which of the repaired problems are new to a migrated project.
"""

from sphinx_bst.repair.database import RepairedDatabase
from sphinx_bst.repair.draft import RepairLevel
from sphinx_bst.repair.pybtex_tolerance import is_silent_in_pybtex

__all__ = ["RepairLevel", "RepairedDatabase", "is_silent_in_pybtex"]
