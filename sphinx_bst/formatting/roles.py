"""The names of citations as roles and as TeX commands, and the text of a ``cite`` role."""

import re
from collections.abc import Callable

from sphinx_bst.core.document import replace_text
from sphinx_bst.formatting.citations import FULL, NOCITE
from sphinx_bst.formatting.citer import Cited, plain_note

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
#: The same for ``footcite:``. The command writes the text before the footnote's mark.
FOOTNOTE_COMMANDS = {
    "p": NOCITE,
    "ps": NOCITE,
    "t": "citeauthor",
    "ts": "citeauthor*",
    "ct": "Citeauthor",
    "cts": "Citeauthor*",
}

_NATBIB_COMMAND = re.compile(r"[Cc]ite(?:[tp]|al[tp]|author|year|yearpar|num)?\*?")
#: natbib's equivalents of the commands of biblatex, apacite and others.
_EQUIVALENTS = {
    **dict.fromkeys(["parencite", "autocite", "smartcite", "supercite"], "citep"),
    **dict.fromkeys(["Parencite", "Autocite", "Smartcite"], "Citep"),
    **dict.fromkeys(["textcite", "citeA", "citeN", "citeasnoun"], "citet"),
    **dict.fromkeys(["fullcite", "bibentry"], FULL),
    **dict.fromkeys(["footcite", "footfullcite"], "citep"),
    "Textcite": "Citet",
    "citeNP": "citealp",
    "citeyearNP": "citeyear",
    "nocite": NOCITE,
}
#: The start of a label that Quarto or pandoc-crossref resolves, as in ``@fig-tides``.
CROSS_REFERENCE = re.compile(
    "(?:fig|tbl|lst|sec|eq|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|nte|tip|wrn|imp|cau)[-:]",
    re.IGNORECASE,
)

_EXPLICIT_TITLE = re.compile(r"(?P<title>[^<]*[^<\s])\s*<(?P<target>.+)>")
_NOTE = r"(?:\{([^{}]*)\})?"
_CITED = re.compile(rf" ?{_NOTE} ?([^{{}}\s,]+) ?{_NOTE} ?(?:,|\Z)")


def tex_command(name: str) -> str | None:
    """Return our citation command for the name of a TeX command, or None if there is none."""
    return name if _NATBIB_COMMAND.fullmatch(name) else _EQUIVALENTS.get(name)


def parse_role_text(
    text: str, typeset: Callable[[str], str] = str
) -> tuple[str | None, tuple[Cited, ...]]:
    """Return the explicit title, if any, and the works of ``title <{see}a{p. 3}, b>``.

    There are no works if the text is malformed. `typeset` is applied to the title and the notes.
    """
    text = " ".join(text.split())
    titled = _EXPLICIT_TITLE.fullmatch(text)
    title, target = (typeset(titled["title"]), titled["target"]) if titled else (None, text)
    cited = []
    position = 0
    while position < len(target):
        match = _CITED.match(target, position)
        if match is None:
            return title, ()
        before, after = (
            replace_text(plain_note(note or ""), typeset) for note in match.group(1, 3)
        )
        cited.append(Cited(match[2], before, after))
        position = match.end()
    return title, tuple(cited)
