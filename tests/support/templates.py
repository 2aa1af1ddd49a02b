"""Invented templates, and what a bibliography looks like under them."""

import re

from sphinx_bst import read_bbl

#: Invented works: key, short names, long names, year.
WORKS = [
    ("a", "Abel et~al.", "Abel, Bode and Cole", "2001"),
    ("m", "Moss", "Moss", "2002a"),
    ("n", "Moss", "Moss", "2002b"),
    ("o", "Moss", "Moss", "2003"),
    ("z", "Zell", "Zell", "2004"),
]
LABELS = {
    "number": "",
    "text": "[{key}01]",
    "natbib": "[{{{short}({year}){long}}}]",
    "chicago": r"[\protect\citeauthoryear{{{long}}}{{{short}}}{{{year}}}]",
    "apalike": "[{short}, {year}]",
}


def write_bbl(directory, labels="number", text="Text."):
    items = (
        rf"\bibitem{LABELS[labels].format(key=key, short=short, long=long, year=year)}{{{key}}}"
        for key, short, long, year in WORKS
    )
    entries = "".join(f"{item}\n{text}\n\n" for item in items)
    path = directory / "paper.bbl"
    path.write_text(
        f"\\begin{{thebibliography}}{{9}}\n{entries}\\end{{thebibliography}}\n", "utf-8"
    )
    return path


def write_template(directory, preamble, body="", files=None):
    """Write paper.tex and `files`. The class is article, unless `preamble` names one."""
    for name, text in (files or {}).items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(text, "utf-8")
    start = "" if r"\documentclass" in preamble else "\\documentclass{article}\n"
    path = directory / "paper.tex"
    path.write_text(f"{start}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n", "utf-8")
    return path


def converted(directory, preamble, body="", files=None, labels="number", text="Text.", **options):
    """Return the invented bibliography, as the template prints it."""
    template = write_template(directory, preamble, body, files)
    return read_bbl(write_bbl(directory, labels, text), template=template, **options)


def look(bibliography):
    """Return a citation of four works, one with a note, and the first label. ^ means raised."""
    citations = [
        bibliography.cite("z,m,n,o", format="html"),
        bibliography.cite("a", after="p. 3", format="html"),
    ]
    plain = (re.sub("<.*?>", "", re.sub("<sup.*?>", "^", text)) for text in citations)
    label = bibliography.render("text").partition("Text.")[0].strip()
    return " | ".join([*plain, label]).replace("\N{NO-BREAK SPACE}", " ").strip()


def problems(bibliography):
    return [(d.code, d.message) for d in bibliography.diagnostics if d.severity != "note"]
