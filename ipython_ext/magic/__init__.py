"""The magics ``%bst`` and ``%%bst``.

`magics` connects them to IPython. For each use, `arguments` parses the first line, `contents`
detects what the cell contains, and `inputs` gathers its databases and styles. `invocation` makes a
`views.View` of the result, with `prose` for Markdown, and with `style_views` for the tools of
`sphinx_bst.style_tools`. `saving` writes files, and `reporting` shows errors and warnings.

`session` holds what lasts from cell to cell: the defaults, named styles, and pasted entries.
`completion` uses it to complete keys, styles, options and functions.
"""
