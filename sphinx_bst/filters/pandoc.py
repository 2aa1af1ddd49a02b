"""``sphinx-bst-pandoc``: a JSON filter that takes the place of pandoc's ``--citeproc``."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from sphinx_bst.core.diagnostics import BstError, Code, Diagnostic, bad_option
from sphinx_bst.core.document import Citation, Document, Inline, Inlines, lines_of, nodes_in
from sphinx_bst.core.text import Source
from sphinx_bst.filters.books import cited_keys
from sphinx_bst.filters.host import FilterRun
from sphinx_bst.formatting.citations import NOCITE, CitationRequest
from sphinx_bst.formatting.citer import WITHOUT_AUTHORS, Cited, cited_with_notes, is_raised
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import OPTIONS, ValueKind, boolean, paths
from sphinx_bst.formatting.roles import CROSS_REFERENCE, tex_command
from sphinx_bst.formatting.writers import pandoc as writer
from sphinx_bst.formatting.writers.pandoc import Element, PandocInline, attributes, element
from sphinx_bst.journal.files import read_tex
from sphinx_bst.journal.reading import read_paper
from sphinx_bst.styles.lookup import style_directories
from sphinx_bst.tex import typeset

_HELP = """\
usage: pandoc FILE --filter sphinx-bst-pandoc [-M bst-OPTION=VALUE]...

Format pandoc's citations with a BibTeX style. The metadata `bibliography` names the databases, and
`biblio-style` the style. Each option of `sphinx-bst render` is a field too, such as
`bst-template`."""

#: pandoc's own names for our options.
_STANDARD_FIELDS = {"bibliography": "bst-bib", "biblio-style": "bst-style"}
_FIELDS_BEFORE_BODY = ("title", "subtitle", "abstract")
_TEX_COMMAND = re.compile(r"\\([A-Za-z]+\*?)")
_COMMAND_WITH_KEY = re.compile(
    rf"{_TEX_COMMAND.pattern}\s*(?:\[[^\]]{{0,200}}\]){{0,2}}\{{\s*([^\s,{{}}]+)"
)
_DEFINED_COMMAND = re.compile(r"\\(?:def|let|\w+command\*?)\s*\{?\\([A-Za-z]+)")
_TEX_COMMENT = re.compile(r"(?<!\\)%.*")
_SPACES = ("Space", "SoftBreak")
#: pandoc's braces around a locator, as in ``[@key, {pp. iv, vi} and more]``.
_BRACED_LOCATOR = re.compile(r"\A[,\s]*(?:\{([^{}]*)\})?")
#: pandoc reads a file's name in YAML as Markdown, with smart punctuation.
_AS_TYPED = str.maketrans({"–": "--", "—": "---", "’": "'", "…": "...", "\N{NO-BREAK SPACE}": " "})


class PandocCode(Code):
    """Problems with pandoc's reading of a document."""

    CITATION_DROPPED = (
        "warning",
        "pandoc does not know a citation command of a LaTeX paper, and has left it out.",
        "Run pandoc with --from latex+raw_tex.",
    )


class _Site(NamedTuple):
    """A citation, and the element of the document that its text replaces."""

    request: CitationRequest
    target: Element
    #: The element before it in the same line.
    previous: Element | None
    #: The name of its command, or "" if it was not typed in TeX.
    tex_name: str


def main() -> int:
    """Filter the document on standard input, and return the exit status."""
    if {"-h", "--help"} & {*sys.argv[1:]} or sys.stdin.isatty():
        print(_HELP)
        return 0
    run = FilterRun()
    return run.exchange(lambda document: _filtered(document, run))


def _filtered(document: Element, run: FilterRun) -> Element:
    if not {"meta", "blocks"} <= document.keys():
        raise bad_option("standard input is not pandoc's JSON; use pandoc --filter")
    meta = document["meta"]
    names = (name for name in meta if name.startswith(("bst-", "bst_")))
    run.configure({new: _value(meta[old]) for old, new in _STANDARD_FIELDS.items() if old in meta})
    run.configure({name: _value(meta[name]) for name in names})
    parts = [*(meta.get(name) for name in _FIELDS_BEFORE_BODY), document["blocks"]]
    parts += (meta[name] for name in meta if name not in (*_FIELDS_BEFORE_BODY, "nocite"))
    if not (run.given.get("bib") or run.given.get("template")):
        # Without any database, only brackets or a TeX command show that a citation is meant.
        if any(site.request.command != "citet" or site.tex_name for site in _sites(parts, None)):
            raise bad_option("name a database with --bibliography FILE, or in the metadata")
        return document

    if (template := run.given.get("template")) and any(s.tex_name for s in _sites(parts, None)):
        _use_as_paper(template, parts, run)
    formatter = _formatter(run, meta)
    sites = list(_sites(parts, formatter))
    listed = (
        cited for site in _sites(meta.get("nocite"), formatter) for cited in site.request.cited
    )
    requests = [*(site.request for site in sites), CitationRequest(NOCITE, tuple(listed))]
    citations, bibliography, _ = formatter.resolve(requests, _keys_of_book(document, formatter))
    if not bibliography.entries:
        errors = (d for d in bibliography.diagnostics if d.severity == "error" and d.file)
        if cause := next(errors, None):
            raise BstError(cause)
    for citation in citations:
        run.diagnostics += (formatter.missing_key(key, None, None) for key in citation.missing)
        run.diagnostics += citation.problems
    run.diagnostics += bibliography.diagnostics

    has_list = not boolean(_value(meta.get("suppress-bibliography")) or False)
    has_links = has_list and boolean(_value(meta.get("link-citations")) is not False)
    for site, citation in zip(sites, citations, strict=False):
        _put(site, citation.text, has_links, _is_book_page(meta))
    if has_list and bibliography.document.content:
        _add_list(document, bibliography.resolved, any(site.tex_name for site in sites))
    # Quarto, --citeproc and --natbib would make a second list from these.
    for name in ("bibliography", "nocite"):
        meta.pop(name, None)
    return document


def _use_as_paper(template: str, parts: list[Any], run: FilterRun) -> None:
    """Take the whole list from the template, if it is the very paper that pandoc has read."""
    limits = run.options().limits
    paper = read_paper(template, limits)
    sites = list(_sites(parts, None))
    if not {key for site in sites for key in site.request.keys} <= {*paper.keys}:
        return
    # pandoc lists the paper's own databases too, but does not know where to find them.
    named = filter(os.path.isfile, paths(run.given.get("bib", ())))
    run.given["bib"] = [run.given.pop("template"), *named]
    kept = {site.tex_name for site in sites}
    for file in dict.fromkeys(place.file for _, place in paper.citations):
        with suppress(BstError):
            run.diagnostics += _dropped_commands(
                read_tex(Path(file), limits, None), kept, paper.keys
            )


def _dropped_commands(tex: Source, kept: set[str], keys: list[str]) -> Iterator[Diagnostic]:
    """Yield a warning for each citation command in `tex` that pandoc's reader has left out."""
    text = _TEX_COMMENT.sub("", tex.text)
    kept = kept | {*_DEFINED_COMMAND.findall(text)}
    for match in _COMMAND_WITH_KEY.finditer(text):
        name, key = match.groups()
        if name not in kept and key in keys and tex_command(name) not in (None, NOCITE):
            problem = f"pandoc has dropped the citation \\{name}{{{key}}}; add --from latex+raw_tex"
            line = text.count("\n", 0, match.start()) + 1
            yield PandocCode.CITATION_DROPPED.diagnostic(problem, tex.name, line, key, name)


def _is_book_page(meta: Element) -> bool:
    """Return whether Quarto is rendering one page of a book in HTML.

    It would then hide a div called ``refs``, and make its own list from the class ``citation``.
    """
    return "book" in meta and _is_quarto_html(meta)


def _is_quarto_html(meta: Element) -> bool:
    return "quarto-version" in meta and any(word.startswith("html") for word in sys.argv[1:])


def _keys_of_book(document: Element, formatter: Formatter) -> list[str]:
    """Return the keys that a Quarto book cites, if this is its page of references."""
    if not (_is_book_page(document["meta"]) and _refs_div(document["blocks"])):
        return []
    root = Path(os.environ.get("QUARTO_PROJECT_DIR", ""))
    items = _value(document["meta"]["book"]).get("render", ())
    pages = (root / item["file"] for item in items if "file" in item)
    return cited_keys(pages, formatter.catalog.keys.find)


def _formatter(run: FilterRun, meta: Element) -> Formatter:
    """Load the files. LaTeX names them relative to the paper, and Quarto to the project."""
    others = [os.path.dirname(run.given.get("template", "")), os.environ.get("QUARTO_PROJECT_DIR")]  # noqa: PTH120
    directories = [Path(), *map(Path, filter(None, others))]

    def existing(name: str) -> str:
        return next((str(d / name) for d in directories if os.path.exists(d / name)), name)  # noqa: PTH110

    for name, value in run.given.items():
        if OPTIONS[name].kind is ValueKind.PATHS:
            run.given[name] = [*map(existing, paths(value))]
        elif OPTIONS[name].kind is ValueKind.PATH:
            run.given[name] = existing(value)
    options = run.options()
    language = options.style_options.with_default_language(str(_value(meta.get("lang")) or ""))
    directories += style_directories(options.bib)
    return load(replace(options, style_options=language), directories=directories)


def _value(node: Element | None) -> Any:
    """Return a value of the metadata as it was typed."""
    match node:
        case {"t": "MetaMap", "c": fields}:
            return {name: _value(field) for name, field in fields.items()}
        case {"t": "MetaList", "c": items}:
            return [*map(_value, items)]
        case {"t": "MetaBool" | "MetaString", "c": value}:
            return value
        case {"c": content}:
            return _typed_text(content).translate(_AS_TYPED)
    return None


def _typed_text(content: Any) -> str:
    match content:
        case {"t": "Str", "c": str(text)} | {"t": "Code" | "RawInline", "c": [_, str(text)]}:
            return text
        case {"t": kind} if kind in _SPACES:
            return " "
        case {"c": inner}:
            return _typed_text(inner)
        case list():
            return "".join(map(_typed_text, content))
    return ""


def _sites(content: Any, formatter: Formatter | None) -> Iterator[_Site]:
    """Yield the citations in any part of a document, in reading order."""
    if isinstance(content, dict):
        yield from _sites(content.get("c") if "t" in content else [*content.values()], formatter)
    elif isinstance(content, list):
        previous = None
        for item in content:
            match item:
                case {"t": "Cite", "c": [works, typed]}:
                    yield from _cite_sites(item, works, typed, previous, formatter)
                case {"t": "RawInline" | "RawBlock", "c": ["tex" | "latex", str(tex)]}:
                    if request := _raw_request(tex):
                        yield _Site(request, item, previous, _command_name(tex))
                case dict() | list():
                    yield from _sites(item, formatter)
            previous = item if isinstance(item, dict) else None


def _cite_sites(
    cite: Element,
    works: list[Element],
    typed: list[Element],
    previous: Element | None,
    formatter: Formatter | None,
) -> Iterator[_Site]:
    """Yield the site of a ``Cite``. Cross-references in it are left to the host."""
    references = [
        work
        for work in works
        if CROSS_REFERENCE.match(work["citationId"])
        and not (formatter and formatter.catalog.keys.find(work["citationId"]))
    ]
    if not (works := [work for work in works if work not in references]):
        return
    if references and formatter:
        # The citation goes into an element of its own, after the cross-references.
        own = element("Span", attributes(), [])
        labels = "; ".join(f"@{work['citationId']}" for work in references)
        kept = element("Cite", references, [element("Str", f"[{labels}]")])
        cite.update(element("Span", attributes(), [kept, {"t": "Space"}, own]))
        cite, previous = own, None
    is_tex = [part["t"] for part in typed] == ["RawInline"]
    name = _command_name(_typed_text(typed)) if is_tex else ""
    modes = [work["citationMode"]["t"] for work in works]
    command = tex_command(name) or (
        "citet"
        if modes[0] == "AuthorInText"
        else (WITHOUT_AUTHORS if set(modes) == {"SuppressAuthor"} else "citep")
    )
    cited = tuple(
        Cited(work["citationId"], _note(work["citationPrefix"]), _note(work["citationSuffix"]))
        for work in works
    )
    yield _Site(CitationRequest(command, cited), cite, previous, name)


def _command_name(tex: str) -> str:
    return match[1] if (match := _TEX_COMMAND.match(tex)) else ""


def _raw_request(tex: str) -> CitationRequest | None:
    """Read a citation command that pandoc has left as raw TeX."""
    name = _command_name(tex)
    if not (command := tex_command(name)):
        return None
    document, _ = typeset(Source("citation", r"\citep" + tex[len(name) + 1 :]))
    match nodes_in(document.content, Citation):  # type: ignore[arg-type]
        case [citation, *_] if len([*lines_of(document.content)]) == 1:  # type: ignore[arg-type]
            cited = cited_with_notes(citation.keys, citation.before, citation.after)
            return CitationRequest(command, tuple(cited))
    return None


def _note(elements: Sequence[Element]) -> Inlines:
    """Return a prefix or a suffix, without the comma and the braces of pandoc's syntax."""
    nodes: list[Inline] = []
    for item in elements:
        if item["t"] == "Str" or item["t"] in _SPACES:
            earlier = nodes.pop() if nodes and isinstance(nodes[-1], str) else ""
            nodes.append(f"{earlier}{_typed_text(item)}")
        elif item["t"] == "Cite" and (site := next(_sites([item], None), None)):
            request = site.request
            command = request.command if site.tex_name else "citealp"
            keys = tuple(cited.key for cited in request.cited)
            nodes.append(Citation(command, keys, request.cited[0].before, request.cited[-1].after))
        else:
            nodes.append(PandocInline(json.dumps(item), _typed_text(item)))
    if nodes and isinstance(nodes[0], str):
        nodes[0] = _BRACED_LOCATOR.sub(lambda match: match[1] or "", nodes[0]).lstrip(", ")
    return tuple(filter(None, nodes))


def _put(site: _Site, text: Inlines, has_links: bool, in_book: bool) -> None:
    keys = " ".join(writer.short_anchor(cited.key) for cited in site.request.cited)
    inlines = writer.write_inlines(text, in_link=not has_links)
    span = element(
        "Span", attributes("bst-citation" if in_book else "citation", data_cites=keys), inlines
    )
    site.target.update(element("Para", [span]) if site.target["t"] == "RawBlock" else span)
    # As in LaTeX, a superscript removes the space or the tie before it.
    if is_raised(text) and (previous := site.previous) and previous["t"] in (*_SPACES, "Str"):
        previous.update(element("Str", previous.get("c", "").rstrip("\N{NO-BREAK SPACE}")))


def _add_list(document: Element, bibliography: Document, is_latex: bool) -> None:
    """Fill the ``refs`` div, or else append one, under a heading as pandoc would."""
    blocks = document["blocks"]
    if (div := _refs_div(blocks)) is None:
        title = document["meta"].get("reference-section-title")
        ends_with_heading = bool(blocks) and blocks[-1]["t"] == "Header"
        # LaTeX and Quarto would print a heading above their own lists.
        in_quarto = _is_quarto_html(document["meta"])
        if title or ((is_latex or in_quarto) and not ends_with_heading):
            text = writer.write_inlines([str(_value(title) or "References")])
            text = title["c"] if title and title["t"] == "MetaInlines" else text
            blocks.append(
                element("Header", 1 + in_quarto, attributes(identifier="bibliography"), text)
            )
        if blocks and blocks[-1]["t"] == "Header" and "unnumbered" not in blocks[-1]["c"][1][1]:
            blocks[-1]["c"][1][1].append("unnumbered")
        blocks.append(div := element("Div", attributes(identifier="refs"), []))
    if _is_book_page(document["meta"]):
        div["c"][0][0] = "bst-refs"
    has_labels = any(entry.label for entry in bibliography.entries)
    classes = ["references", "csl-bib-body", *["hanging-indent"] * (not has_labels)]
    div["c"][0][1] = list(dict.fromkeys([*div["c"][0][1], *classes]))
    div["c"][1] += writer.write(bibliography, for_latex=sys.argv[1:] in (["latex"], ["beamer"]))


def _refs_div(content: Any) -> Element | None:
    match content:
        case {"t": "Div", "c": [["refs", *_], _]}:
            return content  # type: ignore[no-any-return]
        case {"t": "Div", "c": [_, blocks]} | list(blocks):
            return next(filter(None, map(_refs_div, blocks)), None)
    return None
