"""Count the styles of TeX Live that fail ``sphinx-bst check``, and confirm them with BibTeX.

    python -m tests.tools.check_styles [NAME...]

A failure is confirmed if BibTeX reports an error for its example. BibTeX does not see an unpaired
brace, so for that the braces of its .bbl are counted.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.formatting.options import Options
from sphinx_bst.style_tools.checking import check_style
from sphinx_bst.style_tools.style_text import StyleText
from sphinx_bst.styles.lookup import read_style
from tests.support import texlive


def bibtex_fails(style, failure):
    """Return whether BibTeX shows the same kind of fault for the failure's example."""
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        (directory / "style.bst").write_bytes(Path(style).read_bytes())
        (directory / "refs.bib").write_text(failure.example or "@misc{a, title = {T}}")
        (directory / "job.aux").write_text("\\citation{*}\n\\bibdata{refs}\n\\bibstyle{style}\n")
        try:
            done = subprocess.run(["bibtex", "job"], cwd=name, capture_output=True, timeout=10)
        except subprocess.TimeoutExpired:
            return failure.diagnostic.code == "limit_exceeded"
        if failure.diagnostic.code != "unpaired_brace":
            return done.returncode > 1
        bbl = (directory / "job.bbl").read_bytes()
        return bbl.count(b"{") != bbl.count(b"}")


def main(names):
    styles = {name: path for name, path in texlive.styles().items() if name in names or not names}
    failing = lines = confirmed = 0
    start = time.process_time()
    for name, path in sorted(styles.items()):
        try:
            text = StyleText(read_style(path, [], Options()).source)
        except BstError as error:
            print(f"{name}: {error.diagnostic.message}")
            continue
        failures = check_style(text, DEFAULT_LIMITS).failures
        doubtful = [failure for failure in failures if not bibtex_fails(path, failure)]
        failing += bool(failures)
        lines += len(failures)
        confirmed += len(failures) - len(doubtful)
        if failures:
            codes = sorted({failure.diagnostic.code for failure in failures})
            print(f"{name}: {len(failures)} lines, {', '.join(codes)}", flush=True)
        for failure in doubtful:
            print(f"  not confirmed: {failure.diagnostic}\n    {failure.example}")
    seconds = (time.process_time() - start) / len(styles)
    print(f"{failing} of {len(styles)} styles fail, on {lines} lines; BibTeX confirms {confirmed}")
    print(f"{seconds:.1f} seconds of processor time for each style")


if __name__ == "__main__":
    main(sys.argv[1:])
