"""The magics ``%bst`` and ``%%bst``.

`magics` connects them to IPython. For each use, `arguments` parses the first line, `contents`
detects what the cell contains, and `invocation` formats that as a `views.View`. It uses `prose` for
Markdown and `debugging` for ``--eval`` and ``--trace``. `reporting` shows errors and warnings.

`session` holds what lasts from cell to cell: the defaults, named styles, and the `entries` that
were pasted. `completion` uses it to complete keys, styles, options and functions.
"""
