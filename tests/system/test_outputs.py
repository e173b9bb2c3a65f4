"""A file is whole or absent."""

from pathlib import Path

import pytest

import ragsnet
from ragsnet.system.outputs import StagedFiles, open_output


def test_a_failure_keeps_every_earlier_file(tmp_path):
    (tmp_path / "first").write_text("earlier")

    def fail_in_the_second():
        with StagedFiles() as files:
            with files.open(tmp_path / "first") as stream:
                stream.write(b"new")
            with files.open(tmp_path / "second"):
                raise OSError(28, "No space left on device")

    with pytest.raises(ragsnet.FileError, match=r"second: cannot write it \(No space"):
        fail_in_the_second()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"first": "earlier"}


def test_a_signal_while_renaming_does_not_mix_two_runs(tmp_path, monkeypatch):
    def replace_and_stop(source, target):
        monkeypatch.undo()
        source.replace(target)
        raise KeyboardInterrupt

    def write_both():
        with StagedFiles() as files:
            for name in "ab":
                with files.open(tmp_path / name) as stream:
                    stream.write(b"new")

    monkeypatch.setattr(Path, "replace", replace_and_stop)
    with pytest.raises(KeyboardInterrupt):
        write_both()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_a_symlink_and_permissions_survive(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    with open_output(link) as stream:
        stream.write(b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


def test_a_full_network_disk_is_noticed_before_the_rename(write, monkeypatch):
    def fail(_descriptor):
        raise OSError(122, "Disk quota exceeded")

    path = write("earlier")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(ragsnet.FileError, match="Disk quota"), open_output(path) as stream:
        stream.write(b"new")
    assert path.read_text() == "earlier"
