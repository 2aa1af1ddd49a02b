"""Count the whole papers in SET for which we print what LaTeX does.

Run ``python -m tests.tools.score_papers tests/data/papers``. `paper_sets` describes a set.

The product gets only the untouched main .tex, with default settings and no TeX on PATH. The class
and the style are put beside it. Entries and labels come from `render`, and the paper's citations
are typed into a notebook. Text is compared, and whether a citation is raised; fonts are not."""

import difflib
import html
import json
import re
import shutil
import subprocess
import sys
import unicodedata
from collections import Counter
from pathlib import Path

from tests.support.texlive import PRODUCT, TESTS
from tests.tools import paper_sets


def run(main: Path, *arguments: str) -> subprocess.CompletedProcess:
    env = {
        "PATH": "/nonexistent",
        "LANG": "C.UTF-8",
        "HOME": str(main.parent),
        "PYTHONPATH": str(TESTS.parent),
    }
    return subprocess.run(
        [*PRODUCT, *arguments], cwd=main.parent, env=env, capture_output=True, text=True
    )


def entries(main: Path, arguments: list[str]) -> list[dict]:
    if not (output := run(main, "render", *arguments, "--to", "json").stdout):
        return []
    listed, at = json.loads(output)["entries"], 0
    # The JSON has a label without its brackets; the text has it as it is printed.
    text = run(main, "render", *arguments, "--to", "text").stdout
    for entry in listed:
        start = text.index(entry["text"].split("\n")[0], at)
        entry["label"], at = text[text.rfind("\n", 0, start) + 1 : start].strip(), start + 1
    return listed


def citations(main: Path, typed: list[str], flags: list[str], first: str) -> list[str]:
    """Each citation is typed twice, as it was for LaTeX, because a first citation can be longer."""
    cells = [
        {"cell_type": "markdown", "metadata": {}, "source": s}
        for s in (first, " ".join(typed), *typed)
    ]
    file = main.with_name("qq.ipynb")
    file.write_text(
        json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4})
    )
    run(main, "notebook", file.name, *flags)
    texts = [
        "".join(cell["source"])
        for cell in json.loads(file.read_text())["cells"][2 : 2 + len(typed)]
    ]
    texts = [re.sub(r"\$\^\{(.*?)\}\$", r"<sup>\1</sup>", text) for text in texts]
    texts = [re.sub(r"\\text\{(.*?)\}|(?<!\\)\*", r"\1", text) for text in texts]
    return [re.sub(r"\\([^a-zA-Z])", r"\1", text) for text in texts]


def untagged(markup: str) -> str:
    markup = markup.replace("<br", " <br").replace("<msqrt>", "√")
    markup = re.sub(r"</?mo\b[^>]*>", "\u2009", markup)  # a browser spaces MathML's operators
    return html.unescape(
        re.sub(r'<annotation.*?</annotation>|<(?:[^>"]|"[^"]*")*>', "", markup)
    ).strip()


# What a PDF does not keep: the kind of quote, a rule (an underscore, \bysame), and a formula's TeX.
FOLDED = str.maketrans("’‘`´“”−‐‑∗˜∼ıł∆", "''''\"\"---*~~ilΔ", "_^${}\u00ad\u200b\u2060\u2061")


def normal(text: str) -> str:
    text = (
        text.replace("———", "")
        .replace("\u2009", "\0")
        .replace("_", "\0_")
        .replace("''", '"')
        .translate(FOLDED)
    )
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    return re.sub(r"\.[ \0]\.[ \0]\.", "...", text).strip("\0 ")


def same(expected: str, got: str) -> bool:
    """Equal text. Where either has a thin space, the other may have a space or none."""
    a, b = (re.findall(r"([ \0]*)([^ \0])", normal(text)) for text in (expected, got))
    return len(a) == len(b) and all(
        x == y and (bool(gap) == bool(other) or "\0" in gap + other)
        for (gap, x), (other, y) in zip(a, b, strict=False)
    )


def difference(expected: str, got: str) -> str:
    a, b = (normal(text).replace("\0", " ").split() for text in (expected, got))
    changes = difflib.SequenceMatcher(None, a, b, autojunk=False).get_opcodes()
    return " | ".join(
        f"{' '.join(a[i:j])!r} -> {' '.join(b[k:m])!r}"
        for tag, i, j, k, m in changes
        if tag != "equal"
    )


def score(main: Path, truth: dict, by_hand: bool, total: Counter) -> list[str]:
    for name in truth["not_shipped"]:
        shutil.copy(
            paper_sets.installed(name) or sys.exit(f"TeX Live has no {name}"), main.parent / name
        )
    for suffix in (".aux", ".bbl", "Notes.bib"):
        main.with_name(main.stem + suffix).unlink(missing_ok=True)
    arguments, flags, first = [main.name], ["--bib", main.name], "Text"
    if by_hand:
        keys, template = ",".join(truth["cited"]), ["--template", main.name]
        arguments, first = [*truth["databases"], *template, "--cite", keys], f"\\nocite{{{keys}}}"
        flags = [*template, *(f"--bib={name}" for name in truth["databases"])]
    got = {entry["key"].lower(): entry for entry in entries(main, arguments)}
    faults = (
        []
        if list(got) == [e["key"].lower() for e in truth["entries"]]
        else ["other keys, or another order"]
    )

    def compare(kind: str, name: str, expected: str, text: str, also: bool = True) -> None:
        right = same(expected, text) and also
        total.update({kind: 1, f"right {kind}": int(right)})
        if not right:
            faults.append(f"{kind} {name}: {difference(expected, text) or 'raised in only one'}")

    for expected in truth["entries"]:
        entry = got.get(expected["key"].lower(), {"label": "(missing)", "text": "(missing)"})
        compare("labels", expected["key"], expected["label"], entry["label"])
        if not expected["errors"] and "skip" not in expected:
            compare("entries", expected["key"], expected["text"], entry["text"])
    shown = citations(main, [citation["typed"] for citation in truth["citations"]], flags, first)
    for expected, markup in zip(truth["citations"], shown, strict=True):
        if not expected["errors"] and "skip" not in expected:
            raised = expected["raised"] == ("<sup" in markup)
            compare("citations", expected["typed"], expected["text"], untagged(markup), raised)
    return faults


def main():
    parser = paper_sets.parser(__doc__)
    parser.add_argument(
        "--by-hand", action="store_true", help="also name the databases and the cited keys"
    )
    parser.add_argument("--at-least", type=int, help="lowest count for exit 0; default: all")
    args, total = parser.parse_args(), Counter()
    for repository, paper, file in paper_sets.each(args):
        faults = score(paper, json.loads(file.read_text()), args.by_hand, total)
        total.update({"papers": 1, "right papers": int(not faults)})
        if faults:
            print(
                f"{repository}: "
                + (
                    "\n    ".join(faults)
                    if args.only
                    else f"{faults[0][:150]} ({len(faults)} in all)"
                )
            )
    print(
        ", ".join(
            f"{total['right ' + kind]} of {total[kind]} {kind}"
            for kind in ("papers", "entries", "labels", "citations")
        )
    )
    sys.exit(not total["papers"] or total["right papers"] < (args.at_least or total["papers"]))


if __name__ == "__main__":
    main()
