"""One HTML page that shows the same entries under many styles. It loads nothing from outside."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources
from string import Template

from sphinx_bst.characters import printable
from sphinx_bst.gallery.specimens import Specimen
from sphinx_bst.links import anchor_for
from sphinx_bst.writers import html, page


def write(specimens: Sequence[Specimen]) -> str:
    folder = resources.files(__package__)
    kinds = sorted({specimen.kind for specimen in specimens})
    body = Template((folder / "gallery.html").read_text("utf-8")).substitute(
        total=len(specimens),
        kinds="".join(f"<option>{kind}</option>" for kind in kinds),
        sections="\n".join(map(_section, specimens)),
    )
    return page.whole("Bibliography styles", (folder / "gallery.css").read_text("utf-8"), body)


def _section(specimen: Specimen) -> str:
    place = anchor_for(specimen.style.name).replace("cite", "style", 1)

    def anchor(key: str) -> str:
        return f"{place}--{anchor_for(key)}"

    facts = [specimen.style.origin, specimen.kind]
    if specimen.citation:
        facts.append(f"cited as {html.write_inlines(specimen.citation, anchor)}")
    lines = [
        f'<section class="style" id="{place}" data-kind="{specimen.kind}">',
        f'<header><h2><a href="#{place}">{_text(specimen.style.name)}</a></h2>',
        f"<p>{' · '.join(facts)}</p></header>",
        html.write(specimen.document, anchor).rstrip(),
    ]
    if problem := specimen.problem:
        lines.append(f'<p class="problem">{problem.severity}: {_text(problem.message)}</p>')
    return "\n".join([*lines, "</section>"])


def _text(text: str) -> str:
    return html.escape(printable(text))
