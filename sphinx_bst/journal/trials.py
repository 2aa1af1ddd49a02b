r"""Trial runs of a template's bibliography and citations.

A trial does what LaTeX does in two runs. It typesets a short invented ``.bbl``, reads back what
that wrote to the ``.aux`` file, and then cites. `inference` reads what was printed. The notes at
the end of this module tell the user what came of it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Inlines
from sphinx_bst.core.text import Source
from sphinx_bst.journal import inference
from sphinx_bst.journal.citation_style import (
    COMMAND_MEANINGS,
    WITH_AND,
    CitationKind,
    CitationStyle,
)
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.inference import WORKS, Printed, Work
from sphinx_bst.journal.template import LabelForm, Place
from sphinx_bst.journal.tolerant import TolerantTeX
from sphinx_bst.tex.inlines import inlines_of
from sphinx_bst.tex.meanings import Macro

_TEXT_MARK = "Entrytext"
#: The ways in which styles put authors and years into \bibitem. A class understands one or two.
_NAMED_ITEMS = (
    r"\bst@bibitem[\protect\citeauthoryear{<long>}{<short>}{<year>}]{<key>}",
    r"\bst@bibitem[\protect\citeauthoryear{<short>}{<year>}]{<key>}",
    r"\bst@bibitem[\protect\citeauthoryear{<long>}{<short>}{<digits>}{<letter>}]{<key>}",
    r"\harvarditem[<short>]{<long>}{<year>}{<key>}",
    r"\bst@bibitem[\protect\astroncite{<short>}{<year>}]{<key>}",
    r"\bst@bibitem[\protect\SCcite{<short>}{<year>}]{<key>}",
    r"\bst@bibitem[\protect\citename{<short>, }<year>]{<key>}",
    r"\bst@bibitem[<short>(<year>)<long>]{<key>}",
)
#: Any class prints this label as it is, so it does not show what kind of citation the class wants.
_PLAIN_NAMED_ITEM = r"\bst@bibitem[<short>, <year>]{<key>}"
_IN_A_SERIES = ("citenum", "citealp", "citet")
_NUMBERED_ITEM = r"\bst@bibitem{<key>}"
_TEXT_ITEM = r"\bst@bibitem[<short>]{<key>}"


class _Trial(NamedTuple):
    """The label of the second entry, and a function that cites entries of the trial."""

    label: Printed
    cite: inference.Cite


def citation_styles(tex: TolerantTeX) -> dict[LabelForm, CitationStyle]:
    """Return the citation style for each form of label with which the template could cite."""
    restore_template = tex.checkpoint()
    styles: dict[LabelForm, CitationStyle] = {}
    tex.run_text(r"\bst@choosecite")
    for simplification in ("", r"\bst@plainlist", r"\bst@plainnatbib"):
        tex.run_text(simplification)
        for form, style in _styles(tex).items():
            styles[form] = styles[form].over(style) if form in styles else style
        numbered = styles.get(LabelForm.NUMBER)
        if styles and (numbered is None or numbered.sets("label_open")):
            break
    restore_template()
    if numbered and (named := styles.get(LabelForm.AUTHOR_YEAR)):
        # These apply if the user asks for numbers after all.
        label = {name: getattr(numbered, name) for name in numbered.explicit if "label" in name}
        styles[LabelForm.AUTHOR_YEAR] = named.over(CitationStyle.of(**label))
    return styles


def _styles(tex: TolerantTeX) -> dict[LabelForm, CitationStyle]:
    restore = tex.checkpoint()
    styles = {}
    trial = _run(tex, _NUMBERED_ITEM, restore)
    if numbered := inference.numbered_style(trial.cite, trial.label):
        styles[LabelForm.NUMBER] = numbered = _with_commands(tex, trial, numbered)
        text_label = inference.text_label(_run(tex, _TEXT_ITEM, restore).label)
        styles[LabelForm.TEXT] = text_label.over(numbered)
    is_raised = numbered and numbered.kind is CitationKind.SUPER
    for item in _NAMED_ITEMS if is_raised else (*_NAMED_ITEMS, _PLAIN_NAMED_ITEM):
        trial = _run(tex, item, restore)
        if style := inference.author_year_style(trial.cite, trial.label):
            if item is not _PLAIN_NAMED_ITEM:
                style = style.over(CitationStyle.of(kind=CitationKind.AUTHOR_YEAR))
        else:
            style = inference.numbered_style(trial.cite, trial.label)
        if style:
            styles[LabelForm.AUTHOR_YEAR] = _with_commands(tex, trial, style)
            break
    restore()
    return styles


def _with_commands(tex: TolerantTeX, trial: _Trial, style: CitationStyle) -> CitationStyle:
    """Add what the template means by the commands that journals use in different ways."""
    usual, commands = trial.cite("1"), []
    for name, default in COMMAND_MEANINGS.items():
        if tex.is_defined(f"\\{name}"):
            noted = trial.cite("1", "Note", name) if name == "cite" else Printed.of([])
            meaning = inference.meaning_of(trial.cite("1", command=name), noted, usual)
            if meaning in _IN_A_SERIES and trial.cite("1,5", command=name).match(r".*\sand\s.*"):
                meaning += WITH_AND
            is_numbered = style.kind is not CitationKind.AUTHOR_YEAR and "2001" not in usual.text
            if meaning not in (None, default, "citep" if is_numbered and name == "cite" else None):
                commands.append((name, meaning))
    return style.over(CitationStyle.of(commands=tuple(commands))) if commands else style


def aliases(tex: TolerantTeX) -> tuple[tuple[str, Inlines], ...]:
    r"""Return the text that ``\defcitealias`` has given to each key."""
    result = []
    for name in [name for name in tex.meanings.current if name.startswith(r"\al@")]:
        tex.meanings.assign(r"\bst@alias", Macro.of([name]), 0)
        result.append((name[4:], inlines_of(tex.printed_by(r"\bst@alias"), find_links=False)))
    return tuple(result)


def begin_bibliography(tex: TolerantTeX) -> None:
    """Run the start of the bibliography, since classes define many of its macros only there."""
    start = r"\begin{thebibliography}{9}\begin{entries of the trial}"
    tex.earlier_output[tex.bbl_file] = start
    if not tex.run_until("entries of the trial", Source("", r"\bibliography{references}")):
        tex.run_until("entries of the trial", Source("", start))


def _run(tex: TolerantTeX, item: str, restore: Callable[[], None]) -> _Trial:
    restore()
    has_names = item not in (_NUMBERED_ITEM, _TEXT_ITEM)
    tex.run_text("".join(map(_work_data, WORKS)) + rf"\bst@names{str(has_names).lower()}")
    items = "".join(f"{_filled(item, work)} {_TEXT_MARK}\n\n" for work in WORKS)
    tex.earlier_output[tex.bbl_file] = (
        f"\\begin{{thebibliography}}{{9}}\n{items}\\end{{thebibliography}}\n"
    )
    already_written = len(tex.written)
    printed = Printed.of(tex.printed_by(r"\bst@beforetrial\bibliography{references}\relax"))
    for line in tex.written[already_written:]:
        if line.file == tex.aux_file:
            tex.run_text(line.text)

    def cite(keys: str, note: str = "", command: str = "bst@cite") -> Printed:
        option = f"[{note}]" if note else ""
        return Printed.of(tex.printed_by(rf"\{command}{option}{{{keys}}}\relax\relax"))

    second = re.search(f"{_TEXT_MARK}(.*?){_TEXT_MARK}", printed.text, re.IGNORECASE)
    return _Trial(printed.part(*second.span(1)) if second else Printed.of([]), cite)


def _filled(item: str, work: Work) -> str:
    values = {**work._asdict(), "digits": work.year, "year": work.year + work.letter}
    return re.sub(r"<(\w+)>", lambda match: values[match[1]], item)


def _work_data(work: Work) -> str:
    """Return the definition from which the stand-ins take a work. They do not parse its label."""
    arguments = "".join(f"{{{value}}}" for value in work)
    return rf"\@namedef{{bst@work@{work.key}}}{{\bst@setwork{arguments}}}"


_CITATION_MACRO = re.compile(
    r"\\(?:NAT@(?:open|close|sep|aysep|yrsep|cmt|sort|cmprs)|ifNAT@(?:numbers|super|longnames)"
    r"|@?cite|@citex|cite(?:left|right|punct|dash|mid|form))"
)
_LABEL_MACRO = re.compile(r"\\(?:@biblabel|bibnumfmt|thebibliography)")
#: natbib assigns these again when the document begins, which hides the template's own line.
_NATBIB_ASSIGNS = (r"\@cite", r"\@citex", r"\@biblabel", r"\thebibliography")


def notes_on(tex: TolerantTeX, style: CitationStyle) -> Iterator[Diagnostic]:
    """Yield a note on the citations and one on the labels, if the template has set them."""
    note = TemplateCode.TEMPLATE_SETTING.diagnostic
    if style.explicit and (place := _last_origin(tex, _CITATION_MACRO)):
        yield note(f"citations look like {_example(style)}", *place)
    has_label = style.sets("label_open") or style.sets("label_close")
    is_shown = style.kind is not CitationKind.AUTHOR_YEAR or style.author_year_labels
    if has_label and is_shown and (place := _last_origin(tex, _LABEL_MACRO)):
        label = "Ito, 2001" if style.author_year_labels else "1"
        yield note(f"labels look like {style.label_open}{label}{style.label_close}", *place)


def _last_origin(tex: TolerantTeX, macros: re.Pattern[str]) -> Place | None:
    names = [name for name in tex.origins if macros.fullmatch(name)]
    if tex.is_defined(r"\NAT@citex"):
        names.sort(key=lambda name: name not in _NATBIB_ASSIGNS)
    return tex.origins[names[-1]] if names else None


def _example(style: CitationStyle) -> str:
    if style.kind is CitationKind.AUTHOR_YEAR or style.sets("author_year_separator"):
        works = [f"{name}{style.author_year_separator}2001" for name in ("Ito", "Roy")]
        return style.open + style.separator.join(works) + style.close
    each = (style.open, style.close) if style.bracket_each else ("", "")
    numbers = [f"{each[0]}{number}{each[1]}" for number in ("1345" if style.sort else "3451")]
    if style.ranges:
        start = int(style.sort)
        numbers[start : start + 3] = [style.range_separator.join(numbers[start : start + 3 : 2])]
    text = style.separator.join(numbers)
    text = text if style.bracket_each else style.open + text + style.close
    return f"{text} in a superscript" if style.kind is CitationKind.SUPER else text
