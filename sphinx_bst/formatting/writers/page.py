"""Complete HTML pages, which load no other file, and the preview card for any HTML page."""

from pathlib import Path

from sphinx_bst.core.document import Document, Reference, nodes_in
from sphinx_bst.formatting.writers import html
from sphinx_bst.styles.languages import ENGLISH, translation

#: The directory of the preview card's files. Sphinx and JupyterLab use them too.
CARD_DIRECTORY = Path(__file__).with_name("static")
CARD_STYLE_SHEET = "sphinx-bst-card.css"
CARD_SCRIPT = "sphinx-bst-card.js"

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


def standalone(document: Document, language: str) -> str:
    """Return an HTML page that shows `document` under the heading "References" in `language`."""
    title = translation(language).headings["References"]
    body = f"<main>\n<h1>{title}</h1>\n{html.write(document)}</main>\n"
    if any(nodes_in(entry.body, Reference) for entry in document.entries):
        body += card_elements()
    return whole(title, _STYLE_SHEET, body, language)


def card_elements() -> str:
    """Return the ``<style>`` and ``<script>`` that give a page's citations their preview card."""
    css, script = (
        (CARD_DIRECTORY / name).read_text("utf-8") for name in (CARD_STYLE_SHEET, CARD_SCRIPT)
    )
    return f"<style>\n{css}</style>\n<script>\n{script}</script>\n"


def whole(title: str, style_sheet: str, body: str, language: str = ENGLISH) -> str:
    """Return an HTML page with this `body`. Both `body` and `title` must be escaped already."""
    return f"""\
<!DOCTYPE html>
<html lang="{language}">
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
