"""Record what LaTeX prints for a database.

Run ``python -m tests.tools.record_entries FILE.bib [STYLE...]``.

The result goes beside the database, as FILE.typeset.jsonl. A style is typeset with natbib and with
its companion package, and any one reading counts. Entries on which LaTeX reports an error are left
out, and so are styles that it cannot typeset this way.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import texlive
from tests.support.lualatex import printed

NUMBERS = r"\usepackage[numbers]{natbib}"
AUTHOR_YEAR = r"\usepackage[round]{natbib}"
MCITE = NUMBERS + r"\usepackage{mciteplus}"
#: The packages that a style needs, by its directory in TeX Live.
COMPANIONS = {
    "abntex2": r"\usepackage[alf]{abntex2cite}",
    "abstyles": r"\AddToHook{env/thebibliography/before}{\input{apreambl}}",
    "amsrefs": r"\usepackage{amsrefs}",
    "apacite": r"\usepackage{apacite}",
    "authordate": r"\usepackage{authordate1-4}",
    "babelbib": r"\usepackage[english]{babel}\usepackage{babelbib}",
    "chicago": r"\usepackage{chicago}",
    "chscite": r"\usepackage[english]{chscite}",
    "frankenstein": r"\usepackage{achicago}",
    "jurabib": r"\usepackage{jurabib}",
    # The style prints a DOI as text, and LaTeX stops at an underscore there.
    "llncs": r"\usepackage[strings]{underscore}",
    "mslapa": r"\usepackage{mslapa}",
    # Its \bibliography, which we do not call, turns off the definitions in the .bbl.
    "opcit": r"\usepackage{opcit}\def\newBibCommand#1#2#3{}",
    "achemso": MCITE,
    "mciteplus": MCITE,
    "rsc": MCITE,
}
#: The recorder misreads their pages.
UNRELIABLE = {"dcbib", "hitszthesis", "seuthesis", "uestcthesis"}


def keys_in_order(bbl, database):
    keys = re.findall(r"^@(?!string|preamble)\w+\{(\S+),", database.read_text(), re.M)
    places = {key: re.search(rf"\{{[%\s]*{re.escape(key)}[%\s]*\}}", bbl) for key in keys}
    return sorted(filter(places.get, keys), key=lambda key: places[key].start())


def reading(directory, packages, keys):
    try:
        pages, failed = printed(directory, packages)
    except (subprocess.TimeoutExpired, ValueError, KeyError, OSError):
        return {}
    if len(pages) != len(keys) or 0 in failed or len(failed) > len(keys) // 3:
        return {}
    return {key: pages[index] for index, key in enumerate(keys) if index + 1 not in failed}


def readings(style, database, directory):
    texlive.write_job(directory, style, database)
    bbl = texlive.run_job(["bibtex"], directory)[1].decode(errors="replace")
    keys = keys_in_order(bbl, database)
    if not keys or not re.search(r"\\(bibitem|harvarditem|chsitem|bib)\b", bbl):
        return []
    choices = [NUMBERS, COMPANIONS.get(style.parent.name)]
    if r"\harvarditem" in bbl:
        choices = [AUTHOR_YEAR, rf"\usepackage[{'dcucite' * (style.stem == 'dcu')}]{{harvard}}"]
    elif r"\natexlab" in bbl:
        choices.append(AUTHOR_YEAR)
    results = [reading(directory, packages, keys) for packages in choices if packages]
    results = results if any(results) else [reading(directory, "", keys)]
    return [pages for index, pages in enumerate(results) if pages and pages not in results[:index]]


def main(database, *names):
    database = Path(database)
    target = database.with_suffix(".typeset.jsonl")
    earlier = map(json.loads, target.read_text().splitlines()) if target.exists() else []
    rows = {row["style"]: row for row in earlier}
    for name in names or [name for name in texlive.styles() if name not in UNRELIABLE]:
        with tempfile.TemporaryDirectory() as directory:
            results = readings(texlive.styles()[name], database, Path(directory))
        rows[name] = {"style": name, "readings": results}
    lines = (json.dumps(row, ensure_ascii=False) + "\n" for row in rows.values() if row["readings"])
    target.write_text("".join(lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
