"""Fuzz the reader of biblatex's .bbl.

Run ``python -m tests.tools.fuzz_biblatex DIRECTORY -max_total_time=600``. It needs atheris.

The mutation test uses the same seeds and the same check.
"""

import re
import sys

from sphinx_bst.core.limits import DEFAULT_LIMITS
from tests.support.biblatex_files import FORMAT_VERSIONS, HEADER, convert
from tests.support.tex_notation import check_promises
from tests.tools.fuzz_tex import fuzz

SEEDS = [
    *FORMAT_VERSIONS.values(),
    HEADER
    + r"""\preamble{\def\a{b}}
\refsection{0}\datalist[entry]{nyt}
\entry{s}{set}{}\set{m,n}\field{labelalpha}{S}\endentry
\entry{m}{book}{skipbib}\field{title}{\a}\field{related}{n}\field{relatedtype}{reprintof}\endentry
\entry{n}{online}{dataonly}\list{publisher}{2}{{A}{B}}\true{morepublisher}\keyw{k}\endentry
\refsection{1}\datalist[list]{shorthand}
\entry{M}{thesis}{}\field{shorthand}{X}\field{urlyear}{1}\field{urlmonth}{2}\endentry
""",
    HEADER
    + r"""\entry{d}{misc}{}\field{labelyear}{1}\field{extradate}{27}\field{year}{1}\endentry
\entry{e}{misc}{}\field{year}{44}\field{dateera}{bce}\true{datecirca}\field{endyear}{}\endentry
""",
]
VOCABULARY = [*sorted(set(re.findall(r"\\[a-z]+|\{\w+\}", "".join(SEEDS)))), *'{}[]%@#\\\n,=*²"']
_LIMITS = DEFAULT_LIMITS._replace(expansions=500)


def check(text):
    """Any input gives a valid document with distinct keys, which every writer accepts."""
    bibliography = convert(text, limits=_LIMITS)
    check_promises(bibliography.document)
    keys = [entry.key for entry in bibliography.document.entries]
    assert len(keys) == len(set(keys))
    assert keys or any(d.severity != "note" for d in bibliography.diagnostics)
    for output_format in ("html", "markdown", "latex", "json"):
        bibliography.render(output_format)


if __name__ == "__main__":
    fuzz(check, SEEDS, VOCABULARY, *sys.argv[1:])
