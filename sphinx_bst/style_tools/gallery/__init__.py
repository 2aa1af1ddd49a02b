"""Comparing styles, for ``sphinx-bst styles``.

`previews` formats the same entries with each style. `excerpt` first removes all other entries
from the databases, and `html_page` shows the results on one searchable page.
"""
