"""Running numbered pieces of work, on local threads or a Dask cluster."""

import json
import os
import pickle
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ragsnet.errors import FileError, LimitError, RagsnetError, needing_extra
from ragsnet.messages import logger
from ragsnet.system.threads import thread_map
from ragsnet.version import __version__

_CONNECT_SECONDS = 5
_FILE_SECONDS = 1
_SAME_SOFTWARE = (
    "Start the scheduler and the workers from the same environment as this command, with the "
    "same Python, Dask and ragsnet."
)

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
    where = os.fspath(scheduler)
    if Path(where).is_file():
        address = _address_in(Path(where))
    elif ":" in where:
        address = where
    else:
        raise FileError(f"--scheduler {where} is neither a file nor an address (tcp://host:8786).")
    client = _connect(address, where)
    try:
        yield client
    finally:
        with suppress(OSError):  # What was computed is no worse for a rough farewell.
            client.close(timeout=_CONNECT_SECONDS)


def _address_in(file: Path) -> str:
    deadline = time.monotonic() + _FILE_SECONDS  # The scheduler may be writing it just now.
    while True:
        try:
            with suppress(ValueError, LookupError, TypeError):
                if isinstance(address := json.loads(file.read_bytes())["address"], str) and address:
                    return address
        except OSError as error:
            raise FileError(f"{file}: cannot read it ({error.strerror}).") from error
        if time.monotonic() > deadline:
            raise FileError(
                f"{file} holds no scheduler's address. Give the file that `dask scheduler "
                "--scheduler-file` writes, once the scheduler has started."
            )
        time.sleep(_FILE_SECONDS / 10)


def _connect(address: str, where: str) -> Any:
    with needing_extra("dask", "--scheduler"):
        from distributed import Client
        from distributed.versions import VersionMismatchWarning

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", VersionMismatchWarning)
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FileError(
            f"Cannot reach a Dask scheduler at {where}. Check that it is running and that this "
            "machine can reach it, or leave out --scheduler to use local cores."
        ) from error
    except MemoryError:
        raise
    except Exception as error:
        raise FileError(
            f"The Dask scheduler at {where} did not answer as expected ({_gist(error)}). "
            f"{_SAME_SOFTWARE}"
        ) from error
    for warning in caught:
        if warning.category is VersionMismatchWarning:
            logger.warning(f"Dask: {str(warning.message).strip()}")
    return client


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
        futures = client.map(_run_one, numbers, job=shared, pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
    except KilledWorker as error:
        raise LimitError(
            "One task was running each time that a Dask worker died, most likely for lack of "
            "memory. Give the workers more memory or fewer threads, and run this again."
        ) from error
    except (RagsnetError, MemoryError):
        raise
    except (OSError, CancelledError) as error:
        raise FileError("Lost the Dask scheduler. Run the same command again to go on.") from error
    except Exception as error:  # Between unlike versions, Dask and pickle can raise anything.
        raise FileError(
            f"The Dask cluster could not run the work ({_gist(error)}). {_SAME_SOFTWARE}"
        ) from error


def _gist(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"


def _unpack(version: str, job: bytes) -> NumberedJob[Any]:
    if version != __version__:
        raise FileError(f"A Dask worker has ragsnet {__version__}, not {version}. Make them equal.")
    unpacked: NumberedJob[Any] = pickle.loads(job)
    return unpacked


def _run_one(number: int, job: NumberedJob[Result_co]) -> tuple[int, Result_co]:
    return number, job.run(number)
