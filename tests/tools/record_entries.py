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
#: By the style's folder in TeX Live.
COMPANIONS = {
    "abntex2": r"\usepackage[alf]{abntex2cite}",
    "amsrefs": r"\usepackage{amsrefs}",
    "apacite": r"\usepackage{apacite}",
    "authordate": r"\usepackage{authordate1-4}",
    "babelbib": r"\usepackage[english]{babel}\usepackage{babelbib}",
    "chicago": r"\usepackage{chicago}",
    "frankenstein": r"\usepackage{achicago}",
    "jurabib": r"\usepackage{jurabib}",
    "mslapa": r"\usepackage{mslapa}",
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


def reading(folder, packages, keys):
    try:
        pages, failed = printed(folder, packages)
    except (subprocess.TimeoutExpired, ValueError, KeyError, OSError):
        return {}
    if len(pages) != len(keys) or 0 in failed or len(failed) > len(keys) // 3:
        return {}
    return {key: pages[index] for index, key in enumerate(keys) if index + 1 not in failed}


def readings(style, database, folder):
    texlive.write_job(folder, style, database)
    bbl = texlive.run_job(["bibtex"], folder)[1].decode(errors="replace")
    keys = keys_in_order(bbl, database)
    if not keys or not re.search(r"\\(bibitem|harvarditem|bib)\b", bbl):
        return []
    choices = [NUMBERS, COMPANIONS.get(style.parent.name)]
    if r"\harvarditem" in bbl:
        choices = [AUTHOR_YEAR, r"\usepackage{harvard}"]
    elif r"\natexlab" in bbl:
        choices.append(AUTHOR_YEAR)
    found = [reading(folder, packages, keys) for packages in choices if packages]
    found = found if any(found) else [reading(folder, "", keys)]
    return [one for index, one in enumerate(found) if one and one not in found[:index]]


def main(database, *names):
    database = Path(database)
    target = database.with_suffix(".typeset.jsonl")
    earlier = map(json.loads, target.read_text().splitlines()) if target.exists() else []
    rows = {row["style"]: row for row in earlier}
    for name in names or [name for name in texlive.styles() if name not in UNRELIABLE]:
        with tempfile.TemporaryDirectory() as folder:
            found = readings(texlive.styles()[name], database, Path(folder))
        rows[name] = {"style": name, "readings": found}
    lines = (json.dumps(row, ensure_ascii=False) + "\n" for row in rows.values() if row["readings"])
    target.write_text("".join(lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
