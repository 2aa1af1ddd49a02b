"""Running a paper or a template from its first line to its end, and collecting the result."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath, PurePosixPath

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.journal import trials
from sphinx_bst.journal.body import BodyReader, run_bibliography
from sphinx_bst.journal.citation_style import FORMAT_KEYS, CitationStyle
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.commands import template_library
from sphinx_bst.journal.files import TemplateFiles
from sphinx_bst.journal.inference import Printed
from sphinx_bst.journal.packages import report_lack
from sphinx_bst.journal.paper import AuxItem, Paper, aux_items, with_aux_items
from sphinx_bst.journal.template import LabelForm, Place, Template, Variant
from sphinx_bst.journal.tolerant import OTHER_AUX_FILE, TolerantTeX, Written
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.macro_table import dump_macros, tokens_in
from sphinx_bst.tex.meanings import Macro, Meaning
from sphinx_bst.tex.tokens import Token, source_of

#: Our \bibitem stays, so the macros that a class shares with its own \bibitem must stay ours too.
_NOT_FOR_THE_BIBLIOGRAPHY = re.compile(
    r"\\(?:[Bb]ibitem(?:Open|Shut|Stop|NoStop)|(?:end)?mcitethebibliography|references?"
    r"|endreferences|bst@(?:hook|done|work)@.*|@(?:begin|end)documenthook|(?:ds|opt|KV)@.*)"
)


_CONTROL_ENTRY = re.compile(r"\s*@\w*(?:control|ctl)\s*\{\s*([^,\s}]*)", re.IGNORECASE)
#: These packages have citations of their own but are not read, so the style decides.
_CITING_COMPANIONS = ("abntex2cite", "achicago", "chscite", "inlinebib", "jurabib", "opcit")
#: The options of inputenc whose names Python does not know. ASCII is read as UTF-8.
_ENCODINGS = {"ansinew": "cp1252", "applemac": "mac-roman", "macce": "mac-latin2", "ascii": None}
#: REVTeX 4.0 writes its footnotes to this file, as ``stand_ins/text.tex`` says.
_ENDNOTES = "endnotes.bbl"
_MOST_DIAGNOSTICS = 100
_note = TemplateCode.TEMPLATE_SETTING.diagnostic


def run_document(
    source: Source,
    files: TemplateFiles,
    limits: Limits,
    given: Mapping[Token, Meaning] | None = None,
) -> Paper:
    """Return what `source` cites, and what it decides. `given` has definitions that precede it."""
    tex, body = _run(source, files, limits, given or {}, {})
    written = _written_in_all(tex, body)
    style = next(
        (item for item in _items(written, tex.aux_file) if item.command == "bibstyle"), None
    )
    # Like LaTeX, run again if the template reads what it writes. natbib reads the style's name.
    output = {name: _text_of(written, name) for name in tex.requested - {tex.aux_file}}
    if style and tex.is_defined(rf"\bibstyle@{style.name}"):
        output[tex.aux_file] = rf"\bibstyle{{{style.name}}}"
    if output := {name: text for name, text in output.items() if text}:
        tex, body = _run(source, files, limits, given or {}, output)
        written = _written_in_all(tex, body)
    style = style or next(
        (item for item in _items(written, OTHER_AUX_FILE) if item.command == "bibstyle"), None
    )
    return _paper(tex, body, written, _template(tex, body, written, source, style))


def _run(
    source: Source,
    files: TemplateFiles,
    limits: Limits,
    given: Mapping[Token, Meaning],
    earlier_output: dict[str, str],
) -> tuple[TolerantTeX, BodyReader]:
    tex = TolerantTeX(template_library(), files, limits, PurePath(source.name).stem or "paper")
    tex.meanings.current.update(given)
    tex.earlier_output = earlier_output
    tex.filter = body = BodyReader(tex)
    # A chapter has no preamble, and the text of a file that is only a preamble cites nothing.
    body.in_preamble = bool(re.search(r"\\(?:document|begin\s*\{document|input|usep)", source.text))
    body.in_preamble |= not re.search(r"\\(?:no)?cite[tp]?\b", source.text)
    open_files = tex.run_until("document", source)
    body.in_preamble = True
    tex.run_text(r"\bst@begindocument")
    body.in_preamble = False
    for tokenizer in open_files:
        if not body.has_ended:
            tex.finish_file(tokenizer)
    tex.filter = None
    return tex, body


def _written_in_all(tex: TolerantTeX, body: BodyReader) -> list[Written]:
    r"""Return all that the document writes, up to the hooks at its end."""
    restore, length = tex.checkpoint(), len(tex.written)
    if not body.at_bibliography:
        run_bibliography(tex, ["references"])
    tex.earlier_output[tex.bbl_file] = ""
    tex.run_text(r"\UseOneTimeHook{enddocument}")
    # A database that is named after the last line of the paper is our own, or REVTeX's empty one.
    late = [line for line in tex.written[length:] if r"\bibdata" not in line.text]
    restore()
    return [*tex.written, *late]


def _items(written: Iterable[Written], file: str) -> list[AuxItem]:
    lines = (line for line in written if line.file == file)
    return [item for line in lines for item in aux_items(line.text, line.place)]


def _text_of(written: Iterable[Written], file: str) -> str:
    return "".join(f"{line.text}\n" for line in written if line.file == file)


def _paper(tex: TolerantTeX, body: BodyReader, written: list[Written], template: Template) -> Paper:
    items, others = _items(written, tex.aux_file), _items(written, OTHER_AUX_FILE)
    problems = [item for item in dict.fromkeys(tex.unread_text) if item not in template.diagnostics]
    own, further = ([*dict.fromkeys(_places(part, "bibdata"))] for part in (items, others))
    has_chapters = tex.is_defined(r"\ver@chapterbib.sty")
    typed = [
        Place(text.name, len(text.text) - len(text.text.lstrip("\n")) + 1)
        for text in body.typed_lists
    ]
    if len(places := [*(own if has_chapters else own[:1]), *typed, *further]) > 1:
        is_merged = (has_chapters and len(own) > 1) or not (own or typed)
        result = "they are merged into one" if is_merged else "only the main one is used"
        problem = (
            f"the paper has {len(places)} bibliographies, and {result}; for one of them with its "
            "own labels, name its .aux file, with the paper as the template"
        )
        problems.append(TemplateCode.PAPER_DIFFERS.diagnostic(problem, *places[1]))
    if not (own or typed):
        items += others
    entries = [line for line in written if not _CONTROL_ENTRY.match(line.text)]
    controls = {m[1] for line in written if (m := _CONTROL_ENTRY.match(line.text))}
    items = [i for i in items if not (i.command == "citation" and i.name in controls)]
    databases = {name: Source(name, _text_of(entries, name)) for name in tex.output_names.values()}
    paper = Paper(
        template,
        endnotes=_text_of(written, _ENDNOTES),
        encoding=_encoding(tex),
        moved_citation=_moved_citation(body, written, tex.aux_file),
        diagnostics=tuple(problems[:_MOST_DIAGNOSTICS]),
    )
    listed = with_aux_items(paper, items, tex.files, {**databases, **tex.contents})
    has_entries = tuple(d for d in listed.databases if isinstance(d, str) or "@" in d.text)
    listed = replace(listed, databases=has_entries)
    if any(isinstance(d, str) or d in tex.contents.values() for d in has_entries):
        return listed
    paper = replace(paper, citations=listed.citations)
    if body.typed_lists:
        return replace(paper, typed_list=body.typed_lists[0])
    # arXiv has a paper's .bbl, and often not its databases.
    if own and (path := tex.files.find(tex.bbl_file)) and (bbl := tex.files.read(path)):
        problem = f"the paper's databases cannot be read, so its list comes from {tex.bbl_file}"
        notice = TemplateCode.BBL_USED.diagnostic(problem, *own[0])
        return replace(paper, typed_list=bbl, diagnostics=(*paper.diagnostics, notice))
    return listed


def _moved_citation(body: BodyReader, written: list[Written], aux: str) -> tuple[str, Place] | None:
    """Return a citation whose number changes if a list of figures or the like repeats it."""

    def keys_in(lines: list[Written]) -> list[str]:
        return [*dict.fromkeys(i.name for i in _items(lines, aux) if i.command == "citation")]

    if not body.repeated:
        return None
    keys, before = keys_in(written), keys_in(written[: min(body.contents.values())])
    early = dict.fromkeys([*before, *(key for key in body.repeated if key in keys)])
    moved = (key for key, usual in zip(early, keys, strict=False) if key != usual)
    return next(((key, body.repeated[key]) for key in moved), None)


def _places(items: Iterable[AuxItem], command: str) -> Iterator[Place]:
    return (item.place for item in items if item.command == command)


def _encoding(tex: TolerantTeX) -> str | None:
    name = source_of(tex.body_of(r"\opt@inputenc.sty")).rpartition(",")[2].strip()
    name = _ENCODINGS.get(name, name) or ""
    try:
        "text".encode(name)
    except (LookupError, ValueError):
        return None
    return None if name.startswith("utf") else name


def _template(
    tex: TolerantTeX,
    body: BodyReader,
    written: list[Written],
    source: Source,
    style: AuxItem | None,
) -> Template:
    aliases = trials.aliases(tex)
    if body.at_bibliography:
        body.at_bibliography()  # an appendix may change the labels for a list of its own
    tex.run_text(r"\bst@afterbody")
    control = [line for line in written if _CONTROL_ENTRY.match(line.text)]
    _report_missing_packages(tex, style)
    style_name = _style_name(tex, style) if style else None
    if not style and not body.typed_lists:
        tex.diagnostics += tex.unread_text  # it may be in one of those files
    styles = trials.citation_styles(tex)
    diagnostics = [*_problems(tex, source, has_citations=bool(styles))]
    if style:
        diagnostics.append(_note(f"the template's style is {style.name}", *style.place))
    if control:
        diagnostics.append(_note("the class passes options to the style", *control[0].place))
    is_left_to_style = any(tex.is_defined(rf"\ver@{name}.sty") for name in _CITING_COMPANIONS)
    has_class = tex.has_class and bool(styles) and not (is_left_to_style or tex.lacks)
    if styles and not has_class:
        styles = _only_what_was_set(styles, tex)
    textual_and = Printed.of(tex.printed_by(r"\bst@textualand")).text
    words = {"textual_and": textual_and, "aliases": aliases}
    named = CitationStyle.of(**{name: value for name, value in words.items() if value})
    styles = {form: style.over(named) for form, style in styles.items()}
    variants = [Variant(form, s, tuple(trials.notes_on(tex, s))) for form, s in styles.items()]
    trials.begin_bibliography(tex)
    return Template(
        citation_style=styles.get(LabelForm.AUTHOR_YEAR) or styles.get(LabelForm.NUMBER, named),
        variants=tuple(variants),
        style_name=style_name,
        macros=_class_macros(tex),
        macro_places=tuple(item for item in tex.origins.items() if "@" not in item[0]),
        control_entries="".join(f"{line.text}\n" for line in control),
        control_keys=tuple(dict.fromkeys(body.control_keys)),
        has_class=has_class,
        lacks=tuple(tex.lacks),
        diagnostics=tuple(diagnostics),
    )


def _style_name(tex: TolerantTeX, style: AuxItem) -> str:
    """Return the style's name, in the case of its file. Warn if that file may not be read."""
    name = PurePosixPath(style.name.removesuffix(".bst") + ".bst")
    if (path := tex.files.find(str(name))) and path.name.lower() == name.name.lower():
        return str(name.with_name(path.name)).removesuffix(".bst")
    if tex.files.refusal(str(name)):
        tex.diagnostics.append(tex.files.not_read(str(name), style.place, "that copy of the style"))
    return str(name).removesuffix(".bst")


def _report_missing_packages(tex: TolerantTeX, style: AuxItem | None) -> None:
    """Report each missing package, with a warning if it decides the bibliography."""
    stem = re.sub("[-_].*", "", PurePosixPath(style.name).name) if style else None
    for file, place in tex.missing_packages.items():
        # A package that is named like the style belongs to it, as acl.sty does to acl_natbib. A
        # class that builds on REVTeX and names no style leaves that to REVTeX.
        if re.sub("[-_.].*", "", file) == stem or (file.endswith(".cls") and not style):
            report_lack(tex, file, place)
        else:
            problem = f"{file[:100]} was not found"
            tex.diagnostics.append(TemplateCode.TEMPLATE_SKIPPED.diagnostic(problem, *place))


def _problems(tex: TolerantTeX, source: Source, *, has_citations: bool) -> Iterator[Diagnostic]:
    diagnostics = list(dict.fromkeys(tex.diagnostics))
    diagnostics.sort(key=lambda diagnostic: diagnostic.severity in ("information", "note"))
    for diagnostic in diagnostics[:_MOST_DIAGNOSTICS]:
        yield diagnostic if diagnostic.file else diagnostic._replace(file=source.name, line=None)
    if tex.is_defined(r"\ver@biblatex.sty"):
        problem = "this template uses biblatex, whose styles cannot be run; choose a .bst style"
        yield TemplateCode.TEMPLATE_NOT_UNDERSTOOD.diagnostic(problem, source.name)
    elif not has_citations:
        problem = r"this definition of \cite cannot be run, so the style decides how citations look"
        names = (r"\cite", r"\@citex", r"\@cite", r"\bibitem", r"\thebibliography")
        place = next((tex.origins[n] for n in names if n in tex.origins), Place(source.name, 0))
        yield TemplateCode.TEMPLATE_NOT_UNDERSTOOD.diagnostic(problem, *place)


def _only_what_was_set(
    styles: Mapping[LabelForm, CitationStyle], tex: TolerantTeX
) -> dict[LabelForm, CitationStyle]:
    """Drop the defaults of LaTeX and natbib, which a missing class might have changed."""
    text = r"\usepackage{natbib}" if tex.is_defined(r"\NAT@citex") else ""
    plain = _run(Source("", text), TemplateFiles(None, tex.limits), tex.limits, {}, {})[0]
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


def _class_macros(tex: TolerantTeX) -> str:
    """Return the table of what the template has defined, with the LaTeX macros that those use."""
    latex, current = template_library().meanings, tex.meanings.current
    chosen = {
        token: meaning
        for token, meaning in current.items()
        if meaning is not latex.get(token) and not _NOT_FOR_THE_BIBLIOGRAPHY.fullmatch(token)
    }
    if r"\BibitemShut@ltx" in current:  # REVTeX's own version removes the space before the period
        chosen[r"\BibitemShut"] = current[r"\bst@BibitemShut"]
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
