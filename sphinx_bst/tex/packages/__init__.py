r"""Our own versions of LaTeX packages, as TeX macros, and the tables that say when each is used.

Each ``.tex`` file here was written from what the real package prints. In these files, line ends
and indentation produce no space. ``latex.tex`` is always loaded. `PACKAGES` are loaded for the
inputs that need them, and `FALLBACKS` are searched for a macro that is used but not defined.
A family of styles can name further files, in ``journal/families.toml``.
"""

#: The files that can clash with others, so each is loaded only if the input has one of its strings.
PACKAGES = {
    "abntex": (r"\abntrefinfo",),
    "achicago": (r"\SCcite",),
    "amsrefs": (r"\bib{", r"\bib*{", "{biblist}"),
    "apacite": (r"\APAC", r"\BBA", r"\BCBL"),
    "babelbib": (r"\btx",),
    "french": ("francaisbst",),
    "harvard": (r"\harvard",),
    "inlinebib": ("\n\\short ",),
    "jurabib": (r"\jbbibargs",),
    "mciteplus": ("{mcitethebibliography}",),
    "russian": (' "---', '~"---'),
}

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
