"""What memory there is, and what happens when it is too little."""

import contextlib
import math
import os
import resource
import sys

import pytest
from typer.testing import CliRunner

import ragsnet
from ragsnet.cli.menu import build_app
from ragsnet.errors import decoding
from ragsnet.system import address_space, cgroups, memory, threads
from tests.support import chain, frame

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    def cgroup(membership, files):
        for name, content in {"self": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)

    monkeypatch.setattr(cgroups, "MOUNT", tmp_path)
    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "self")
    return cgroup


@pytest.mark.parametrize(("most", "high"), [("1000", "max"), ("max", "1000"), ("2000", "1000")])
def test_cgroup_version_2_takes_the_tightest_ancestor(cgroup, most, high):
    files = {
        "job/memory.max": most,
        "job/memory.high": high,
        "job/memory.stat": "anon 300\nfile 600",
        "job/cpu.max": "150000 100000",
        "job/step/memory.max": "max",
        "job/step/cpu.max": "max 100000",
    }
    cgroup("0::/job/step\n", files)
    assert (memory.available_memory(), cgroups.cpu_quota()) == (700, 1.5)


def test_cgroup_version_1(cgroup):
    files = {
        "memory/job/memory.limit_in_bytes": "1000",
        "memory/job/memory.stat": "total_rss 100",
        "cpu/cpu.cfs_quota_us": "50000",
        "cpu/cpu.cfs_period_us": "100000",
    }
    cgroup("4:memory:/job\n2:cpu,cpuacct:/\n", files)
    assert (cgroups.free_memory(), cgroups.cpu_quota()) == (900, 0.5)


def test_the_guard_can_be_overruled_except_under_ulimit(cgroup, monkeypatch):
    cgroup("0::/\n", {"memory.max": "1000"})
    with pytest.raises(ragsnet.LimitError, match="state it with --max-memory"):
        memory.require_memory(1e12, "This", "")
    monkeypatch.setenv("RAGSNET_MAX_MEMORY", "2T")
    memory.require_memory(1e12, "This", "")
    assert 1.9e12 < memory.available_memory() < 2e12
    monkeypatch.setattr(address_space, "free", lambda: 1e9)
    with pytest.raises(ragsnet.LimitError, match=r"1.0 GB is available.*ulimit"):
        memory.require_memory(1e12, "This", "")


def test_sizes():
    sizes = [memory.parse_size("X", text) for text in ("500M", "64 gb", "1.5KiB")]
    assert sizes == [5e8, 64e9, 1536]
    for text in ("64", "G", "-1G", ""):
        with pytest.raises(ragsnet.UsageError, match="X takes a size with its unit"):
            memory.parse_size("X", text)


def test_workers_that_fit(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 350)
    assert [memory.workers_that_fit(each, 8) for each in (1, 100, 1000)] == [8, 3, 1]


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


def ulimit(n_bytes):
    """As Grid Engine sets them, with a stack as large as the job."""

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (int(n_bytes),) * 2)
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_STACK, (int(n_bytes),) * 2)

    return limit


@on_linux
@pytest.mark.parametrize(("limit", "code"), [(2e8, 3), (address_space.LEAST, 0), (1.6384e9, 0)])
def test_a_small_run_under_ulimit_succeeds_or_says_why_not(cli, write, limit, code):
    environment = {name: value for name, value in os.environ.items() if "THREADS" not in name}
    data = write(chain().to_csv())
    done = cli("run", data, "-o", "out", code=code, env=environment, preexec_fn=ulimit(limit))
    assert ("(ulimit) limits this job to 200 MB" if code else "Wrote the results") in done.stderr


@on_linux
def test_the_guard_counts_ulimit(cli, tmp_path):
    ragsnet.estimate(frame(5, 30_000)).save(tmp_path / "fit.npz")
    done = cli("export", "fit.npz", "--what", "pcor", code=3, preexec_fn=ulimit(4e9))
    assert "needs about 8.6 GB" in done.stderr
    assert "(ulimit) limits this job to 4.0 GB" in done.stderr


def test_threads_take_address_space_too(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cgroups, "cpu_quota", lambda: math.inf)
    for limit, expected in ((1e8, 1), (1.6e9, 3), (1e12, 64)):
        monkeypatch.setattr(address_space, "_limits", lambda limit=limit: {"VmSize": limit})
        assert threads.thread_count(64) == expected


@pytest.mark.parametrize(
    ("error", "is_near_limit", "code"),
    [
        (ImportError("failed to map segment"), True, 3),
        (RuntimeError("can't start new thread"), True, 3),
        (RuntimeError("bad header"), False, 1),
        (ValueError("bad header"), True, 1),
        (OSError(12, "Cannot allocate memory"), False, 3),
        (MemoryError(), False, 3),
    ],
)
def test_lack_of_memory_is_known_in_any_disguise(monkeypatch, error, is_near_limit, code):
    def load(_path):
        with decoding("fit file"):
            raise error

    monkeypatch.setattr(ragsnet, "load", load, raising=False)
    monkeypatch.setattr(address_space, "free", lambda: -1 if is_near_limit else math.inf)
    done = CliRunner().invoke(build_app("info"), "info a")
    assert done.exit_code == code
    assert ("Ran out of memory" if code == 3 else "damaged") in done.output
