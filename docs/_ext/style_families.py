"""The table of style families, generated from ``families.toml``."""

import html
import re

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from sphinx_bst import read_bbl
from sphinx_bst.journal.families import families

# Invented works.
BBL = r"""\begin{thebibliography}{9}
\bibitem[Ito(2019a)]{1} Text.
\bibitem[Ito(2019b)]{2} Text.
\bibitem[Lee(2005)]{3} Text.
\bibitem[Noor(2012)]{4} Text.
\bibitem[Roy(2001)]{5} Text.
\end{thebibliography}"""


class FamilyTable(SphinxDirective):
    """A row for each family, with a citation and a label as the family prints them."""

    def run(self):
        header = [[nodes.Text(title)] for title in ("Family", "Styles", "Citation", "Label")]
        rows = [self.cells(family) for family in sorted(families(), key=sort_key)]
        columns = [nodes.colspec(colwidth=width) for width in (32, 30, 28, 10)]
        head, body = nodes.thead("", row(header)), nodes.tbody("", *map(row, rows))
        group = nodes.tgroup("", *columns, head, body, cols=len(columns))
        return [nodes.table("", group, classes=["colwidths-given"], support_smartquotes=False)]

    def cells(self, family):
        bibliography = read_bbl(text=BBL, style=re.sub(r"[*?]", "1", family.styles[0]))
        is_author_year = "Roy" in bibliography.cite("5")
        citation = bibliography.cite("5,1,2" if is_author_year else "5,1,2,3", format="html")
        label = re.search(
            r'<span class="bst-label".*?<span class="bst-text"', bibliography.render()
        )
        styles = []
        for name in family.styles:
            styles += [nodes.literal(text=name), nodes.Text(" ")]
        label_nodes = inlines(f"{label[0]}>") if label else []
        return [[nodes.Text(family.title)], styles, inlines(citation), label_nodes]


def sort_key(family):
    return family.title.removeprefix("The ").casefold()


def row(cells):
    return nodes.row("", *(nodes.entry("", nodes.paragraph("", "", *cell)) for cell in cells))


def inlines(markup):
    """Return the text of `markup`, without links and with its superscripts."""
    parts = [html.unescape(re.sub("<.*?>", "", part)) for part in re.split("</?sup.*?>", markup)]
    return [
        nodes.superscript(text=part) if index % 2 else nodes.Text(part)
        for index, part in enumerate(parts)
    ]


def setup(app):
    app.add_directive("family-table", FamilyTable)
    return {"parallel_read_safe": True}
