"""How many threads to use, and how to use them without oversubscription."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from ragsnet.settings.validation import require_count
from ragsnet.system import address_space, cgroups
from ragsnet.system.blas import blas_threads as blas_threads

if TYPE_CHECKING:
    from concurrent.futures import Future

BLAS_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OMP_NUM_THREADS",
)
SCHEDULER_VARIABLES = (
    "SLURM_CPUS_PER_TASK",
    "NSLOTS",  # Grid Engine
    "LSB_DJOB_NUMPROC",  # LSF
    "NCPUS",  # PBS Professional
    "PBS_NUM_PPN",  # Torque
)

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count(requested: int | None = None) -> int:
    """The request, else the BLAS variables, else a scheduler's; never more than are allowed."""
    require_count("--threads", requested, 1)
    settings = (os.environ.get(name, "") for name in (*BLAS_VARIABLES, *SCHEDULER_VARIABLES))
    outermost = (setting.partition(",")[0].strip() for setting in settings)
    from_environment = next((int(n) for n in outermost if n.isdecimal() and int(n)), None)
    allowed = _allowed_cores()
    return min(requested or from_environment or allowed, allowed)


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`, on threads that each keep BLAS to one core. Few results wait in memory."""
    if threads == 1:
        yield from map(function, items)
        return

    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Result]] = deque()
    try:
        with blas_threads(1):
            for item in items:
                pending.append(pool.submit(function, item))
                if len(pending) > 2 * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _allowed_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, cgroups.cpu_quota(), address_space.most_threads()))
