"""Patterns for the stretches of TeX in which special characters keep their meaning."""

from sphinx_bst.repair.braces import group_pattern

GROUP = group_pattern(6)
# A stretch that is never closed extends to the end, so that no search scans the text twice.
VERBATIM = (
    r"\\(?:url|href|path|doi|nolinkurl|burl) ?\{[^{}]*\}"
    r"|\\(?:verb\*?|path|url)(?P<fence>[^A-Za-z{ ]).*?(?:(?P=fence)|$)"
)
FORMULA = rf"\$\$[^$]+\$\$|\$(?:[^${{}}\\]|\\.|{GROUP})+\$|\$.*|\\\(.*?(?:\\\)|$)"
