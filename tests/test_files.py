from pathlib import Path

import pytest

from sphinx_bst import BstError
from sphinx_bst.files import write_atomically


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), BstError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_write_that_stops_halfway_leaves_the_old_file(tmp_path, monkeypatch, failure, raised):
    def write_half(path, data):
        path.write_text("ne")
        raise failure

    target = tmp_path / "list.html"
    target.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(raised):
        write_atomically(target, b"new")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == {target: "old"}


def test_a_missing_folder_is_reported_with_the_file(tmp_path):
    with pytest.raises(BstError, match=r"list\.html: error: cannot write .*\[file_unwritable\]"):
        write_atomically(tmp_path / "missing/list.html", b"")
