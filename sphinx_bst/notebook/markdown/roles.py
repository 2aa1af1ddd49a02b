"""The names and the text of Sphinx's ``cite`` roles, which notebooks may use too."""

import re

from sphinx_bst.citations.citer import Cited, plain_note

#: The command that prints whole entries in place of a citation.
FULL = "bibentry"
#: The command that lists entries and prints nothing.
NOCITE = "nocite"

#: For each role name after ``cite:``, the citation command that it stands for.
ROLE_COMMANDS = {
    "p": "citep",
    "ps": "citep*",
    "t": "citet",
    "ts": "citet*",
    "ct": "Citet",
    "cts": "Citet*",
    "alp": "citealp",
    "alps": "citealp*",
    "label": "citenum",
    "labelpar": "citenumpar",
    "year": "citeyear",
    "yearpar": "citeyearpar",
    "author": "citeauthor",
    "authors": "citeauthor*",
    "authorpar": "citeauthorpar",
    "authorpars": "citeauthorpar*",
    "cauthor": "Citeauthor",
    "cauthors": "Citeauthor*",
    "full": FULL,
    "empty": NOCITE,
}
#: The role names that also exist after ``footcite:``.
FOOTNOTE_ROLES = ("p", "ps", "t", "ts", "ct", "cts")

_EXPLICIT_TITLE = re.compile(r"(?P<title>[^<]*[^<\s])\s*<(?P<target>.+)>")
_NOTE = r"(?:\{([^{}]*)\})?"
_CITED = re.compile(rf" ?{_NOTE} ?([^{{}}\s,]+) ?{_NOTE} ?(?:,|\Z)")


def parse_role_text(text: str) -> tuple[str | None, tuple[Cited, ...]]:
    """Return the explicit title, if any, and the works of ``title <{see}a{p. 3}, b>``.

    There are no works if the text is malformed.
    """
    text = " ".join(text.split())
    titled = _EXPLICIT_TITLE.fullmatch(text)
    title, target = titled.groups() if titled else (None, text)
    cited = []
    position = 0
    while position < len(target):
        match = _CITED.match(target, position)
        if match is None:
            return title, ()
        before, key, after = match.groups("")
        cited.append(Cited(key, plain_note(before), plain_note(after)))
        position = match.end()
    return title, tuple(cited)
