"""Complete HTML pages, ready to publish. A standalone bibliography loads no file or script."""

from html import escape

from sphinx_bst.core.characters import printable
from sphinx_bst.core.document import Document
from sphinx_bst.formatting.writers import html

_STYLE_SHEET = """\
:root { color-scheme: light dark; --ink: #1c1c1e; --paper: #fff; --link: #1a55a3; --mark: #fff3c4; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e4e6; --paper: #17181b; --link: #8dbcff; --mark: #3d3718; }
}
body {
  max-width: 46rem; margin: 3rem auto; padding: 0 1.25rem;
  color: var(--ink); background: var(--paper);
  font: 1.0625rem/1.5 Charter, "Bitstream Charter", Cambria, Georgia, serif;
}
h1 { font-size: 1.6rem; margin: 0 0 1.25rem; }
h2 { font-size: 1.2rem; }
a { color: var(--link); text-decoration-thickness: 1px; text-underline-offset: 0.25em; }
sub, sup { line-height: 0; }
.bst-entry { scroll-margin-top: 2rem; break-inside: avoid; }
.bst-entry:target { background: var(--mark); }
.bst-entry p, .bst-entry blockquote { margin-block: 0.35em; }
@media print { body { max-width: none; margin: 0; } a { color: inherit; text-decoration: none; } }
"""


def standalone(document: Document, title: str) -> str:
    """Return an HTML page that shows `document` under the heading `title`."""
    title = escape(printable(title))
    body = f"<main>\n<h1>{title}</h1>\n{html.write(document)}</main>\n"
    return whole(title, _STYLE_SHEET, body)


def whole(title: str, style_sheet: str, body: str) -> str:
    """Return an HTML page with this `body`. Both `body` and `title` must be escaped already."""
    return f"""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style_sheet}</style>
</head>
<body>
{body}</body>
</html>
"""
