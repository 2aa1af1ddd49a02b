"""Journal kits: a short paper with its class and style, and what real LaTeX printed for it."""

import html
import json
import re
import shutil
import sys
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sphinx_bst import BstError, format_bibliography
from tests.support import texlive

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

KITS = texlive.DATA / "kits"
RECORDINGS = KITS / "recordings.jsonl"
#: In a recording, a gap so narrow that it may be a space or nothing.
THIN_SPACE = "\N{THIN SPACE}"

_PAPER = (
    "{preamble}\n\n\\begin{{document}}\nText.\n{style}\\bibliography{{refs}}\n\\end{{document}}\n"
)
#: Some styles cannot format all of the sample database, in BibTeX too.
_STYLE_CODES = {
    *("bst_error", "style_warning", "undefined_string", "unknown_entry_type"),
    *("entry_left_out", "blank_entry", "style_bug"),
}
_FOLDED = str.maketrans("‐‑‒–—−‘’“”ı", "------''\"\"i", "´`¨˚¸˜ˇ˘˝¯˙ˆ\u00ad\u200b\u2060")


@dataclass(frozen=True)
class Kit:
    """A paper, and the recording of it. `files` are the paths of the journal's own files."""

    name: str
    paper: str
    recording: dict
    local_files: tuple[Path, ...] = ()

    def files(self):
        """Return the paths of the class, packages and style that a journal would hand out."""
        return [*self.local_files, *map(texlive.kpsewhich, self.recording.get("files", ()))]

    def style_file(self):
        name = f"{self.recording['style']}.bst"
        return next((p for p in self.local_files if p.name == name), None) or texlive.kpsewhich(
            name
        )

    def write(self, directory):
        """Lay out the kit in `directory`, and return the path of the paper."""
        for file in self.files():
            shutil.copyfile(file, directory / file.name)
        (directory / "paper.tex").write_text(self.paper, "utf-8")
        return directory / "paper.tex"


@cache
def recordings():
    lines = RECORDINGS.read_text("utf-8").splitlines()
    return {recording["kit"]: recording for recording in map(json.loads, lines)}


@cache
def load_kits(name="kits"):
    """Return the kits of ``kits.toml`` or ``setups.toml``, by name."""
    tables = tomllib.loads((KITS / f"{name}.toml").read_text("utf-8"))
    return {
        name: Kit(name, _paper(**table), recordings().get(name, {}))
        for name, table in tables.items()
    }


@cache
def family_sources():
    """Return, for each family of styles, where its facts come from and which kit checks them."""
    return tomllib.loads((KITS / "families.toml").read_text("utf-8"))


def _paper(preamble, style=None):
    command = f"\\bibliographystyle{{{style}}}\n" if style else ""
    return _PAPER.format(preamble=preamble, style=command)


def cited_keys(kit):
    """Return the keys in the order in which the recorded paper cites them."""
    cited = [cite["keys"] for cite in kit.recording["citations"].values()]
    return [*",".join(cited).split(","), "*"]


def differences(kit, **arguments):
    """Return how `format_bibliography` with `arguments` differs from what LaTeX printed."""
    keys = cited_keys(kit)
    try:
        bibliography = format_bibliography(texlive.SAMPLE, cite=keys, repair=False, **arguments)
    except BstError as error:
        return [str(error)]
    problems = citation_differences(kit, bibliography)
    for key, expected in kit.recording["entries"].items():
        problems += _compare(key, expected, bibliography[key].text if key in bibliography else "")
    return problems + [
        str(diagnostic)
        for diagnostic in bibliography.diagnostics
        if diagnostic.severity != "note" and diagnostic.code not in _STYLE_CODES
    ]


def citation_differences(kit, bibliography):
    """Return how the citations and the first label differ from those that LaTeX printed."""
    problems = []
    for name, cite in kit.recording["citations"].items():
        command = f"cite{cite['role']}"
        markup = bibliography.cite(cite["keys"], command, after=cite.get("note"), format="html")
        raised = "".join(re.findall(r"<sup\b.*?</sup>", markup))
        problems += _compare(name, cite["text"], _text(markup)) or _compare(
            f"{name}, raised part", cite["raised"], _text(raised)
        )
    label = re.search(
        r'<span class="bst-label".*?<span class="bst-text"[^>]*>', bibliography.render()
    )
    return problems + _compare(
        "label", kit.recording["label"] or "", _text(label[0] if label else "")
    )


def same_text(expected, actual):
    """Compare text from a PDF with ours.

    Kinds of space, dash and quote do not count, and neither do accents, ligatures and small
    capitals, which the PDF gives as capitals.
    """
    pattern = " ?".join(re.escape(_folded(part)) for part in expected.split(THIN_SPACE))
    pattern = re.sub(r"[A-ZØŁ](?:(?: \?|')?[A-ZØŁ])+", r"(?i:\g<0>)", pattern)
    return bool(re.fullmatch(pattern, _folded(actual)))


def _compare(name, expected, actual):
    return [] if same_text(expected, actual) else [f"{name}: want «{expected}», got «{actual}»"]


def _text(markup):
    return html.unescape(re.sub(r"<.*?>", "", markup))


def _folded(text):
    letters = unicodedata.normalize("NFKD", text.translate(_FOLDED))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
