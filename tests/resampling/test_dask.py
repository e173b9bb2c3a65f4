"""With a real scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from distributed import Client

import ragsnet
from tests.support import chain, wait_until

DATA = chain(80, 200)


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
    local = ragsnet.stability(DATA, resamples=80)
    sharded = ragsnet.merge(ragsnet.stability(DATA, resamples=80, shard=(i, 2)) for i in (1, 2))
    worker = cluster.processes[1]
    on_dask = ragsnet.stability(
        DATA, resamples=80, scheduler=cluster.address, progress=killing(worker)
    )
    assert worker.wait(timeout=5) == -9
    assert local.n_edges > 0
    assert on_dask.edges.equals(local.edges)
    assert sharded.edges.equals(local.edges)

    cli(
        "stability",
        write(DATA.to_csv()),
        "--resamples",
        80,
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


def test_an_unreachable_scheduler_is_named(cli, write):
    with socket.socket() as ours:  # Bound, so that nothing else can be there, but not listening.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = cli("stability", write(DATA.to_csv()), "--scheduler", address, "-o", "out", code=1)
    assert f"Cannot reach a Dask scheduler at {address}" in done.stderr
    with pytest.raises(ragsnet.FileError, match="neither a file nor an address"):
        ragsnet.stability(DATA, scheduler="absent.json")
