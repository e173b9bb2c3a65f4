"""Running numbered pieces of work, on local threads or a Dask cluster."""

import os
import pickle
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ragsnet.errors import FileError, LimitError, needing_extra
from ragsnet.messages import logger
from ragsnet.system.threads import thread_map
from ragsnet.version import __version__

_CONNECT_SECONDS = 5

Result_co = TypeVar("Result_co", covariant=True)


class NumberedJob(Protocol[Result_co]):
    """All that a worker needs. It can be pickled, and a result depends on its number alone."""

    def run(self, number: int) -> Result_co: ...


def run_numbered(
    job: NumberedJob[Result_co], numbers: Sequence[int], *, client: Any, workers: int
) -> Iterator[tuple[int, Result_co]]:
    """Each number and its result, in any order. Without a client, local threads do the work."""
    if client is None:
        return zip(numbers, thread_map(job.run, numbers, workers), strict=True)
    return _run_on_cluster(client, job, numbers)


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address or a scheduler file. A client of the caller's own passes through."""
    if not isinstance(scheduler, str | os.PathLike):
        yield scheduler
        return
    with needing_extra("dask", "--scheduler"):
        from distributed import Client

    where = os.fspath(scheduler)
    is_file = Path(where).is_file()
    if not is_file and ":" not in where:
        raise FileError(f"--scheduler {where} is neither a file nor an address (tcp://host:8786).")
    try:
        client = Client(
            **{"scheduler_file" if is_file else "address": where},
            timeout=_CONNECT_SECONDS,
            set_as_default=False,
        )
    except (OSError, ValueError) as error:
        raise FileError(
            f"Cannot reach a Dask scheduler at {where}. Check that it is running and that this "
            "machine can reach it, or leave out --scheduler to use local cores."
        ) from error
    try:
        yield client
    finally:
        client.close(timeout=_CONNECT_SECONDS)


def _run_on_cluster(
    client: Any, job: NumberedJob[Result_co], numbers: Sequence[int]
) -> Iterator[tuple[int, Result_co]]:
    from distributed import KilledWorker, as_completed

    try:
        if not client.nthreads():
            logger.info("The Dask scheduler has no workers yet. Waiting for one.")
        # As a task's result, the job reaches each worker once. Unlike scattered data, it can be
        # made again if every worker that held it is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(_unpack, __version__, pickle.dumps(job), pure=False)
        futures = client.map(_resample, numbers, job=shared, pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
    except KilledWorker as error:
        raise LimitError(
            "One resample was running each time that a Dask worker died, most likely for lack of "
            "memory. Give the workers more memory or fewer threads, and run this again."
        ) from error
    except (OSError, CancelledError) as error:
        if isinstance(error, FileError):
            raise
        raise FileError("Lost the Dask scheduler. Run the same command again to go on.") from error


def _unpack(version: str, job: bytes) -> NumberedJob[Any]:
    if version != __version__:
        raise FileError(f"A Dask worker has ragsnet {__version__}, not {version}. Make them equal.")
    unpacked: NumberedJob[Any] = pickle.loads(job)
    return unpacked


def _resample(number: int, job: NumberedJob[Result_co]) -> tuple[int, Result_co]:
    return number, job.run(number)
