r"""``\documentclass``, ``\usepackage``, ``\input``, and the options of classes and packages.

The state is in the macros that LaTeX uses, such as ``\opt@name.sty``, because classes read them.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from sphinx_bst.core.text import Source
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.files import PICTURES, SUFFIXES, general_packages, stand_in
from sphinx_bst.journal.hooks import run_hook
from sphinx_bst.journal.template import Place
from sphinx_bst.journal.tolerant import OpenPackage, TemplateCommands, TolerantTeX
from sphinx_bst.styles.lookup import how_to_get
from sphinx_bst.tex.commands.conditionals import choose
from sphinx_bst.tex.commands.lists import joined, split
from sphinx_bst.tex.macro_table import tokens_in
from sphinx_bst.tex.meanings import RELAX, Macro
from sphinx_bst.tex.tokenizer import DOCUMENT_SYNTAX, PACKAGE_SYNTAX
from sphinx_bst.tex.tokens import Token, braced, is_run, ordinary, source_of, spelling

COMMANDS = TemplateCommands()

_REVTEX = re.compile(r"revtex4(?:-[12])?\.cls")
#: The files that ours always replace. Publishers rename apacite, but change little in it.
_REPLACED = {
    "natbib": r"natbib\.sty",
    "cite": r"cite\.sty",
    "overcite": r"overcite\.sty",
    "apacite": r".*apacite\.sty",
    "amsrefs": r"amsrefs\.sty",
    "babel": r"babel\.sty",
    "doi": r"doi\.sty",
    "hyperref": r"hyperref\.sty",
    "drafts": r"(?:todonotes|changes|ifdraft)\.sty",
    "subfiles": r"subfiles\.cls",
    "article": r"(?:(?:ext|lt?j[st]?|js?|ujs?|bxjs|ctex)?art(?:icle)?|scrartcl|proc|minimal|letter"
    r"|standalone|beamer|ltxdoc)\.cls",
    "book": r"(?:(?:ext|lt?j[st]?|js?|ujs?|bxjs|ctex)?(?:book|rep(?:ort)?)|scrbook|scrreprt"
    r"|memoir)\.cls",
}
#: The files that ours replace if they are missing. Kits load these and do not ship them.
_EMULATED = {
    "natbib": r".*natbib\.sty",
    "harvard": r"harvard\.sty",
    "apalike": r"apalike\.sty",
    "amsart": r"ams(?:art|proc|book)\.cls",
    "revtex": _REVTEX.pattern,
}
#: Classes parse the versions of packages. Each one passes for recent.
_VERSION = "2099/01/01 v99.0 recent"
#: The environments whose text is no TeX, whatever a class makes of them.
_VERBATIM = re.compile(r"(?i:\w*verbatim\w*|lstlisting|minted|CCSXML|filecontents)\*?")
#: An environment that we do not know is probably verbatim if it has such a name.
_LIKE_VERBATIM = re.compile(r"(?i)verb|.listing|minted|^comment$|(?<!pseudo)code|^S(?:in|out)put$")
_CALLS_VERBATIM = re.compile(r"(?i)verbatim|\\comment$|\\lst@|\\lstlisting")
#: A missing package with such a name probably changes the citations.
_CITING_PACKAGE = re.compile(r"cite|^(?:chicago|named|authordate.*|theapa|mslapa|rsc|achemso)$")


@COMMANDS.command(r"\documentclass")
def documentclass(tex: TolerantTeX) -> None:
    options, name = _options_and_name(tex)
    tex.define_text(r"\@classoptionslist", joined([","], options))
    tex.define_text(r"\@raw@classoptionslist", joined([","], options))
    tex.define_text(r"\bst@documentclass", ordinary(PurePosixPath(name).name))
    tex.has_class = True
    _load(tex, name, ".cls", options)


@COMMANDS.command(r"\documentstyle")
def documentstyle(tex: TolerantTeX) -> None:
    """Begin a document of LaTeX 2.09, whose options are also the names of packages."""
    documentclass(tex)
    for option in global_options(tex):
        _load(tex, source_of(option), ".sty", [])


@COMMANDS.command(r"\LoadClass")
def load_class(tex: TolerantTeX) -> None:
    options, name = _options_and_name(tex)
    _load(tex, name, ".cls", options)


@COMMANDS.command(r"\usepackage", r"\RequirePackage")
def usepackage(tex: TolerantTeX) -> None:
    options, names = _options_and_name(tex)
    for name in filter(None, names.split(",")):
        _load(tex, name, ".sty", options)


def _options_and_name(tex: TolerantTeX) -> tuple[list[list[Token]], str]:
    options = _option_list(tex, tex.optional_argument() or [])
    name = tex.name_argument().replace(" ", "")
    tex.optional_argument()  # the date of the oldest version that will do
    return options, name


def _option_list(tex: TolerantTeX, tokens: Sequence[Token]) -> list[list[Token]]:
    return list(filter(None, split(tex, tex.expanded(tokens), ",")))


def _load(tex: TolerantTeX, path: str, suffix: str, options: list[list[Token]]) -> None:
    name = PurePosixPath(path).name
    if tex.is_defined(rf"\ver@{name}{suffix}"):
        return
    tex.define_text(rf"\ver@{name}{suffix}", ordinary(_VERSION))
    _pass_options(tex, options, name + suffix)
    kind = "class" if suffix == ".cls" else "package"
    run_hook(tex, f"{kind}/{name}/before")
    run_hook(tex, f"file/{name}{suffix}/before")
    if source := _package_source(tex, path, suffix):
        outer = {macro: tex.body_of(macro) for macro in (r"\@currname", r"\@currext")}
        outer_default = tex.meaning(r"\default@ds")
        tex.packages.append(OpenPackage(name, suffix))
        tex.define_text(r"\@currname", ordinary(name))
        tex.define_text(r"\@currext", [suffix[1:]])
        tex.define(r"\default@ds", RELAX)
        try:
            tex.run_file(source, PACKAGE_SYNTAX)
            with tex.reading_from(tex.tokenizer_for(Source("", ""), PACKAGE_SYNTAX)):
                run_hook(tex, f"end/{name}{suffix}")
        finally:
            tex.packages.pop()
        for macro, body in outer.items():
            tex.define_text(macro, body)
        tex.define(r"\default@ds", outer_default)
    run_hook(tex, f"file/{name}{suffix}/after")
    run_hook(tex, f"{kind}/{name}/after")


def _package_source(tex: TolerantTeX, path: str, suffix: str) -> Source | None:
    name = PurePosixPath(path).name
    if ours := _stand_in_for(name + suffix, _REPLACED):
        return ours
    if suffix == ".sty" and name in general_packages():
        return None
    file = path + suffix
    if own := tex.contents.get(file):
        return own
    if found_at := _find(tex, file):
        return tex.files.read(found_at)
    ours = _stand_in_for(name + suffix, _EMULATED)
    # REVTeX's journals are in files of their own. Ours is enough only as the base of another class,
    # and only if that asks for none of the journals that cite in a way of their own.
    is_revtex = _REVTEX.fullmatch(name + suffix)
    options = _names(split(tex, tex.body_of(rf"\opt@{name}{suffix}"), ","))
    is_enough = not is_revtex or (
        tex.packages and {"prb", "rmp", "aapm", "sor"}.isdisjoint(options)
    )
    if ours and is_enough and not tex.files.refusal(file):
        if is_revtex:
            tex.missing_packages[name + suffix] = tex.place
        return ours
    if suffix == ".cls":
        tex.has_class = False
        report_lack(tex, file, tex.place)
        return ours or stand_in("article")
    if tex.files.refusal(file) or _CITING_PACKAGE.search(name):
        report_lack(tex, file, tex.place)
    else:
        tex.missing_packages[name + suffix] = tex.place
    return ours


def report_lack(tex: TolerantTeX, file: str, place: Place) -> None:
    """Warn that a class, or a file that decides the citations or the style, was not read."""
    name = PurePosixPath(file).name
    if name in tex.lacks:
        return
    if not tex.files.refusal(file):
        tex.lacks[name] = None
    # A class comes with its other files.
    wanted = (
        name if name.endswith((".cls", ".sty")) else tex.text_of([r"\bst@documentclass", ".cls"])
    )
    remedy = f"put it beside the paper, or {how_to_get(wanted[:100], [tex.files.directory])}"
    tex.diagnostics.append(tex.files.not_read(file, place, "the journal's settings", remedy))


def _stand_in_for(file: str, patterns: dict[str, str]) -> Source | None:
    names = (name for name, pattern in patterns.items() if re.fullmatch(pattern, file))
    return next(map(stand_in, names), None)


def _find(tex: TolerantTeX, name: str) -> Path | None:
    tex.budget.spend(1000)  # a search on the disk takes as long as this many tokens
    path = tex.text_of([r"\input@path"]) if tex.is_defined(r"\input@path") else ""
    imported = source_of(tex.body_of(r"\bst@directory"))
    return tex.files.find(name, [imported, "", *re.findall(r"\{([^{}]*)\}", path)[:10]])


@COMMANDS.command(r"\bst@standin")
def input_stand_in(tex: TolerantTeX) -> None:
    """Run the part that several stand-ins share."""
    if (name := tex.name_argument()) in ("article", "citing"):
        tex.run_file(stand_in(name), PACKAGE_SYNTAX)


def _pass_options(tex: TolerantTeX, options: list[list[Token]], file: str) -> None:
    macro = rf"\opt@{file}"
    tex.define_text(macro, joined([","], [tex.body_of(macro), *options]))


@COMMANDS.command(r"\@pass@ptions")
def pass_options(tex: TolerantTeX) -> None:
    suffix, options = tex.name_argument(), _option_list(tex, tex.argument())
    for name in tex.name_argument().split(","):
        _pass_options(tex, options, f"{PurePosixPath(name.strip()).name}.{suffix}")


def local_options(tex: TolerantTeX) -> list[list[Token]]:
    """Return the options that were given to the class or package that is being loaded."""
    file = tex.packages[-1].name + tex.packages[-1].suffix if tex.packages else ""
    return list(filter(None, split(tex, tex.body_of(rf"\opt@{file}"), ",")))


def global_options(tex: TolerantTeX) -> list[list[Token]]:
    """Return the options of the document's class, which apply to every package."""
    if tex.packages and tex.packages[-1].suffix == ".cls":
        return []
    return list(filter(None, split(tex, tex.body_of(r"\@classoptionslist"), ",")))


@COMMANDS.command(r"\DeclareOption")
def declare_option(tex: TolerantTeX) -> None:
    if tex.accept("*"):
        tex.define(r"\default@ds", Macro.of(tex.argument()))
        return
    name = tex.name_argument()
    tex.define(rf"\ds@{name}", Macro.of(tex.argument()))
    if tex.packages:
        tex.packages[-1].declared_options[name] = None


@COMMANDS.command(r"\ExecuteOptions")
def execute_options(tex: TolerantTeX) -> None:
    for name in _names(_option_list(tex, tex.argument())):
        if tex.is_defined(rf"\ds@{name}"):
            _run_option(tex, name, rf"\ds@{name}")


@COMMANDS.command(r"\ProcessOptions")
def process_options(tex: TolerantTeX) -> None:
    """Run the options in the order of their declaration, or with a star in the order given."""
    in_given_order = tex.accept("*")
    if not tex.packages:
        return
    declared = tex.packages[-1].declared_options
    local, inherited = _names(local_options(tex)), _names(global_options(tex))
    tex.budget.spend(len(declared))
    if in_given_order:
        names = [name for name in inherited if name in declared] + local
    else:
        given = {*inherited, *local}
        names = [name for name in declared if name in given]
        names += [name for name in local if name not in declared]
    for name in names:
        is_known = tex.is_defined(rf"\ds@{name}")
        _run_option(tex, name, rf"\ds@{name}" if is_known else r"\default@ds")
    for name in declared:
        tex.define(rf"\ds@{name}", RELAX)


def _names(options: list[list[Token]]) -> list[str]:
    return [source_of(option).replace(" ", "") for option in options]


def _run_option(tex: TolerantTeX, name: str, code: Token) -> None:
    outer = tex.meaning(r"\CurrentOption")
    tex.define(r"\CurrentOption", Macro.of(ordinary(name)))
    tex.run_alone([code])
    tex.define(r"\CurrentOption", outer)


@COMMANDS.command(r"\@if@ptions")
def if_options(tex: TolerantTeX) -> None:
    r"""``\@if@ptions{suffix}{name}{options}`` tests whether a file was given all these options."""
    suffix, name = tex.name_argument(), tex.name_argument()
    given = _names(split(tex, tex.body_of(rf"\opt@{name}.{suffix}"), ","))
    choose(tex, set(_names(_option_list(tex, tex.argument()))) <= set(given))


def read_file_name(tex: TolerantTeX) -> str:
    r"""Read the argument of ``\input``, which may have no braces."""
    if (token := tex.next_expanded()) == " ":
        token = tex.next_expanded()
    if token == "{":
        return tex.text_of(tex.rest_of_group()).strip(' "')
    name = []
    while token and is_run(token):
        name.append(spelling(token))
        token = tex.next_expanded()
    tex.put_back(token)
    return "".join(name).strip('"')


def input_source(tex: TolerantTeX, name: str) -> Source | None:
    r"""Return the file that ``\input{name}`` reads, or None if there is nothing to run."""
    tex.requested.add(name)
    if name in tex.earlier_output:
        return Source("", tex.earlier_output[name])
    if own := tex.contents.get(name) or tex.contents.get(f"{name}.tex"):
        return own
    if PurePosixPath(name).stem in general_packages() and name.endswith(".sty"):
        return None
    path = _find_input(tex, name)
    return tex.files.read(path) if path else None


def _find_input(tex: TolerantTeX, name: str) -> Path | None:
    has_suffix = PurePosixPath(name).suffix in SUFFIXES
    return (None if has_suffix else _find(tex, f"{name}.tex")) or _find(tex, name)


@COMMANDS.command(r"\input", r"\@@input")
def input_(tex: TolerantTeX) -> None:
    if not _run_input(tex, name := read_file_name(tex)) and name and tex.place.file:
        _report_unread(tex, name)


@COMMANDS.command(r"\@input", r"\@input@")
def input_if_present(tex: TolerantTeX) -> None:
    _run_input(tex, read_file_name(tex))


@COMMANDS.command(r"\include")
def include(tex: TolerantTeX) -> None:
    name = read_file_name(tex).removesuffix(".tex")
    chosen = source_of(tex.body_of(r"\@partlist")).split(",")
    is_chosen = name in (part.strip().removesuffix(".tex") for part in chosen)
    if is_chosen or not tex.is_defined(r"\@partlist"):
        tex.push([r"\input", *braced(ordinary(name))])


def _run_input(tex: TolerantTeX, name: str) -> bool:
    """Run a file. Return False if that fails, though LaTeX would have run something."""
    if _stand_in_for(name, _REPLACED):
        _load(tex, name[:-4], name[-4:], [])
    elif source := input_source(tex, name):
        tex.run_file(source)
    else:
        path = _find_input(tex, name)
        return bool(path and path.suffix in SUFFIXES)
    return True


def _report_unread(tex: TolerantTeX, name: str) -> None:
    path = PurePosixPath(name)
    file = name if path.suffix in SUFFIXES or _find_input(tex, name) else f"{name}.tex"
    is_output = path.stem == tex.job and path.suffix not in SUFFIXES
    is_general = path.name.partition(".")[0] in general_packages()
    if tex.packages and path.suffix in (".rtx", ".cfg"):
        report_lack(tex, file, tex.place)
    elif is_output or is_general or path.suffix in PICTURES or "#" in name or "\\" in name:
        pass
    elif (other := _find_input(tex, name)) and not tex.files.concerns_citations(other):
        pass  # a file of another type, such as a table of numbers
    elif tex.in_body:
        tex.unread_text.append(tex.files.not_read(file, tex.place, "its citations"))
    elif tex.packages and not tex.files.refusal(file):
        problem = f"the file {name[:100]} was not found in the template's directory"
        tex.diagnostics.append(TemplateCode.TEMPLATE_SKIPPED.diagnostic(problem, *tex.place))
    else:
        tex.diagnostics.append(tex.files.not_read(file, tex.place, "its settings and macros"))


@COMMANDS.command(r"\IfFileExists")
def if_file_exists(tex: TolerantTeX) -> None:
    name = tex.name_argument()
    is_general = name.endswith(".sty") and name[:-4] in general_packages()
    tex.requested.add(name)
    is_written = name in tex.earlier_output or name in tex.contents
    tex.define_text(r"\@filef@und", [*ordinary(name), " "])
    exists = is_general or is_written or _stand_in_for(name, _REPLACED) or _find_input(tex, name)
    branches = tex.argument(), tex.argument()
    if not exists and _is_journal_file(tex, name, branches[1]):
        report_lack(tex, name, tex.place)
    elif not exists and r"\input" in branches[0] and tex.files.refusal(name):
        _report_unread(tex, name)
    # LaTeX stores the branch in a macro, so a definition in it has each # doubled.
    tex.push([r"\def", r"\reserved@a", *braced(branches[not exists]), r"\reserved@a"])


def _is_journal_file(tex: TolerantTeX, name: str, otherwise: Sequence[Token]) -> bool:
    """Return whether a class looks for the settings of one journal, and has none built in."""
    if not tex.packages or tex.packages[-1].suffix != ".cls":
        return False
    if journal := re.fullmatch(r"([a-z]+)(?:4-[12])?\.rtx", name):
        # REVTeX also tries each of its options as the name of a society. Only in version 4.0 is
        # there a file for "rmp" alone.
        is_named = re.fullmatch("aps|aip|aapm|sor|apsrmp", journal[1]) or name == "rmp.rtx"
        return bool(is_named) and not tex.is_defined(rf"\rtx@{journal[1]}")
    return name.endswith(".cfg") and any(re.search("(?i)warning|error", t) for t in otherwise)


@COMMANDS.command(r"\endinput")
def endinput(tex: TolerantTeX) -> None:
    """End the file after the current line."""
    tokenizer = tex.tokenizer
    text, position = tokenizer.text, tokenizer.position
    # After a control word, the tokenizer has skipped the blanks and the end of the line.
    recent = text[max(position - 200, 0) : position]
    line_end = text.find("\n", position - len(recent) + len(recent.rstrip()), tokenizer.end)
    if line_end >= 0:
        tokenizer.end = max(line_end, position)


@COMMANDS.command(r"\begin")
def begin(tex: TolerantTeX) -> None:
    name = tex.name_argument()
    tex.enter_environment(name)
    if name.startswith("filecontents"):
        _keep_contents(tex, name)
        return
    if _is_verbatim(tex, name):
        options = tex.optional_argument() if name == "lstlisting" and tex.in_body else None
        tex.raw_text(rf"\end{{{name}}}")
        tex.push(options or [])  # a caption may cite
        return
    run_hook(tex, f"env/{name}/before", once=False)
    tex.push([r"\def", r"\@currenvir", *braced(ordinary(name)), f"\\{name}"])
    tex.begin_group(name)
    run_hook(tex, f"env/{name}/begin", once=False)


def _is_verbatim(tex: TolerantTeX, name: str) -> bool:
    if _VERBATIM.fullmatch(name):
        return True
    if not isinstance(opening := tex.meaning(f"\\{name}"), Macro):
        return bool(_LIKE_VERBATIM.search(name))
    # Authors define a \comment for their remarks, beside the environment of the same name.
    is_command = name == "comment" and not tex.is_defined(r"\endcomment")
    return is_command or any(t[0] == "\\" and _CALLS_VERBATIM.search(t) for t in tokens_in(opening))


def _keep_contents(tex: TolerantTeX, environment: str) -> None:
    """Keep a file that the paper carries. As in LaTeX, one on the disk wins by default."""
    options, name = source_of(tex.optional_argument() or []), tex.name_argument()
    file, line = tex.tokenizer.name, tex.tokenizer.line
    text = tex.raw_text(rf"\end{{{environment}}}")
    overwrites = re.search("overwrite|force", options) or tex.is_defined(r"\ver@filecontents.sty")
    if overwrites or not _find(tex, name):
        tex.contents[name] = Source(file, "\n" * (line - 1) + text)


@COMMANDS.command(r"\bst@preambleof")
def preamble_of(tex: TolerantTeX) -> None:
    """Run the preamble of the main file, for one of its subfiles."""
    if source := input_source(tex, name := tex.name_argument()):
        open_packages, tex.packages = tex.packages, []
        try:
            preamble = source._replace(text=source.text.partition(r"\begin{document}")[0])
            tex.run_file(preamble, DOCUMENT_SYNTAX)
        finally:
            tex.packages = open_packages
    else:
        tex.diagnostics.append(tex.files.not_read(name, tex.place, "its settings and macros"))
