"""Fuzz the typesetter.

Run ``python -m tests.tools.fuzz_tex DIRECTORY -max_total_time=600``. It needs atheris.

The mutation test shares the seeds and the check.
"""

import re
import sys
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.formatting.writers import html, latex, markdown, text
from sphinx_bst.tex import packages
from sphinx_bst.tex.commands import PRIMITIVES
from tests.support.tex_notation import cases, check_promises, run

SEEDS = [
    *(
        rf"\bibitem{{k}}{tex}"
        for name in ("latex", "lenient", "formulas")
        for tex, _ in cases(name)
    ),
    r"\bibitem[A et~al.(1987{\natexlab{a}})A, B]{k}\bibitem[\citeauthoryear{A}{B}{1}]{l}",
    r"\harvarditem[A]{B}{1}{k}\harvardurl{x}\bibitem[A, 1987]{l}\APACrefYearMonthDay{1}{2}{3}",
    r"\begin{biblist}\bib{k}{article}{author={A, B}, date={2001-02}, book={b={T}}}\end{biblist}",
    r"\bibitem[{A\jbdy{1}}]{k}\jbbibargs{\bibnf{A}{B}{C}{}{}}{}{}{\btxprintmonthyear.1{2}{long}}{}",
    "\\documentclass{a}\\def\\a{b}\n"
    "\\begin{thebibliography}{9}\\bibitem{k}\\a\\end{thebibliography}",
    "<ul><li><a href='x'>a</a> <i>b</i> &amp;</ul>",
]
_PACKAGES = "".join(
    path.read_text("utf-8") for path in Path(packages.__file__).parent.glob("*.tex")
)
_COMMANDS = {*PRIMITIVES, *re.findall(r"\\[A-Za-z@]+", _PACKAGES + "".join(SEEDS))}
VOCABULARY = [*sorted(_COMMANDS), *[*"{}[]$#%^_~\\\n =`-1", "\u0301", ""] * 30]
_LIMITS = DEFAULT_LIMITS._replace(expansions=500)


def check(source):
    """Any input gives a valid document that every writer accepts, or one of our own errors."""
    try:
        document, _ = run(source, limits=_LIMITS, packages=["amsrefs_alphabetic"])
    except BstError as error:
        assert error.diagnostic.code in ("biblatex_bbl", "no_bibliography")
        return
    check_promises(document)
    for writer in (html, latex, markdown, text):
        writer.write(document)


def fuzz(check, seeds, vocabulary, directory, *options):
    """Run `check` under atheris, which keeps its corpus and its findings in `directory`."""
    import atheris

    corpus = Path(directory) / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_text(seed, encoding="utf-8")
    words = Path(directory) / "words.dict"
    spelled = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in {*vocabulary} - {""})
    words.write_text("".join(f'"{word}"\n' for word in spelled))
    atheris.instrument_all()
    arguments = ["fuzz", str(corpus), f"-dict={words}", f"-artifact_prefix={directory}/", *options]
    atheris.Setup(arguments, lambda data: check(data.decode(errors="replace")))
    atheris.Fuzz()


if __name__ == "__main__":
    fuzz(check, SEEDS, VOCABULARY, *sys.argv[1:])
