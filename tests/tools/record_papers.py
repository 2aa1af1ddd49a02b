"""Record in SET/truth/ what pdfLaTeX and BibTeX print for whole papers.

Run ``python -m tests.tools.record_papers SET``. `paper_sets` describes a set.

Pictures and missing packages are left out. Nothing from a paper is run, except by TeX without shell
escape. Afterwards, give "skip" and a reason to any text that the PDF cannot show, as of a formula.
"""

import html
import json
import os
import re
import subprocess
import unicodedata
from pathlib import Path

from tests.tools import paper_sets

# Read before the paper. Pictures are left out. The paper's \bibliography is set on one wide page
# of its own, after a copy of each of its citations, with a marker before and after each part.
HOOK = r"""\makeatletter
\AddToHook{package/graphics/after}{\def\Ginclude@graphics#1{}}
\AddToHook{package/pdfpages/after}{\renewcommand\includepdf[2][]{}}
\AddToHook{package/listings/after}{\renewcommand\lstinputlisting[2][]{}}
\AddToHook{package/microtype/before}{\PassOptionsToPackage{expansion=false,protrusion=false}{microtype}}
\def\QQ#1{\typeout{QQ#1}\hbox{\normalfont\hskip3em QQ#1\hskip3em}}
\def\QQif#1#2{\edef\QQfont{\detokenize{#1}}\edef\QQhas{\detokenize\expandafter{#2}}\ifx\QQfont\QQhas}
\def\QQitem[#1]{\QQolditem[{#1}]\ifnum\@listdepth=1
  \global\setbox\@labels\hbox{\QQ{item}\unhbox\@labels\QQ{text}}\fi\ignorespaces}
\def\QQbibliography#1{\par\global\let\bibliography\QQold\begingroup
  \QQif{cmr}\rmdefault\def\rmdefault{lmr}\fi\QQif{cmtt}\ttdefault\def\ttdefault{lmtt}\fi
  \QQif{cmss}\sfdefault\def\sfdefault{lmss}\fi\normalfont
  \let\QQolditem\@item\let\@item\QQitem
  \let\clearpage\par\let\cleardoublepage\par\let\newpage\par\let\onecolumn\par\let\backrefalt\@gobblefour
  \global\setbox\QQbox\vbox{\hsize=480cm \linewidth\hsize \columnwidth\hsize \textwidth\hsize
    \hyphenpenalty10000 \InputIfFileExists{qqprobes}{}{}%
    \QQold{#1}\par\hbox to\hsize{\hss\QQ{end}}}%
  \pdfpagewidth=500cm \pdfpageheight=\dimexpr\ht\QQbox+20cm\relax \pdfpageattr{}%
  \let\protect\noexpand\pdfprimitive\shipout\box\QQbox \endgroup\null}
\newbox\QQbox
\AddToHook{begindocument/end}{\let\QQold\bibliography\let\bibliography\QQbibliography}
\makeatother
"""
STAND_IN = r"\DeclareOption*{}\ProcessOptions\relax"  # for a package that is not installed
NOTE = r"(?:\s*\[(?:[^\[\]{}]|\{[^{}]*\})*\])"
CITATION = re.compile(
    r"\\(?:[cC]ite(?:[tp]|al[tp]|author|year(?:par|NP)?|num|A|N|NP|[tp]alias)?|onlinecite|shortcite|newcite)"
    rf"\*?(?:<[^<>]*>)?{NOTE}{{0,2}}\s*\{{(?P<keys>[^{{}}#\\]+)\}}"
)
WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


def read(path: Path) -> str:
    return path.read_text("utf-8", "surrogateescape") if path.exists() else ""


def split_keys(keys: str) -> list[str]:
    return [key.strip() for key in keys.split(",") if key.strip()]


def read_aux(directory: Path, name: str) -> str:
    return re.sub(r"\\@input\{(.*?)\}", lambda m: read_aux(directory, m[1]), read(directory / name))


def typed_citations(directory: Path, job: str, cited: list[str]) -> list[str]:
    """The distinct citations in the paper's own files, as they were typed."""
    files = re.findall(r"^INPUT ([^/].*\.tex)$", read(directory / f"{job}.fls"), re.M)
    found = []
    for file in dict.fromkeys(map(os.path.normpath, files)):
        text = re.sub(r"(?<!\\)%.*\n?", "", read(directory / file))
        for match in CITATION.finditer(text):
            if set(split_keys(match["keys"])) <= set(cited):
                found.append(" ".join(match[0].split()))
    return list(dict.fromkeys(found))


def joined(words: list[tuple]) -> str:
    """Join words. A gap that may be no space becomes a thin space, which matches either."""
    text, edge, floor, size = "", 0.0, 0.0, 0.0
    for left, top, right, bottom, word in words:
        gap = (left - edge) / max(size, bottom - top, 1)
        new_line = top > floor
        text += (
            "\u2009" if new_line else " " if gap > 0.2 else "\u2009" if gap > 0.06 else ""
        ) + word
        edge, floor, size = right if new_line else max(edge, right), bottom, bottom - top
    return unicodedata.normalize("NFC", re.sub("ı(?=[\u0300-\u036f])", "i", text)).strip()


def is_raised(word: tuple, mark: tuple) -> bool:
    return (word[1] + word[3]) / 2 < (mark[1] + mark[3]) / 2 - (mark[3] - mark[1]) / 6


def printed_parts(pdf: Path) -> list[tuple[str, str, bool]]:
    """Each marker's name, the text up to the next marker, and whether some of it is raised."""
    output = subprocess.run(["pdftotext", "-raw", "-bbox", pdf, "-"], capture_output=True).stdout
    found: list[tuple[tuple, list[tuple]]] = []
    for page in output.decode("utf-8", "replace").split("<page "):
        for *box, text in WORD.findall(page) if ">QQend<" in page else []:
            word = (*map(float, box), html.unescape(text))
            if word[4].startswith("QQ"):
                found.append((word, []))
            elif found:
                found[-1][1].append(word)
    return [
        (mark[4][2:], joined(words), any(is_raised(word, mark) for word in words))
        for mark, words in found
    ]


def record(main: Path) -> dict:
    directory, job = main.parent, main.stem
    for stale in [
        *directory.rglob("*.aux"),
        *(directory / f"{job}.{x}" for x in ("bbl", "toc", "out", "pdf")),
    ]:
        stale.unlink(missing_ok=True)
    (directory / "qqprobes.tex").unlink(missing_ok=True)
    (directory / "qqhook.tex").write_text(HOOK)
    env = os.environ | {"max_print_line": "9999", "openout_any": "p"}

    def run(*command: str) -> None:
        subprocess.run(
            command,
            cwd=directory,
            env=env,
            capture_output=True,
            stdin=subprocess.DEVNULL,
            timeout=240,
        )

    def latex(*options: str) -> str:
        flags = [
            "-no-shell-escape",
            "-recorder",
            "-interaction=batchmode",
            f"-jobname={job}",
            *options,
        ]
        run("pdflatex", *flags, rf"\input{{qqhook}}\input{{{main.name}}}")
        return read(directory / f"{job}.log")

    stand_ins = []
    while missing := re.search(r"File `([^/']+)' not found\.\s+Type X", latex("-draftmode")):
        if missing[1] in stand_ins:
            raise RuntimeError(f"LaTeX cannot find {missing[1]}")
        stand_ins.append(missing[1])
        (directory / missing[1]).write_text(STAND_IN if missing[1].endswith(".sty") else "")
    run("bibtex", job)
    aux = read_aux(directory, f"{job}.aux")
    last_errors = re.findall(r"(?m)^! .*", read(directory / f"{job}.log"))[-3:]
    if not (style := re.search(r"\\bibstyle\{(.*?)\}", aux)) or not (
        data := re.search(r"\\bibdata\{(.*?)\}", aux)
    ):
        raise RuntimeError(f"LaTeX wrote no style or database: {last_errors}")
    cited = list(
        dict.fromkeys(
            key for keys in re.findall(r"\\citation\{(.*?)\}", aux) for key in split_keys(keys)
        )
    )
    latex("-draftmode")
    keys = list(
        dict.fromkeys(
            re.findall(r"\\(?:bib|harvard)cite *\{(.*?)\}", read_aux(directory, f"{job}.aux"))
        )
    )
    typed = typed_citations(directory, job, keys)
    probes = "".join(
        rf"\noindent\QQ{{cite}}x {citation}\QQ{{end}}\par" + "\n" for citation in typed
    )
    (directory / "qqprobes.tex").write_text(probes, "utf-8", "surrogateescape")
    log = latex()
    parts = printed_parts(directory / f"{job}.pdf")
    marks = re.split(r"^QQ(\w+)$", log, flags=re.M)
    if [name for name, _, _ in parts] != marks[1::2] or not parts:
        raise RuntimeError(f"the page cannot be read: {re.findall(r'(?m)^! .*', log)[-3:]}")
    errors = [re.findall(r"^! (.*)", text, re.M) for text in marks[2::2]]

    def of(kind: str) -> list[dict]:
        return [
            {"text": t, "raised": r, "errors": e}
            for (n, t, r), e in zip(parts, errors, strict=False)
            if n == kind
        ]

    if not keys or len(of("text")) != len(keys) or len(of("cite")) != len(typed):
        raise RuntimeError(f"{len(of('text'))} entries are printed, for {len(keys)} keys")
    databases = [name.removesuffix(".bib") + ".bib" for name in split_keys(data[1])]
    classes = re.findall(
        r"^INPUT /(?!.*/base/).*/(.*\.(?:cls|rtx))$", read(directory / f"{job}.fls"), re.M
    )
    needed = [*dict.fromkeys(classes), style[1].removesuffix(".bst") + ".bst", *databases]
    not_shipped = [
        name for name in needed if not (directory / name).exists() and paper_sets.installed(name)
    ]
    return {
        "class": re.search(r"^Document Class: (\S+)", log, re.M)[1],
        "style": style[1],
        # REVTeX and achemso write a database of their own, which the author does not have.
        "databases": [
            name
            for name in databases
            if not re.fullmatch(rf"{re.escape(job)}Notes\.bib|acs-.*", name)
        ],
        # Note1, Note2... are REVTeX's footnotes, which the author does not cite.
        "cited": [
            key for key in cited if key in [*keys, "*"] and not re.fullmatch(r"Note\d+", key)
        ],
        "cited_but_not_listed": [key for key in cited if key not in keys and key != "*"],
        "not_shipped": not_shipped,
        "stand_ins": stand_ins,
        "bibtex_messages": re.findall(
            r"^Warning--.*|^.*---line.*", read(directory / f"{job}.blg"), re.M
        ),
        "entries": [
            {"key": key, "label": label["text"], "text": body["text"], "errors": body["errors"]}
            for key, label, body in zip(keys, of("item"), of("text"), strict=False)
        ],
        "citations": [
            {"typed": source} | part | {"text": part["text"].removeprefix("x").strip()}
            for source, part in zip(typed, of("cite"), strict=False)
        ],
    }


def main():
    for repository, paper, file in paper_sets.each(paper_sets.parser(__doc__).parse_args()):
        try:
            truth = record(paper)
        except (RuntimeError, subprocess.TimeoutExpired) as error:
            print(f"{repository}: {error}")
            continue
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(truth, indent=1) + "\n")
        print(f"{repository}: {len(truth['entries'])} entries, {len(truth['citations'])} citations")


if __name__ == "__main__":
    main()
