import errno
import os

import pytest

from tutor.files import read_file, write_files
from tutor.messages import BadInput


def test_a_failure_replaces_no_file_and_leaves_no_litter(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with pytest.raises(BadInput, match="b is a folder"):
        write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert (tmp_path / "a").read_bytes() == b"old"
    assert sorted(os.listdir(tmp_path)) == ["a", "b"]


def test_folders_are_made_and_files_replaced(tmp_path):
    for content in (b"old", b"new"):
        write_files({tmp_path / "deep" / "a": content})
    assert [path.read_bytes() for path in (tmp_path / "deep").iterdir()] == [b"new"]


def test_a_full_disk_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(BadInput, match="no room on the disk"):
        write_files({tmp_path / "a": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda folder: read_file(folder / "missing"), "не найден"),
        (lambda folder: read_file(folder), "это папка"),
        (lambda folder: write_files({folder / "file" / "a": b""}), "создать папку"),
    ],
)
def test_the_usual_faults_are_translated(tmp_path, action, cause):
    (tmp_path / "file").touch()
    with pytest.raises(BadInput) as fault:
        action(tmp_path)
    assert cause in fault.value.message("ru")
