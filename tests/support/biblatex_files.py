"""Files in biblatex's .bbl format: from the real backends, and typed here. All are invented."""

import shutil
import subprocess

from sphinx_bst.core import reading as loading
from sphinx_bst.formatting.biblatex import from_biblatex_bbl
from sphinx_bst.formatting.options import Options
from sphinx_bst.styles.lookup import read_style
from tests.support.texlive import DATA

HEADER = "% $ biblatex auxiliary file $\n"

#: One author, Jean-Luc van der Núñez, Jr., as each generation of the format writes him.
_EIGHT_PARTS = "{Núñez}{N.}%\n {Jean-Luc}{J.-L.}%\n {van~der}{v.~d.}%\n {Jr.}{J.}"
_KEYS_AND_VALUES = (
    r"family={Núñez}, familyINITIAL={N\bibinitperiod}, given={Jean-Luc},"
    "\n"
    r"prefix={van\bibnamedelima der}, suffix={Jr.},"
)
_FIELDS = r"""
  \field{title}{Tides of the
  Ponds}
  \field{journaltitle}{Pond Let%
ters}
  \field{pages}{1\bibrangedash 9}
  \field{year}{2020}
  \verb{url}
  \verb https://example.org/a%20
  \verb b
  \endverb
\endentry
"""


def _file(opening, name, closing, options="{}"):
    entry = f"\\entry{{a}}{{article}}{options}\n  \\name{{author}}{{1}}{{}}{{%\n{{{name}}}%\n}}"
    return f"{HEADER}{opening}\n{entry}{_FIELDS}{closing}\n\\endinput\n"


#: The same entry in several versions of the format.
FORMAT_VERSIONS = {
    "1.5": _file("", "{}%\n" + _EIGHT_PARTS, "\\lossort\n\\key{a}\n\\endlossort"),
    "2.3": _file(
        "\\refsection{0}\n\\sortlist{entry}{nty}",
        "{uniquename=0,hash=1f}" + _EIGHT_PARTS,
        "\\endsortlist\n\\sortlist{shorthand}{shorthand}\n\\endsortlist\n\\endrefsection",
    ),
    "2.7": _file(
        r"\sortlist[entry]{none/global/}",
        "{hash=N}{%\n" + _KEYS_AND_VALUES.replace("INITIAL", "_i") + "\n}",
        r"\endsortlist",
    ),
    "3.3": _file(
        "\\refsection{0}\n  \\datalist[entry]{nty/global//global/global/global}",
        "{un=0,hash=1f}{%\n" + _KEYS_AND_VALUES.replace("INITIAL", "i") + "givenun=0}",
        "\\enddatalist\n\\missing{b}\n\\keyalias{c}{a}\n\\endrefsection",
        options="{}{1}",
    ),
}


def written_by(backend, options, body, directory):
    """Return the .bbl that `backend` writes for a document that cites from data/biblatex.bib."""
    shutil.copy(DATA / "biblatex.bib", directory / "refs.bib")
    (directory / "job.tex").write_text(
        rf"\documentclass{{article}}\usepackage[backend={backend},{options}]{{biblatex}}"
        rf"\addbibresource{{refs.bib}}\begin{{document}}{body}\end{{document}}"
    )
    latex = ["pdflatex", "-draftmode", "-interaction=batchmode", "job"]
    # BibTeX learns of the members of a set only in a second round.
    for command in [latex, [backend, "job"]] * (2 if backend == "bibtex" else 1):
        subprocess.run(command, cwd=directory, capture_output=True, timeout=300)
    return (directory / "job.bbl").read_text(encoding="utf-8")


def convert(content, style=None, **options):
    """Return the bibliography for the text or the bytes of a file."""
    options = Options(**options)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    bbl = loading.decoded_input(data, "paper.bbl", None)
    return from_biblatex_bbl(bbl, style and read_style(style, [], options), options)
