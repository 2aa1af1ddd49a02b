import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sphinx_bst import BstError
from sphinx_bst.core.files import write_atomically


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
    def fail(descriptor):
        raise failure

    target = tmp_path / "list.html"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(target, b"new")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == {target: "old"}


def test_a_missing_directory_is_reported_with_the_file(tmp_path):
    with pytest.raises(BstError, match=r"list\.html: error: cannot write .*\[file_unwritable\]"):
        write_atomically(tmp_path / "missing/list.html", b"")


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "paper.ipynb"
    path.write_text("old")
    return path


def test_a_read_only_file_is_not_written(target):
    target.chmod(0o444)
    with pytest.raises(BstError, match="it is read-only"):
        write_atomically(target, b"new")
    assert target.read_text() == "old"


def test_a_file_that_has_changed_or_gone_is_not_written(target):
    with pytest.raises(BstError, match="file_changed"):
        write_atomically(target, b"new", expected=b"older")
    assert [path.read_text() for path in target.parent.iterdir()] == ["old"]
    target.unlink()
    with pytest.raises(BstError, match="file_changed"):
        write_atomically(target, b"new", expected=b"old")
    assert not target.exists()


def test_a_hard_link_shows_the_new_content(target):
    link = target.with_name("link")
    link.hardlink_to(target)
    write_atomically(target, b"n")
    assert (link.read_text(), len(list(target.parent.iterdir()))) == ("n", 2)


@pytest.mark.parametrize("may_change_owners", [True, False])
def test_the_owner_is_kept(target, monkeypatch, may_change_owners):
    def refuse(*arguments):
        raise PermissionError

    owner = (1000, 1000) if os.getuid() == 0 else (os.getuid(), os.getgroups()[-1])
    os.chown(target, *owner)
    if not may_change_owners:
        monkeypatch.setattr(os, "chown", refuse)
    write_atomically(target, b"new")
    assert (target.read_text(), target.stat().st_uid, target.stat().st_gid) == ("new", *owner)


def test_the_draft_is_private_and_on_the_disk_before_the_rename(target, monkeypatch):
    def note_state(descriptor):
        draft = os.fstat(descriptor)
        states.append((draft.st_mode & 0o777, draft.st_size, target.read_text()))

    states = []
    target.chmod(0o600)
    monkeypatch.setattr(os, "fsync", note_state)
    write_atomically(target, b"newer")
    assert states == [(0o600, 5, "old")]


@pytest.mark.parametrize("refusals", [2, 100])
def test_a_file_that_another_program_holds_open_is_written(target, monkeypatch, refusals):
    """A stand-in for Windows, which refuses to rename over such a file."""

    def replace(source, destination):
        attempts.append(source)
        if len(attempts) <= refusals:
            raise PermissionError(13, "Access is denied")
        os.rename(source, destination)  # noqa: PTH104

    attempts = []
    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    write_atomically(target, b"new")
    assert {path: path.read_text() for path in target.parent.iterdir()} == {target: "new"}
    assert len(attempts) >= 3


@pytest.mark.skipif(not hasattr(os, "O_TMPFILE"), reason="needs Linux's O_TMPFILE")
@pytest.mark.parametrize("signal", ["SIGTERM", "SIGKILL"])
def test_a_process_that_is_killed_while_writing_leaves_no_draft(target, signal):
    program = f"""
import os, pathlib, signal
from sphinx_bst.core.files import write_atomically
os.fsync = lambda descriptor: os.kill(os.getpid(), signal.{signal})
write_atomically(pathlib.Path({str(target)!r}), b"new")
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode < 0
    assert {path: path.read_text() for path in target.parent.iterdir()} == {target: "old"}
