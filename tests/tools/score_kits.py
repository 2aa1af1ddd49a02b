"""Count the journal kits under which we print what LaTeX printed.

Run ``python -m tests.tools.score_kits [NAME...]``. The kits are those of ``tests/data/kits``, with
TeX Live's classes and styles. Each is scored with its template, and with its ``.bst`` alone.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.support import texlive
from tests.support.kits import differences, load_kits


def with_template(kit):
    with tempfile.TemporaryDirectory() as directory:
        return differences(kit, template=kit.write(Path(directory)))


def with_style_alone(kit):
    return differences(kit, style=kit.style_file())


def report(title, kits, find_differences, *, verbose):
    """Print the kits that differ, and the count of those that do not."""
    passed = []
    for kit in kits:
        problems = find_differences(kit)
        for problem in problems if verbose else problems[:1]:
            print(f"{kit.name}: {problem}")
        if not problems:
            passed.append(kit.name)
    # Several kits may set up one style differently, and the style alone can give only one of them.
    styles = {kit.recording["style"] for kit in kits}
    matched = {kit.recording["style"] for kit in kits if kit.name in passed}
    print(
        f"kits, {title}: {len(passed)} of {len(kits)} as in LaTeX; "
        f"{len(matched)} of their {len(styles)} styles match a kit\n"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="score these kits, and show all their differences")
    parser.add_argument("--only", choices=("template", "style"), help="score in one way only")
    arguments = parser.parse_args()
    if not texlive.styles():
        sys.exit("TeX Live is not installed; run .ci/install-oracles")
    kits = load_kits()
    if unknown := set(arguments.names) - kits.keys():
        parser.error(f"no such kit: {', '.join(sorted(unknown))}")
    chosen = [kits[name] for name in arguments.names or kits]
    verbose = bool(arguments.names)
    if arguments.only != "style":
        report("with the template", chosen, with_template, verbose=verbose)
    if arguments.only != "template":
        report("with the .bst alone", chosen, with_style_alone, verbose=verbose)


if __name__ == "__main__":
    main()
