"""Record what pdfLaTeX and BibTeX print for the kits in ``tests/data/kits``.

Run ``python -m tests.tools.record_kits [NAME...]``. Without a name, it records the kits that have
no recording yet. It needs TeX Live with its publishers' classes, and ``pdftotext``.

A recording holds five citations, the first label and three entries of the sample database. A
citation or entry on which LaTeX reports an error is left out.
"""

import html
import json
import re
import shutil
import subprocess
import sys
import tempfile
import unicodedata
from pathlib import Path
from typing import NamedTuple

from tests.support import texlive
from tests.support.kits import RECORDINGS, THIN_SPACE, load_kits, recordings

#: In this order, the keys of the last citation are out of order whether or not the style sorts.
CITATIONS = {
    "single": {"role": "p", "keys": "hale1987"},
    "textual": {"role": "t", "keys": "ford2015"},
    "note": {"role": "p", "keys": "ford2015", "note": "p.~3"},
    "several": {"role": "p", "keys": "moller2019a,moller2019b,hale1987"},
    "run": {"role": "p", "keys": "nguyen2018,moller2019a,moller2019b"},
}
#: The first three of these that LaTeX can print are recorded.
ENTRIES = ("moller2019a", "ford2015", "vallee1996", "nguyen2018", "weiss2004")
#: A journal does not hand out the packages in these directories of TeX Live.
GENERAL_PACKAGES = {"base", "natbib", "apacite", "cite", "mciteplus"}
#: Classes ask for these fonts. Where TeX Live lacks one, an empty package takes its place.
FONT_PACKAGES = "inconsolata mathalfa newtxmath newtxtext newtxtt stix superiors"
EMPTY_PACKAGE = r"""\DeclareOption*{}\ProcessOptions\relax
% The ASME classes add symbols to the fonts of newtxmath.
\renewcommand\DeclareMathSymbol[4]{}\renewcommand\DeclareSymbolFont[5]{}
\renewcommand\SetSymbolFont[6]{}\renewcommand\DeclareMathAccent[4]{}
\DeclareFontFamily{U}{ntxsfmia}{}\DeclareFontShape{U}{ntxsfmia}{m}{it}{<->cmmi10}{}
"""
NO_PICTURES = (
    r"\AddToHook{package/graphics/after}{\expandafter\def\csname Ginclude@graphics\endcsname#1{}}"
)
# The citations and the bibliography go on one very wide page, so that no line is broken. Each part
# begins with a marker, QQname, which appears both in the PDF and in the log.
PAGE = r"""\par\begingroup\makeatletter
\def\QQ#1{\typeout{QQ#1}\hbox{\normalfont\hskip3em QQ#1\hskip3em}}
\def\QQif#1#2{\edef\QQfont{\detokenize{#1}}\edef\QQhas{\detokenize\expandafter{#2}}\ifx\QQfont\QQhas}
\QQif{cmr}\rmdefault\def\rmdefault{lmr}\fi\QQif{cmtt}\ttdefault\def\ttdefault{lmtt}\fi
\QQif{cmss}\sfdefault\def\sfdefault{lmss}\fi\normalfont
\ifdefined\NAT@citex\else\let\citep\cite\let\citet\@gobble\fi
\let\QQitem\@item
\def\@item[#1]{\QQitem[{#1}]\ifnum\@listdepth=1
  \global\setbox\@labels\hbox{\QQ{item}\unhbox\@labels\QQ{text}}\fi\ignorespaces}
\let\clearpage\par\let\newpage\par\makeatother
\setbox0\vbox{\hsize=400cm \linewidth\hsize \columnwidth\hsize \textwidth\hsize
CITATIONS
\bibliography{refs}\par\hbox to\hsize{\hss\QQ{end}}}
\pdfpagewidth=420cm \pdfpageheight=100cm \pdfpageattr{}
\let\protect\noexpand\pdfprimitive\shipout\box0 \endgroup\null
"""
WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')
ERROR = re.compile(r"^! .*", re.MULTILINE)


class RecordingError(Exception):
    """LaTeX cannot typeset a kit."""


class Word(NamedTuple):
    """A word of the PDF, with its box."""

    left: float
    top: float
    right: float
    bottom: float
    text: str


class Part(NamedTuple):
    """The text between two markers, and the part of it that is a superscript."""

    name: str
    text: str
    raised: str
    has_error: bool


def run_latex(directory, paper, citations):
    """Run LaTeX and BibTeX on the paper with `citations` in it, and return the log."""
    lines = []
    for name, cite in citations.items():
        note = f"[{cite['note']}]" if "note" in cite else ""
        command = f"\\cite{cite['role']}{note}{{{cite['keys']}}}"
        lines.append(f"\\noindent\\QQ{{{name}}}{command}\\QQ{{end}}\\par\n")
    keys = re.findall(r"^@(?!string)\w+\{(\S+),", texlive.SAMPLE.read_text(), re.MULTILINE)
    lines.append(f"\\nocite{{{','.join(keys)}}}")  # mciteplus refuses \nocite{*}
    page = PAGE.replace("CITATIONS", "".join(lines))
    (directory / "paper.tex").write_text(NO_PICTURES + paper.replace(r"\bibliography{refs}", page))
    (directory / "paper.aux").unlink(missing_ok=True)
    latex = ["pdflatex", "-no-shell-escape", "-recorder", "-interaction=batchmode", "paper"]
    for command in latex, ["bibtex", "paper"], latex, latex:
        subprocess.run(
            command, cwd=directory, capture_output=True, stdin=subprocess.DEVNULL, timeout=120
        )
    return (directory / "paper.log").read_text("latin-1")


def join_words(words):
    """Return the text of `words`. A gap that may or may not be a space becomes a thin space."""
    text, right, bottom, height = "", 0.0, 0.0, 0.0
    for word in words:
        on_next_line = word.top > bottom
        gap = 1 if on_next_line else (word.left - right) / max(height, word.bottom - word.top)
        text += (" " if gap > 0.2 else THIN_SPACE if gap > 0.06 else "") + word.text
        right = word.right if on_next_line else max(right, word.right)
        bottom, height = word.bottom, word.bottom - word.top
    # An accent on a dotless i makes an ordinary accented i.
    return unicodedata.normalize("NFC", re.sub("\u0131(?=[\u0300-\u036f])", "i", text)).strip()


def read_parts(directory, log):
    """Split the PDF and the log at the markers."""
    command = ["pdftotext", "-raw", "-bbox", "paper.pdf", "-"]
    page = subprocess.run(command, cwd=directory, capture_output=True, text=True).stdout
    groups = []
    for *box, text in WORD.findall(page):
        word = Word(*map(float, box), html.unescape(text))
        if text.startswith("QQ"):
            groups.append([word])
        elif groups:
            groups[-1].append(word)
    before, *rest = re.split(r"^QQ(\w+)$", log, flags=re.MULTILINE)
    if ERROR.search(before) or not groups or [group[0].text[2:] for group in groups] != rest[::2]:
        raise RecordingError(f"LaTeX fails: {ERROR.findall(log)[:3]}")
    parts = []
    for (marker, *words), messages in zip(groups, rest[1::2], strict=True):
        line = marker.bottom - (marker.bottom - marker.top) / 4
        raised = join_words(word for word in words if word.bottom < line)
        parts.append(Part(marker.text[2:], join_words(words), raised, bool(ERROR.search(messages))))
    return parts


def journal_files(directory, paper, style):
    """Return the style, and the files that LaTeX read from the class's or the style's package."""

    def package(path):
        return re.search(r"/(?:latex|bst)/([^/]+)/", path.as_posix())[1]

    inputs = r"^INPUT (/.*/tex/latex/.*\.(?:cls|sty|clo|cfg|def|rtx|tex))$"
    paths = map(Path, re.findall(inputs, (directory / "paper.fls").read_text(), re.MULTILINE))
    class_name = re.search(r"\\documentclass(?:\[.*?\])?\{(.*?)\}", paper)[1]
    own = {package(texlive.kpsewhich(name)) for name in (f"{class_name}.cls", f"{style}.bst")}
    own -= GENERAL_PACKAGES
    names = [path.name for path in paths if package(path) in own or path.stem == style]
    return [*dict.fromkeys(name for name in names if name != "apacite.sty"), f"{style}.bst"]


def record(kit, directory):
    """Return the recording of `kit`, for which LaTeX runs in `directory`."""
    shutil.copyfile(texlive.SAMPLE, directory / "refs.bib")
    for name in FONT_PACKAGES.split():
        if subprocess.run(["kpsewhich", f"{name}.sty"], capture_output=True).returncode:
            (directory / f"{name}.sty").write_text(EMPTY_PACKAGE)
    citations = CITATIONS
    # LaTeX runs again without a citation that fails, as it affects the others' numbers and names.
    while True:
        parts = read_parts(directory, run_latex(directory, kit.paper, citations))
        failed = {
            part.name for part in parts if part.has_error or not part.text or "?" in part.text
        }
        if not failed & citations.keys():
            break
        citations = {name: cite for name, cite in citations.items() if name not in failed}
    aux = (directory / "paper.aux").read_text("latin-1")
    keys = dict.fromkeys(re.findall(r"^\\(?:bib|harvard)cite *\{(.*?)\}", aux, re.MULTILINE))
    texts = [part for part in parts if part.name == "text"]
    if not texts or len(keys) != len(texts):
        raise RecordingError(f"LaTeX printed {len(texts)} entries for {len(keys)} keys")
    entries = {key: part.text for key, part in zip(keys, texts, strict=True) if not part.has_error}
    style = re.search(r"\\bibstyle\{(.*?)\}", aux)[1]
    return {
        "kit": kit.name,
        "style": style,
        "files": journal_files(directory, kit.paper, style),
        "citations": {
            part.name: {**citations[part.name], "text": part.text, "raised": part.raised}
            for part in parts
            if part.name in citations
        },
        "label": next(part.text for part in parts if part.name == "item") or None,
        "entries": dict([(key, entries[key]) for key in ENTRIES if entries.get(key)][:3]),
    }


def main(names):
    kits = load_kits("kits") | load_kits("setups")
    results = dict(recordings())
    status = 0
    for name in names or [name for name in kits if name not in results]:
        with tempfile.TemporaryDirectory() as directory:
            try:
                results[name] = record(kits[name], Path(directory))
            except RecordingError as error:
                print(f"{name}: {error}")
                status = 1
    lines = (json.dumps(results[name], ensure_ascii=False) for name in kits if name in results)
    text = "".join(f"{line}\n" for line in lines)
    RECORDINGS.write_text(text.replace(THIN_SPACE, "\\u2009"), "utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
