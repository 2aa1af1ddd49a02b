"""What real LaTeX prints, and how that is compared with our HTML.

Both become runs of [font, text], where the font is r, i, b, bi, or ? where it is not judged.
Kinds of space and of quotation mark count as equal, and so do dashes for authors of any length.
"""

import json
import re
import shutil
import subprocess
import unicodedata
from html.parser import HTMLParser
from pathlib import Path

DOCUMENT = r"""\documentclass{article}
\directlua{dofile("recorder.lua")}
\usepackage{amsmath,url,xcolor}%s\usepackage{hyperref}
\pagestyle{empty}\textwidth=500cm
\begin{document}\makeatletter
\let\real@item\@item
\def\@item[#1]{\ifnum\@listdepth=1 \par\pagebreak\directlua{item=item+1}\fi\real@item[]}
\def\section{\@ifstar\@gobble\@gobble}\let\chapter\section
\makeatother\input{job.bbl}
\end{document}
"""
SAME = str.maketrans("‘’“”˜∼ˆ", "''\"\"~~^", "\u00ad\u200b\u2060\u2061\u2062")
BLOCKS = {"br", "p", "div", "blockquote", "li"}


def printed(directory, packages):
    """The runs of each entry of directory/job.bbl, and the numbers of those with errors, from 1."""
    shutil.copy(Path(__file__).with_name("recorder.lua"), directory)
    (directory / "doc.tex").write_text(DOCUMENT % packages)
    shutil.copy(directory / "job.bbl", directory / "doc.bbl")  # opcit reads it in the preamble
    (directory / "doc.aux").unlink(missing_ok=True)
    command = ["lualatex", "--draftmode", "--interaction=batchmode", "doc"]
    subprocess.run(command, cwd=directory, capture_output=True, timeout=300)
    *pages, last = map(json.loads, (directory / "pages.jsonl").read_text().splitlines())
    return [page["runs"] for page in pages if text_of(page["runs"])], set(last["failed"])


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open, self.runs = [], []

    def handle_starttag(self, tag, attrs):
        self.runs += [["r", " "]] * (tag in BLOCKS)
        self.open += [tag] * (tag != "br")

    def handle_endtag(self, tag):
        self.runs += [["r", " "]] * (tag in BLOCKS)
        self.open.pop()

    def handle_data(self, data):
        self.runs.append(["b" * ("b" in self.open) + "i" * ("i" in self.open) or "r", data])


def runs_of(html):
    reader = _Reader()
    reader.feed(html)
    reader.close()
    return reader.runs


def _fold(text):
    dotted = re.sub("ı(?=[\u0300-\u036f])", "i", text)
    return unicodedata.normalize("NFKC", dotted.translate(SAME))


def text_of(runs):
    text = re.sub(r"\.\s?\.\s?\.\s?", "... ", _fold("".join(text for _, text in runs)))
    return " ".join(re.sub(r"\s*—+\s*", "—", text).split())


def agree(wanted, actual):
    def fonts(runs):
        return [font for font, text in runs for character in _fold(text) if character.isalnum()]

    pairs = zip(fonts(wanted), fonts(actual), strict=False)
    return text_of(wanted) == text_of(actual) and all(want in ("?", font) for want, font in pairs)
