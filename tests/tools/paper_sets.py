"""A set of whole papers: manifest.tsv, truth/OWNER+NAME.json, and the papers' own files.

The manifest names a repository, a commit and the main .tex. Invented papers lie in the set's own
repos/OWNER+NAME/. A real one is taken from a clone, OWNER+NAME in the --clones directory.
``tests/data/public-papers`` has only a manifest, as the papers and their recordings are not ours.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

PICTURES = (".pdf", ".png", ".jpg", ".jpeg", ".eps", ".svg")


def parser(description: str) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    made.add_argument("set", type=Path, help="the directory that has manifest.tsv")
    made.add_argument(
        "--clones", type=Path, help="a directory of git clones, each named OWNER+NAME"
    )
    made.add_argument("--only", default="", help="the papers whose repository contains this")
    return made


def check_out(clones: Path | None, name: str, commit: str, work: Path) -> None:
    """Write the commit's ordinary files, except pictures and any that the clone lacks."""
    objects = next((clones / name).glob("**/objects"), None) if clones else None
    git = ["git", "--git-dir", objects.parent] if objects else None
    tree = git and subprocess.run([*git, "ls-tree", "-rz", commit], capture_output=True).stdout
    if not tree:
        sys.exit(f"{name} at {commit[:7]} is not in --clones")
    for line in os.fsdecode(tree).split("\0")[:-1]:
        about, path = line.split("\t", 1)
        if about.startswith("100") and not path.lower().endswith(PICTURES):
            blob = subprocess.run([*git, "cat-file", "blob", about.split()[2]], capture_output=True)
            if not blob.returncode:
                (work / path).parent.mkdir(parents=True, exist_ok=True)
                (work / path).write_bytes(blob.stdout)


def each(args: argparse.Namespace) -> Iterator[tuple[str, Path, Path]]:
    """Each paper's repository, its main file in a temporary copy, and its file of truth."""
    for line in (args.set / "manifest.tsv").read_text().splitlines()[1:]:
        repository, commit, main = line.split("\t")
        name = repository.replace("/", "+")
        if args.only in repository:
            with tempfile.TemporaryDirectory() as work:
                if (own := args.set / "repos" / name).is_dir():
                    shutil.copytree(own, work, dirs_exist_ok=True)
                else:
                    check_out(args.clones, name, commit, Path(work))
                yield repository, Path(work, main), args.set / "truth" / f"{name}.json"


def installed(name: str) -> str:
    """Return the path of a file of TeX Live, or "" if there is none."""
    return subprocess.run(["kpsewhich", name], capture_output=True, text=True).stdout.strip()
