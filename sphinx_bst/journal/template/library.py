"""The macros with which the reading of a template starts."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple, cast

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.journal.template.commands import hooks, keys, output, packages
from sphinx_bst.journal.template.files import TemplateFiles, stand_in
from sphinx_bst.journal.template.tolerant import TolerantTeX, looks_like_conditional
from sphinx_bst.tex.commands import fonts
from sphinx_bst.tex.commands.registers import Register
from sphinx_bst.tex.library import kernel
from sphinx_bst.tex.meanings import Command, Macro, Meaning
from sphinx_bst.tex.quantities import next_significant
from sphinx_bst.tex.tokenizer import PACKAGE_SYNTAX
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.typesetter import Typesetter

#: A .bbl always has these, but classes test for them to see whether natbib is loaded.
_NOT_IN_LATEX = r"""
    \citep \citet \citealp \citealt \citeauthor \citeyear \citeyearpar \citenum \Citep \Citet
    \Citealp \Citealt \Citeauthor \citetext \citefullauthor \natexlab \ifNAT@numbers \harvarditem
    \bibpunct \setcitestyle \citestyle \chapter \comment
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


def _advance(tex: Typesetter) -> None:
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
        del meanings[name]
    for module in (hooks, keys, output, packages):
        meanings.update(module.COMMANDS)
    meanings[r"\advance"] = Command(_advance)
    for name, value in {"pdfoutput": 1, "eTeXversion": 2, "pdftexversion": 140}.items():
        meanings[f"\\{name}"] = Register(name, "number", value).command()
    tex = TolerantTeX(
        TemplateLibrary(meanings), TemplateFiles(None, DEFAULT_LIMITS), DEFAULT_LIMITS
    )
    for name in ("latex", "etoolbox", "keys"):
        tex.run_file(stand_in(name), PACKAGE_SYNTAX)
    return TemplateLibrary(tex.meanings.current, frozenset([*_RESERVED.split(), *fonts.COMMANDS]))
