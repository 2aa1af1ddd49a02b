"""``%bst`` and ``%%bst``.

`magics` is all that knows of IPython. It parses the first line with `arguments`, and has `cell`
make a `views.View` of the rest: `contents` tells what that is, `prose` shows Markdown, and
`debugging` a style's stack. `reporting` shows what went wrong.
"""
