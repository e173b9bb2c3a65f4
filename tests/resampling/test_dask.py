"""With a real scheduler and two worker processes, all on loopback."""

import importlib
import json
import socket
import subprocess
import sys
import warnings
from types import SimpleNamespace

import pytest
from distributed import Client
from distributed.versions import VersionMismatchWarning

import ragsnet
from ragsnet.resampling.cluster import connected, run_numbered
from tests.support import chain, wait_until

DATA = chain(80, 60)


@pytest.fixture
def cluster(tmp_path):
    file, processes = tmp_path / "scheduler.json", []

    def start(program, *options):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{program}",
            "--scheduler-file",
            file,
        ]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen([*command, *options], cwd=tmp_path, stderr=subprocess.DEVNULL)
        )

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=90)
        yield SimpleNamespace(file=file, address=address, processes=processes)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def killing(process):
    def progress(task, done, total):
        if task == "Resampling" and done == 5:
            process.kill()

    return progress


def test_dask_equals_local_and_shards_though_a_worker_dies(cluster, cli, write, tmp_path):
    local = ragsnet.stability(DATA, resamples=40)
    sharded = ragsnet.merge(ragsnet.stability(DATA, resamples=40, shard=(i, 2)) for i in (1, 2))
    worker = cluster.processes[1]
    on_dask = ragsnet.stability(
        DATA, resamples=40, scheduler=cluster.address, progress=killing(worker)
    )
    assert worker.wait(timeout=5) == -9
    assert local.n_edges > 0
    assert on_dask.edges.equals(local.edges)
    assert sharded.edges.equals(local.edges)

    cli(
        "stability",
        write(DATA.to_csv()),
        "--resamples",
        40,
        "--scheduler",
        cluster.file,
        "-o",
        "out",
    )
    assert ragsnet.load(tmp_path / "out").edges.equals(local.edges)


def test_a_lost_scheduler_is_named(cluster):
    with pytest.raises(ragsnet.FileError, match="Lost the Dask scheduler"):
        ragsnet.stability(
            DATA, resamples=2000, scheduler=cluster.file, progress=killing(cluster.processes[0])
        )


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr("ragsnet.resampling.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:  # Bound, so that nothing else can be there, but not listening.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(ragsnet.FileError, match=f"Cannot reach a Dask scheduler at {address}"):
            ragsnet.stability(DATA, scheduler=address)
    with pytest.raises(ragsnet.FileError, match="neither a file nor an address"):
        ragsnet.stability(DATA, scheduler="absent.json")


@pytest.mark.parametrize("text", ["", "[]", '{"address": null}', '{"type": "Sched'])
def test_a_scheduler_file_without_an_address(write, monkeypatch, text):
    monkeypatch.setattr("ragsnet.resampling.cluster._FILE_SECONDS", 0)
    with pytest.raises(ragsnet.FileError, match="holds no scheduler's address"):
        ragsnet.stability(DATA, scheduler=write(text))


def test_a_scheduler_of_another_version(monkeypatch, caplog):
    def refuse(*_, **__):
        raise TypeError("identity() got an unexpected keyword argument")

    def accept(*_, **__):
        warnings.warn(VersionMismatchWarning("Mismatched versions found"), stacklevel=1)
        return SimpleNamespace(close=lambda timeout: None)

    monkeypatch.setattr("distributed.Client", refuse)
    with pytest.raises(ragsnet.FileError, match=r"identity\(\).*same Python, Dask and ragsnet"):
        ragsnet.stability(DATA, scheduler="tcp://127.0.0.1:0")
    monkeypatch.setattr("distributed.Client", accept)
    with connected("tcp://127.0.0.1:0"):
        assert "Dask: Mismatched versions found" in caplog.text


class Unimportable:
    """Stands for a job that a worker without ragsnet receives."""

    def __reduce__(self):
        return importlib.import_module, ("absent_on_the_worker",)


def test_workers_with_other_software(cluster, monkeypatch):
    with connected(cluster.address) as client:
        with pytest.raises(ragsnet.FileError, match=r"absent_on_the_worker.*same Python"):
            list(run_numbered(Unimportable(), [0], client=client, workers=1))
        monkeypatch.setattr("ragsnet.resampling.cluster.__version__", "0.1")
        with pytest.raises(ragsnet.FileError, match=r"A Dask worker has ragsnet .*, not 0\.1"):
            list(run_numbered(None, [0], client=client, workers=1))
