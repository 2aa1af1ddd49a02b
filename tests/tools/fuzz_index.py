"""Fuzz the reader of TeX Live's index.

Run ``python -m tests.tools.fuzz_index DIRECTORY -max_total_time=600``. It needs atheris.

The mutation test uses the same seed and the same check.
"""

import marshal
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath
from urllib.parse import quote

from sphinx_bst.styles.download.index import SUFFIXES, parse_index
from tests.support.mirror import index_entry

SEED = (
    index_entry("ponds", b"a", ["bibtex/bst/ponds/pond.bst", "tex/latex/ponds/pond.cls"])
    + "# A comment\n"
    + index_entry("base", b"b", ["texmf-dist/bibtex/bib/base/mud.bib"])
).encode()
VOCABULARY = [
    *(b"name ", b"runfiles", b"containerchecksum ", b"RELOC/", b".bst", b"../", b"/", b"\\", b":"),
    *(b"\n", b"\n\n", b"\r", b" ", b"\t", b"#", b"?", b"%", b"\0", b"\xff", b"\xc2\x85"),
]


def check(data):
    """Any index gives files whose names are safe in a path and whose packages are safe in a URL."""
    files = parse_index(data)
    for name, file in files.items():
        assert name == PurePosixPath(name).name == PureWindowsPath(name).name
        assert name.endswith(SUFFIXES) and name.isprintable() and file.path.endswith(name)
        assert quote(file.package, safe="") == file.package and not file.package.startswith(".")
        assert len(bytes.fromhex(file.checksum)) == 64
        marshal.dumps(tuple(file))
    return files


def main(directory, *options):
    import atheris

    corpus = Path(directory) / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    (corpus / "seed").write_bytes(SEED)
    words = Path(directory) / "words.dict"
    spelled = ("".join(f"\\x{byte:02x}" for byte in word) for word in VOCABULARY)
    words.write_text("".join(f'"{word}"\n' for word in spelled))
    atheris.instrument_all()
    arguments = ["fuzz", str(corpus), f"-dict={words}", f"-artifact_prefix={directory}/", *options]
    atheris.Setup(arguments, check)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
