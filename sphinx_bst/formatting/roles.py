"""The names of citations as roles and as TeX commands, and the text of a ``cite`` role."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Entry,
    Font,
    Inline,
    Inlines,
    Styled,
    lines_of,
    plain_text,
    replace_text,
)
from sphinx_bst.core.text import Source
from sphinx_bst.formatting.citations import FULL, NOCITE, CitationRequest
from sphinx_bst.formatting.citer import Cited, cited_with_notes, plain_note
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.citation_style import COMMAND_MEANINGS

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
    "alt": "citealt",
    "alts": "citealt*",
    "alias": "citetalias",
    "aliaspar": "citepalias",
    "label": "citenum",
    "labelpar": "citenumpar",
    "year": "citeyearNP",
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

_NATBIB_COMMAND = re.compile(r"[Cc]ite(?:[tp]|al[tp]|[tp]alias|author|year|yearpar|num)?\*?")
#: natbib's equivalents of the commands of biblatex and others. Those in `COMMAND_MEANINGS` keep
#: their names, because the template decides what they mean.
_EQUIVALENTS = {
    **dict.fromkeys(["parencite", "autocite", "smartcite", "supercite"], "citep"),
    **dict.fromkeys(["Parencite", "Autocite", "Smartcite"], "Citep"),
    **dict.fromkeys(["fullcite", "bibentry"], FULL),
    **dict.fromkeys(["footcite", "footfullcite"], "citep"),
    "Textcite": "Citet",
    "citefullauthor": "citeauthor*",
    "nocite": NOCITE,
}
#: The start of a label that Quarto or pandoc-crossref resolves, as in ``@fig-tides``.
CROSS_REFERENCE = re.compile(
    "(?:fig|tbl|lst|sec|eq|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|nte|tip|wrn|imp|cau)[-:]",
    re.IGNORECASE,
)

_NO_OPTIONS = Options()
_IN_FOOTNOTE = ("footcite", "footfullcite")
_BARE_PERCENT = re.compile(r"(?<!\\)%")
_EXPLICIT_TITLE = re.compile(r"(?P<title>[^<]*[^<\s])\s*<(?P<target>.+)>")
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_NOTE = rf"(?:\{{((?:[^{{}}]|{_GROUP})*)\}})?"
#: As in pandoc, the dollars of "$5 to $6" make no formula.
FORMULA = r"\$(?!\s)(?P<tex>(?:[^$\\]|\\.)+)(?<!\s)\$(?!\d)"
_MARK = "\ufdd1"
_MARKUP = re.compile(
    rf"\\(?P<escaped>[*$])|{FORMULA}"
    r"|(?<![\w*])(?P<stars>\*\*?)(?![\s*])(?P<text>[^*]+)(?<![\s\\])(?P=stars)(?![\w*])"
)
_CITED = re.compile(rf" ?{_NOTE} ?([^{{}}\s,]+) ?{_NOTE} ?(?:,|\Z)")


def tex_command(name: str) -> str | None:
    """Return our citation command for the name of a TeX command, or None if there is none."""
    is_ours = _NATBIB_COMMAND.fullmatch(name) or name.rstrip("*") in COMMAND_MEANINGS
    return name if is_ours else _EQUIVALENTS.get(name)


def tex_request(name: str, keys: Sequence[str], before: str, after: str) -> CitationRequest | None:
    """Return the request for a TeX command with its notes, or None if it is not supported."""
    if (command := tex_command(name)) is None:
        return None
    cited = tuple(map(Cited, keys))
    request = CitationRequest(command, cited, name in _IN_FOOTNOTE, tex_notes=(before, after))
    # The template is not known yet, but the keys that the notes cite are needed now.
    return with_macros(request, _NO_OPTIONS)[0]


def with_macros(
    request: CitationRequest, options: Options
) -> tuple[CitationRequest, list[Diagnostic]]:
    """Typeset the TeX notes of `request` with the template's and the preamble's macros."""
    if not any(request.tex_notes):
        return request, []
    (before, first), (after, second) = (tex_note(text, options) for text in request.tex_notes)
    cited = cited_with_notes((work.key for work in request.cited), before, after)
    return replace(request, cited=tuple(cited)), [*first, *second]


def tex_note(text: str, options: Options = _NO_OPTIONS) -> tuple[Inlines, list[Diagnostic]]:
    """Typeset a note of a citation, and return it with its problems."""
    if not text:
        return (), []
    from sphinx_bst.tex import typeset  # slow to import

    has_macros = "\\" in text
    # In a citation in Markdown, a percent sign never starts a comment.
    source = Source("note", _BARE_PERCENT.sub(r"\\%", text))
    document, problems = typeset(
        source,
        preamble=options.preamble if has_macros else None,
        macros=options.template.macros if has_macros and options.template else "",
        limits=options.limits,
    )
    blocks = [part for part in document.content if not isinstance(part, Entry)]
    own = (item._replace(file=None, line=None) for item in problems if item.file == source.name)
    return tuple(node for line in lines_of(blocks) for node in line), [*own]


def parse_role_text(
    text: str,
    typeset: Callable[[str], str] = str,
    formula: Callable[[str], Inlines] = lambda tex: tex_note(f"${tex}$")[0],
) -> tuple[str | None, tuple[Cited, ...]]:
    """Return the explicit title, if any, and the works of ``title <{see}a{p. 3}, b>``.

    There are no works if the text is malformed. `typeset` is applied to the title and the notes.
    A note may have ``*emphasis*``, ``**bold**`` and ``$formulas$``, which `formula` typesets.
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
            replace_text((*_with_markup(note or "", formula),), typeset)
            for note in match.group(1, 3)
        )
        cited.append(Cited(match[2], before, after))
        position = match.end()
    return title, tuple(cited)


def _with_markup(note: str, formula: Callable[[str], Inlines]) -> Iterator[Inline]:
    # Dashes and ties are found with a mark in the place of each piece of markup.
    matches = _MARKUP.finditer(note := note.replace(_MARK, ""))
    for place, text in enumerate(plain_text(plain_note(_MARKUP.sub(_MARK, note))).split(_MARK)):
        if place:
            match = next(matches)
            if match["tex"]:
                yield from formula(match["tex"])
            elif match["stars"]:
                font = Font.BOLD if match["stars"] == "**" else Font.ITALIC
                yield Styled(font, (*_with_markup(match["text"], formula),))
            else:
                yield match["escaped"]
        if text:
            yield text
