"""The gallery: a self-contained HTML page that shows the same entries in many styles."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources
from string import Template

from sphinx_bst.core.links import anchor_for
from sphinx_bst.core.text import printable
from sphinx_bst.formatting.writers import html, page
from sphinx_bst.style_tools.previews import Preview


def write(previews: Sequence[Preview]) -> str:
    """Return the page, with one section for each preview."""
    directory = resources.files(__package__)
    kinds = sorted({preview.kind for preview in previews})
    body = Template((directory / "gallery.html").read_text("utf-8")).substitute(
        script=(directory / "gallery.js").read_text("utf-8"),
        kinds="".join(f"<option>{kind}</option>" for kind in kinds),
        sections="\n".join(map(_section, previews)),
    )
    return page.whole("Bibliography styles", (directory / "gallery.css").read_text("utf-8"), body)


def _section(preview: Preview) -> str:
    section_id = anchor_for(preview.style.name).replace("cite", "style", 1)

    def anchor(key: str) -> str:
        return f"{section_id}--{anchor_for(key)}"

    facts = [preview.style.origin, preview.kind]
    if preview.citation:
        facts.append(f"cited as {html.write_inlines(preview.citation, anchor)}")
    lines = [
        f'<section class="style" id="{section_id}" data-kind="{preview.kind}">',
        f'<header><h2><a href="#{section_id}">{_text(preview.style.name)}</a></h2>',
        f"<p>{' · '.join(facts)}</p></header>",
        html.write(preview.document, anchor).rstrip(),
    ]
    if problem := preview.problem:
        lines.append(f'<p class="problem">{problem.severity}: {_text(problem.message)}</p>')
    return "\n".join([*lines, "</section>"])


def _text(text: str) -> str:
    return html.escape(printable(text))
