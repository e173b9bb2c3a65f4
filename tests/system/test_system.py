"""Threads, memory limits and whole files."""

import os
from pathlib import Path

import pytest

import ragsnet
from ragsnet.system import cgroups, memory, threads
from ragsnet.system.outputs import StagedFiles, open_output
from tests.support import frame


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    def cgroup(membership, files):
        for name, content in {"self": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)

    monkeypatch.setattr(cgroups, "MOUNT", tmp_path)
    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "self")
    return cgroup


def test_the_order_of_thread_settings(monkeypatch, cgroup):
    for name in (*threads.BLAS_VARIABLES, "SLURM_CPUS_PER_TASK"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    assert threads.thread_count() == 16
    cgroup("0::/job\n", {"job/cpu.max": "1150000 100000"})
    assert threads.thread_count() == 12
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "8")
    monkeypatch.setenv("MKL_NUM_THREADS", "many")
    assert threads.thread_count() == 8
    monkeypatch.setenv("OMP_NUM_THREADS", "4,2")
    assert (threads.thread_count(), threads.thread_count(2), threads.thread_count(99)) == (4, 2, 12)


def test_cgroup_version_2_takes_the_tightest_ancestor(cgroup):
    files = {
        "job/memory.max": "1000",
        "job/memory.stat": "anon 300\nfile 600",
        "job/step/memory.max": "max",
    }
    cgroup("0::/job/step\n", files)
    assert memory.available_memory() == 700


def test_cgroup_version_1(cgroup):
    files = {
        "memory/job/memory.limit_in_bytes": "1000",
        "memory/job/memory.stat": "total_rss 100",
        "cpu/cpu.cfs_quota_us": "50000",
        "cpu/cpu.cfs_period_us": "100000",
    }
    cgroup("4:memory:/job\n2:cpu,cpuacct:/\n", files)
    assert (cgroups.free_memory(), cgroups.cpu_quota()) == (900, 0.5)


def test_large_allocations_are_refused_with_a_way_out(monkeypatch):
    table = frame(10, 4000)
    fit = ragsnet.estimate(table)
    monkeypatch.setattr(memory, "available_memory", lambda: 100e6)
    for work, remedy in (
        (fit.precision, "Export the edges"),
        (lambda: ragsnet.estimate(table, standardize=False), "default target"),
        (lambda: ragsnet.select(fit, min_pcor=0), "stricter cutoff"),
        (lambda: ragsnet.select(fit, max_lfdr=1), "stricter cutoff"),
    ):
        with pytest.raises(ragsnet.LimitError, match=f"100 MB is available.*{remedy}"):
            work()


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
