"""Running a template from its first line to its bibliography, and collecting the result."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source
from sphinx_bst.journal import trials
from sphinx_bst.journal.body import read_body
from sphinx_bst.journal.citation_style import FORMAT_KEYS, CitationStyle
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.commands import template_library
from sphinx_bst.journal.files import TemplateFiles
from sphinx_bst.journal.inference import Printed
from sphinx_bst.journal.template import LabelForm, Place, Template, Variant
from sphinx_bst.journal.tolerant import AUX_FILE, TolerantTeX, Written
from sphinx_bst.journal.trials import notes_on
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.macro_table import dump_macros, tokens_in
from sphinx_bst.tex.meanings import Macro, Meaning
from sphinx_bst.tex.tokens import Token

#: Our \bibitem stays, so the macros that a class shares with its own \bibitem must stay ours too.
_NOT_FOR_THE_BIBLIOGRAPHY = re.compile(
    r"\\(?:[Bb]ibitem(?:Open|Shut|Stop|NoStop)|(?:end)?mcitethebibliography|references?"
    r"|endreferences|bst@(?:hook|done|work)@.*|@(?:begin|end)documenthook|(?:ds|opt|KV)@.*)"
)


def class_macros(tex: TolerantTeX) -> str:
    """Return the table of what the template has defined, with the LaTeX macros that those use."""
    latex, current = template_library().meanings, tex.meanings.current
    chosen = {
        token: meaning
        for token, meaning in current.items()
        if meaning is not latex.get(token) and not _NOT_FOR_THE_BIBLIOGRAPHY.fullmatch(token)
    }
    waiting = list(chosen.values())
    while waiting:
        for token in tokens_in(waiting.pop()) - chosen.keys():
            if (meaning := latex.get(token)) and meaning is current.get(token):
                chosen[token] = meaning
                waiting.append(meaning)
    return dump_macros(_without_clashes(chosen), tex.numbers.current)


def _without_clashes(meanings: dict[Token, Meaning]) -> dict[Token, Meaning]:
    r"""Rename the internal macros, such as ``\@doi``, for which the typesetter has its own use."""
    ours = kernel()
    new_names = {
        token: f"{token}@class"
        for token, meaning in meanings.items()
        if token.startswith(r"\@") and isinstance(meaning, Macro) and token in ours
        if meaning != ours[token] and token != r"\@urlstyle"
    }

    def renamed(meaning: Meaning) -> Meaning:
        if not isinstance(meaning, Macro) or new_names.keys().isdisjoint(tokens_in(meaning)):
            return meaning
        template = (
            part if isinstance(part, int) else tuple(new_names.get(token, token) for token in part)
            for part in meaning.template
        )
        return replace(meaning, template=tuple(template))

    return {new_names.get(token, token): renamed(meaning) for token, meaning in meanings.items()}


_STYLE = re.compile(r"\\bibstyle\s*\{\s*([^{}]*?)(?:\.bst)?\s*\}")
_ENTRY_START = re.compile(r"\s*@\w+\s*\{")
#: These packages have citations of their own but are not read, so the style decides.
_CITING_COMPANIONS = ("abntex2cite", "achicago", "chscite", "inlinebib", "jurabib", "opcit")
_MOST_DIAGNOSTICS = 100
_note = TemplateCode.TEMPLATE_SETTING.diagnostic


def run_template(
    paper: Source,
    files: TemplateFiles,
    limits: Limits,
    given: Mapping[Token, Meaning] | None = None,
) -> Template:
    """Return what `paper` decides. `given` has definitions that precede it."""
    tex = _run_document(paper, files, limits, given or {}, {})
    written = _written_by_bibliography(tex)
    style = _style_line(written)
    # Like LaTeX, run again if the template reads what it writes. natbib reads the style's name.
    output = {name: _text_of(written, name) for name in tex.requested - {AUX_FILE}}
    if style and tex.is_defined(rf"\bibstyle@{style.text}"):
        output[AUX_FILE] = rf"\bibstyle{{{style.text}}}"
    if output := {name: text for name, text in output.items() if text}:
        tex = _run_document(paper, files, limits, given or {}, output)
    control = [line for line in written if _ENTRY_START.match(line.text)]
    styles = trials.citation_styles(tex)
    diagnostics = [*_problems(tex, paper, style, has_citations=bool(styles))]
    if style:
        diagnostics.append(_note(f"the template's style is {style.text}", *style.place))
    if control:
        diagnostics.append(_note("the class passes options to the style", *control[0].place))
    is_left_to_style = any(tex.is_defined(rf"\ver@{name}.sty") for name in _CITING_COMPANIONS)
    has_class = tex.has_class and not (is_left_to_style or _missing_companions(tex, style))
    has_class = has_class and bool(styles)
    if styles and not has_class:
        styles = _only_what_was_set(styles, tex)
    if textual_and := Printed.of(tex.printed_by(r"\bst@textualand")).text:
        words = CitationStyle.of(textual_and=textual_and)
        styles = {form: style.over(words) for form, style in styles.items()}
    variants = [Variant(form, s, tuple(notes_on(tex, s))) for form, s in styles.items()]
    trials.begin_bibliography(tex)
    databases = dict.fromkeys(line.file for line in control)
    return Template(
        citation_style=styles.get(LabelForm.AUTHOR_YEAR)
        or styles.get(LabelForm.NUMBER, CitationStyle()),
        variants=tuple(variants),
        style_name=style.text if style else None,
        macros=class_macros(tex),
        macro_places=tuple(item for item in tex.origins.items() if "@" not in item[0]),
        control_entries="".join(_text_of(written, name) for name in databases),
        has_class=has_class,
        files=tuple(map(str, {**files.sources, **files.present})),
        missing_files=tuple(map(str, files.missing)),
        diagnostics=tuple(diagnostics),
    )


def _run_document(
    paper: Source,
    files: TemplateFiles,
    limits: Limits,
    given: Mapping[Token, Meaning],
    earlier_output: dict[str, str],
) -> TolerantTeX:
    tex = TolerantTeX(template_library(), files, limits)
    tex.meanings.current.update(given)
    tex.earlier_output = earlier_output
    body = tex.run_until("document", paper)
    tex.run_text(r"\bst@begindocument")
    for tokenizer in body:
        read_body(tex, tokenizer)
    tex.run_text(r"\bst@afterbody")
    return tex


def _written_by_bibliography(tex: TolerantTeX) -> list[Written]:
    r"""Return all that the document writes. Some classes name their style in ``\bibliography``."""
    restore = tex.checkpoint()
    tex.run_text(r"\bibliography{references}\relax\UseOneTimeHook{enddocument}")
    written = tex.written
    restore()
    return written


def _style_line(written: list[Written]) -> Written | None:
    """Return the style's name and its place. Of several, BibTeX takes the first."""
    for line in written:
        if line.file == AUX_FILE and (match := _STYLE.search(line.text)) and match[1]:
            return line._replace(text=match[1])
    return None


def _text_of(written: list[Written], file: str) -> str:
    return "".join(f"{line.text}\n" for line in written if line.file == file)


def _missing_companions(tex: TolerantTeX, style: Written | None) -> list[str]:
    """Return the missing packages that are named like the style, as acl.sty is for acl_natbib."""
    name = re.sub("[-_].*", "", PurePosixPath(style.text).name) if style else None
    return [package for package in tex.missing_packages if re.sub("[-_].*", "", package) == name]


def _problems(
    tex: TolerantTeX, paper: Source, style: Written | None, *, has_citations: bool
) -> Iterator[Diagnostic]:
    diagnostics, companions = list(dict.fromkeys(tex.diagnostics)), _missing_companions(tex, style)
    for name, place in tex.missing_packages.items():
        problem, code = f"the package {name[:100]}.sty was not found", TemplateCode.TEMPLATE_SKIPPED
        if name in companions:
            problem += ", so citations may differ from the journal's; put it beside the template"
            code = TemplateCode.TEMPLATE_FILE_MISSING
        diagnostics.append(code.diagnostic(problem, *place))
    diagnostics.sort(key=lambda diagnostic: diagnostic.severity in ("information", "note"))
    for diagnostic in diagnostics[:_MOST_DIAGNOSTICS]:
        yield diagnostic if diagnostic.file else diagnostic._replace(file=paper.name, line=None)
    if tex.is_defined(r"\ver@biblatex.sty"):
        problem = "this template uses biblatex, whose styles cannot be run; choose a .bst style"
        yield TemplateCode.TEMPLATE_NOT_UNDERSTOOD.diagnostic(problem, paper.name)
    elif not has_citations:
        problem = r"this definition of \cite cannot be run, so the style decides how citations look"
        names = (r"\cite", r"\@citex", r"\@cite", r"\bibitem", r"\thebibliography")
        place = next((tex.origins[n] for n in names if n in tex.origins), Place(paper.name, 0))
        yield TemplateCode.TEMPLATE_NOT_UNDERSTOOD.diagnostic(problem, *place)


def _only_what_was_set(
    styles: Mapping[LabelForm, CitationStyle], tex: TolerantTeX
) -> dict[LabelForm, CitationStyle]:
    """Drop the defaults of LaTeX and natbib, which a missing class might have changed."""
    text = r"\usepackage{natbib}" if tex.is_defined(r"\NAT@citex") else ""
    plain = _run_document(Source("", text), TemplateFiles(None, tex.limits), tex.limits, {}, {})
    defaults = trials.citation_styles(plain)
    named = set(tex.named_fields)
    if not (text or {r"\cite", r"\@citex", r"\@cite"}.isdisjoint(tex.origins)):
        named.update(name for name in FORMAT_KEYS.values() if "label" not in name)
    result = {}
    for form, style in styles.items():
        default = defaults.get(form, CitationStyle())
        values = {
            name: getattr(style, name)
            for name in style.explicit
            if name in named or getattr(style, name) != getattr(default, name)
        }
        if "year_separator" in values:
            values["letter_separator"] = style.letter_separator
        result[form] = CitationStyle.of(**values)
    return result
