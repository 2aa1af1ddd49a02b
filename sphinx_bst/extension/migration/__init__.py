"""Compatibility with projects that were written for sphinxcontrib-bibtex.

A project is *migrated* if it sets ``bibtex_bibfiles`` or ``bibtex_default_style``. Such a project
must build without new warnings, and its readers must lose nothing.

`settings` translates the old settings, and `plugins` chooses a substitute for a Python plug-in.
`warnings` decides what is still a warning. `conflict` stops a build that loads both extensions.
Other modules check ``Settings.migrated`` for numbering, order and anchors.
"""

from sphinx_bst.extension.migration.warnings import WARNINGS

__all__ = ["WARNINGS"]
