r"""Our own versions of LaTeX packages, as TeX macros, and the tables that say when each is used.

Each ``.tex`` file here was written from what the real package prints. In these files, line ends
and indentation produce no space. ``latex.tex`` is always loaded. `PACKAGES` are loaded for the
inputs that need them, and `FALLBACKS` are searched for a macro that is used but not defined.
"""

from typing import NamedTuple


class Package(NamedTuple):
    """A file of macros that can clash with other packages, so it is loaded only on demand."""

    name: str
    #: The package is loaded if the input contains one of these strings,
    triggers: tuple[str, ...]
    #: or if the name of the style starts with one of these.
    styles: tuple[str, ...] = ()


PACKAGES = (
    Package("abntex", (r"\abntrefinfo",)),
    Package("achicago", (r"\SCcite",)),
    Package("amsrefs", (r"\bib{", r"\bib*{", "{biblist}")),
    Package("apacite", (r"\APAC", r"\BBA", r"\BCBL"), ("apacite", "apacann")),
    Package("babelbib", (r"\btx",)),
    Package("french", ("francaisbst",)),
    Package("harvard", (r"\harvard",)),
    Package(
        "harvard_ampersand",
        (),
        ("adfathesis", "agsm", "apsr", "jmr", "jphysicsB", "kluwer", "nederlands"),
    ),
    Package("inlinebib", ("\n\\short ",), ("inlinebib",)),
    Package("jurabib", (r"\jbbibargs",)),
    Package("mciteplus", ("{mcitethebibliography}",)),
    Package("russian", (' "---', '~"---')),
)

#: These files are searched in order, and each is read only when the search reaches it.
FALLBACKS = (
    "publishers",
    "common_packages",
    "astronomy",
    "english",
    "single_styles",
    "biblatex",
    "russian",
)
