"""Fuzz the reader of templates.

Run ``python -m tests.tools.fuzz_template DIRECTORY -max_total_time=600``. It needs atheris.

The mutation test uses the same seeds and the same check.
"""

import pickle
import re
import sys
from functools import partial

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.journal.class_macros import typeset_with_fallback
from sphinx_bst.journal.commands import template_library
from sphinx_bst.journal.document import run_document
from sphinx_bst.journal.files import TemplateFiles
from sphinx_bst.tex import typeset
from tests.support.tex_notation import check_promises
from tests.tools.fuzz_tex import fuzz

SEEDS = [
    r"\usepackage[numbers,sort&compress]{natbib}\bibpunct[: ]{[}{]}{,}{s}{}{;}\citestyle{agu}",
    r"\usepackage[super]{cite}\def\citeleft{(}\def\@biblabel#1{\textbf{#1}.}\usepackage{apacite}",
    r"\def\@cite#1#2{$^{#1\if@tempswa, #2\fi}$}\def\citeauthoryear#1#2#3{#2 #3}\let\jn\emph",
    r"\DeclareOption{a}{\def\jn{A}}\DeclareOption*{}\ExecuteOptions{a}\ProcessOptions*",
    r"\define@choicekey*+{k}{m}[\v\n]{a,b}[a]{\let\jn\v}{}\setkeys{k}{m=b,m}\DeclareBoolOption{x}",
    r"\DeclareKeys[l]{s.store=\jn,f.if=f}\SetKeys[l]{s={x},f}\pgfkeys{/a/b/.code={#1},/a/b=1}",
    r"\AtBeginDocument{\def\jn#1{#1}\patchcmd\jn{#1}{(#1)}{}{}}\AddToHook{cmd/jn/after}{x}",
    r"\NewDocumentCommand\jn{s t+ O{a} D<>{b} u; m}{\IfBooleanTF{#1}{#3}{#6}}\toks0={#}\the\toks0",
    r"\newwrite\o\openout\o=a.b \write\o{@C{c,^^Ja=1}}\input a.b \IfFileExists{a.b}{}{}\endinput",
    r"\ifboolexpr{not (bool{a} or togl{b})}{\ifpdf\ifodd\x\fi\fi}{}\afterassignment\jn\count@=1",
    r"\ExplSyntaxOn\cs_new:Npn\a:n#1{}\ExplSyntaxOff\catcode`\^^M=13 \LoadClass{book}",
    r"\begin{document}\verb|x|\iftrue\bibliographystyle{plainnat}\fi\bibliography{r}\end{document}",
    r"\def\x#1{\cite{#1}}\begin{document}\x{a}\iffalse\cite{b}\fi\citep*<c>[d][e]{f}\footnote{\url{%}}",
    r"\NewEnviron{e}{\BODY}\begin{document}\begin{e}\nocite{*}\end{e}\MakeShortVerb{\|}|\subfile{a/b}|",
    r"\begin{filecontents}{r.bib}@misc{a}\end{filecontents}\defcitealias{a}{A}\ExpandArgs{ce}\def{a}{b}",
    r"\begin{document}\begin{thebibliography}{9}\bibitem{a}A\end{thebibliography}\putbib\lstinline!x!",
]
VOCABULARY = [
    *sorted({*re.findall(r"\\[A-Za-z@]+", "".join(SEEDS)), *template_library().meanings}),
    *"{}[]%#\\\n,=*$^~-1",
]
_LIMITS = DEFAULT_LIMITS._replace(expansions=3000)
_BBL = Source("paper.bbl", r"\bibitem{a}A \jn{x} \doi{10.1/x}" "\n" r"\bibitem{b}B")


def check(text):
    """Any text gives a template that can be stored, and whose macros give a valid document."""
    paper = Source("paper.tex", r"\documentclass{article}\makeatletter " + text)
    result = run_document(paper, TemplateFiles(None, _LIMITS), _LIMITS)
    template = result.template
    assert pickle.loads(pickle.dumps(result)) == result
    assert all(diagnostic.severity != "error" for diagnostic in template.diagnostics)
    document, _ = typeset_with_fallback(partial(typeset, limits=_LIMITS), _BBL, template, None)
    check_promises(document)


if __name__ == "__main__":
    fuzz(check, SEEDS, VOCABULARY, *sys.argv[1:])
