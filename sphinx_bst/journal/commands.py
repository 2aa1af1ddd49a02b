r"""The commands with which the reading of a template starts, and those of them that are in Python.

These are ``key=value`` lists, ``\write``, and raised text. `packages` and `hooks` have further
ones, and all others are macros in ``stand_ins``.

keyval, xkeyval, kvoptions, pgfkeys and LaTeX's own keys are all stored as keyval does it:
``\KV@family@key`` takes the value, and ``\KV@family@key@default`` is run for a key without one.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple, cast

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.journal import hooks, packages
from sphinx_bst.journal.citation_style import consecutive_runs
from sphinx_bst.journal.files import TemplateFiles, stand_in
from sphinx_bst.journal.packages import global_options, local_options, read_file_name
from sphinx_bst.journal.tolerant import TemplateCommands, TolerantTeX, looks_like_conditional
from sphinx_bst.tex.commands import fonts
from sphinx_bst.tex.commands.lists import pairs, split
from sphinx_bst.tex.commands.registers import Register
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.meanings import Command, Macro, Meaning
from sphinx_bst.tex.quantities import next_significant, read_dimension, read_keyword, read_number
from sphinx_bst.tex.tokenizer import PACKAGE_SYNTAX, Category
from sphinx_bst.tex.tokens import Token, braced, ordinary, source_of
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = TemplateCommands()


def _set_key(
    tex: TolerantTeX, families: Sequence[str], item: list[Token], *, or_unknown: bool = False
) -> bool:
    """Run the code of one ``key=value``. Return False if none of the families has the key.

    With `or_unknown`, a family's handler for unknown keys counts as having it.
    """
    for key, value in pairs(tex, item):
        has_value = len(split(tex, item, "=")) > 1
        name = source_of(key if key else value).strip()
        for family in families:
            macro = rf"\KV@{family}@{name}"
            if not tex.is_defined(macro):
                continue
            tex.define(r"\CurrentOption", Macro.of(item))
            if not has_value and tex.is_defined(f"{macro}@default"):
                tex.run_alone([f"{macro}@default"])
            else:
                tex.run_alone([macro, *braced(value if has_value else [])])
            return True
        for handler in (rf"\bst@unknown@{family}" for family in families if or_unknown):
            if tex.is_defined(handler):
                tex.define(r"\CurrentOption", Macro.of(item))
                tex.run_alone(
                    [handler, *braced(ordinary(name)), *braced(value if has_value else [])]
                )
                return True
    return False


def _families(tex: TolerantTeX) -> list[str]:
    return [family.strip() for family in tex.name_argument().split(",")]


@COMMANDS.command(r"\bst@setkeys")
def set_keys(tex: TolerantTeX) -> None:
    r"""``\bst@setkeys{families}{key=value, ...}``."""
    families = _families(tex)
    for item in split(tex, tex.argument(), ","):
        _set_key(tex, families, item, or_unknown=True)


@COMMANDS.command(r"\bst@processkeys")
def process_keys(tex: TolerantTeX) -> None:
    r"""``\bst@processkeys{families}`` takes the options of the current package as keys."""
    families = _families(tex)
    for option in global_options(tex):
        _set_key(tex, families, option)
    for option in local_options(tex):
        if not _set_key(tex, families, option, or_unknown=True):
            tex.define(r"\CurrentOption", Macro.of(option))
            declared = rf"\ds@{source_of(option)}"
            tex.run_alone([declared if tex.is_defined(declared) else r"\default@ds"])


@COMMANDS.command(r"\bst@declarekeys")
def declare_keys(tex: TolerantTeX) -> None:
    r"""``\bst@declarekeys{family}{key.property=value, ...}``, as pgfkeys and l3keys write it.

    Each property is a macro that takes the family, the key and the value.
    """
    family = tex.name_argument().strip("/")
    for item in split(tex, tex.argument(), ","):
        for left, value in pairs(tex, item):
            key, dot, name = source_of(left).rpartition(".")
            # In pgfkeys, a key is a path whose first part is the family.
            path = name if not dot else key
            if path.startswith("/"):
                family, _, path = path[1:].partition("/")
            handler = r"\bst@property@" + name.partition(":")[0].replace(" ", "").replace("_", "")
            if not dot:
                _set_key(
                    tex, [family], [*ordinary(path), *(["=", *braced(value)] if value else [])]
                )
            elif tex.is_defined(handler):
                names = [*braced(ordinary(family)), *braced(ordinary(path.strip(" /")))]
                tex.run_alone([handler, *names, *braced(value)])


@COMMANDS.command(r"\write")
def write(tex: TolerantTeX) -> None:
    """Keep the text in memory. Nothing is written to a file, and no shell command is run."""
    stream = read_number(tex)
    tex.put_back(next_significant(tex))
    tokens = tex.argument()
    if name := tex.output_names.get(stream):
        tex.write(name, tokens)


@COMMANDS.command(r"\openout")
def openout(tex: TolerantTeX) -> None:
    stream = read_number(tex)
    read_keyword(tex, "=")
    tex.output_names[stream] = read_file_name(tex)


@COMMANDS.command("$")
def dollar(tex: TolerantTeX) -> None:
    tex.in_formula = not tex.in_formula and tex.is_printing
    if tex.in_formula:
        tex.begin_group("$")
    else:
        tex.end_group("$")


@COMMANDS.command(r"\raise")
def raise_box(tex: TolerantTeX) -> None:
    """Treat a box that is raised as a superscript."""
    if read_dimension(tex) > 0 and tex.accept(r"\hbox"):
        tex.push([r"\textsuperscript"])


@COMMANDS.command(r"\bst@arrange")
def arrange(tex: TolerantTeX) -> None:
    r"""``\bst@arrange{sort}{compress}{keys}\work{before the end of a range}``.

    This gives ``\work{key}`` for each key that is shown. The keys of a trial are numbers.
    """
    is_sorted, has_ranges = _is_positive(tex), _is_positive(tex)
    keys = tex.name_argument().split(",")
    work, before_range_end = tex.argument(), tex.argument()
    if is_sorted:
        keys.sort()
    runs = [[position] for position in range(len(keys))]
    if has_ranges:
        runs = consecutive_runs([(key,) for key in keys])
    tokens: list[Token] = []
    for run in runs:
        calls = [[*work, *braced(ordinary(keys[position]))] for position in run]
        for part in [calls[0], before_range_end, calls[-1]] if len(run) > 2 else calls:
            tex.budget.spend(len(part))
            tokens += part
    tex.push(tokens)


def _is_positive(tex: TolerantTeX) -> bool:
    with tex.reading_only(tex.argument()):
        return read_number(tex) > 0


@COMMANDS.command(r"\ExpandArgs")
def expand_arguments(tex: TolerantTeX) -> None:
    r"""``\ExpandArgs{ce}\command{a}{b}`` treats each argument as its letter says."""
    letters, call = tex.name_argument(), tex.argument()
    for letter in letters:
        argument = tex.argument()
        if letter in "cv":
            argument = ["\\" + tex.text_of(argument)]
        if letter in "oVv" and argument:
            with tex.reading_only(argument):
                tex.expand(tex.next())
                argument = tex.stack[::-1]
        elif letter in "exf":
            argument = tex.expanded(argument)
        call += argument if letter in "Nc" else braced(argument)
    tex.push(call)


@COMMANDS.command(r"\NewEnviron", r"\RenewEnviron")
def new_environ(tex: TolerantTeX) -> None:
    r"""Define an environment of the package environ, which gets its text as ``\BODY``.

    We leave the text where it is, and skip it if the code neither prints nor stores ``\BODY``.
    """
    name, options = tex.name_argument(), []
    while (option := tex.optional_argument()) is not None:
        options += ["[", *braced(option), "]"]
    code = tex.argument()
    tex.optional_argument()
    may_store = any(re.fullmatch(r"\\(?:[gx]def|global|@.*)", token) for token in code)
    opening = [] if may_store and r"\BODY" in code else [r"\bst@environ", *braced(code)]
    name_tokens = braced(ordinary(name))
    tex.push([r"\renewenvironment", *name_tokens, *options, *braced(opening), "{", "}"])


@COMMANDS.command(r"\bst@skipenvironment")
def skip_environment(tex: TolerantTeX) -> None:
    name = tex.text_of([r"\@currenvir"])
    if not tex.stack:
        tex.raw_text(rf"\end{{{name}}}")
        tex.end_group(name)


@COMMANDS.command(r"\bst@shortverb")
def short_verbatim(tex: TolerantTeX) -> None:
    r"""``\bst@shortverb{\|}`` makes ``|text|`` verbatim."""
    if sign := source_of(tex.argument()).strip()[-1:]:
        tex.tokenizer.switch_to(tex.tokenizer.syntax.changed(sign, Category.ACTIVE))
        tex.define(f"~{sign}", Command(lambda tex: _skip_in_line(tex, sign)))


def _skip_in_line(tex: Typesetter, sign: str) -> None:
    text, start = tex.tokenizer.text, tex.tokenizer.position
    if not tex.stack and sign in text[start : start + 200].partition("\n")[0]:
        tex.raw_text(sign)


@COMMANDS.command(r"\bst@named")
def named(tex: TolerantTeX) -> None:
    """Record that the template has set these fields of the citation style by name."""
    tex.named_fields.update(tex.name_argument().split(","))


#: A .bbl always has these, but classes test for them to see whether natbib is loaded.
_NOT_IN_LATEX = r"""
    \citep \citet \citealp \citealt \citeauthor \citeyear \citeyearpar \citenum \Citep \Citet
    \Citealp \Citealt \Citeauthor \citetext \citefullauthor \natexlab \ifNAT@numbers \harvarditem
    \bibpunct \setcitestyle \citestyle \chapter \comment \citetalias \citepalias
"""
#: A class's versions of these need boxes and fonts, or would break our stand-ins.
_RESERVED = r"""
    \begin \end \input \usepackage \RequirePackage \IfFileExists \InputIfFileExists \protect \par
    \write \relax \AtBeginDocument \AtEndDocument \list \endlist \item \section \subsection \mbox
    \emph \textit \textbf \textsc \textrm \textup \textnormal \textsuperscript \MakeUppercase
    \selectfont \tiny \scriptsize \footnotesize \small \normalsize \large \Large \LARGE \huge \Huge
    \setlength \addtolength \@ifnextchar \@ifstar \@ifundefined \@for \newcommand \renewcommand
    \providecommand \DeclareRobustCommand \newenvironment \renewenvironment \clearpage \newpage
    \, \hspace \vspace \label ~ \@words \@alias \@ifsame \@eachitem \@eachpair
"""
#: A template that uses one of these expects natbib, even if the class that loads it is missing.
_NATBIB_SETTERS = (r"\bibpunct", r"\setcitestyle", r"\citestyle")


def _unknown_conditional(tex: Typesetter) -> None:
    """Take the test of a package that was not read as false."""
    if tex.accept("{"):
        tex.put_back("{")
        cast("TolerantTeX", tex).attached_arguments()
    else:
        kernel()[r"\iffalse"].run(tex)


@COMMANDS.command(r"\advance")
def advance(tex: TolerantTeX) -> None:
    """Take an unknown name as a new register, so that a loop that counts with it ends."""
    name = next_significant(tex)
    if name and name[0] == "\\" and not tex.is_defined(name):
        tex.meanings.assign(name, Register(name, "number").command(), 0)
    tex.put_back(name)
    kernel()[r"\advance"].run(tex)


_UNKNOWN_CONDITIONAL = Command(_unknown_conditional, expandable=True, role="if")


class TemplateLibrary(NamedTuple):
    """The `Library` of a template."""

    meanings: Mapping[Token, Meaning]
    reserved: frozenset[Token] = frozenset()

    def fallback(self, token: Token) -> Meaning | None:
        if token in _NATBIB_SETTERS:
            return Macro.of([r"\bst@needsnatbib", token])
        return _UNKNOWN_CONDITIONAL if looks_like_conditional(token) else None


@cache
def template_library() -> TemplateLibrary:
    """Return LaTeX as far as classes need it, with the packages for programming."""
    meanings = dict(kernel())
    for name in _NOT_IN_LATEX.split():
        meanings.pop(name, None)
    meanings |= hooks.COMMANDS | packages.COMMANDS | COMMANDS
    for name, value in {"pdfoutput": 1, "eTeXversion": 2, "pdftexversion": 140}.items():
        meanings[f"\\{name}"] = Register(name, "number", value).command()
    tex = TolerantTeX(
        TemplateLibrary(meanings), TemplateFiles(None, DEFAULT_LIMITS), DEFAULT_LIMITS
    )
    for name in ("latex", "etoolbox", "keys", "text"):
        tex.run_file(stand_in(name), PACKAGE_SYNTAX)
    return TemplateLibrary(tex.meanings.current, frozenset([*_RESERVED.split(), *fonts.COMMANDS]))
