"""Refusing work that cannot fit, before it starts."""

import math

from ragsnet.errors import LimitError
from ragsnet.messages import size
from ragsnet.system import cgroups

_ALWAYS_FITS = 32e6  # Asking the system costs more than such small work does.


def available_memory() -> float:
    """Bytes that can still be allocated, under the machine's, the cgroup's and ulimit's limits."""
    import psutil

    return min(psutil.virtual_memory().available, cgroups.free_memory(), _free_under_ulimit())


def require_memory(n_bytes: float, purpose: str, remedy: str) -> None:
    if n_bytes > _ALWAYS_FITS and n_bytes > (available := available_memory()):
        raise LimitError(
            f"{purpose} needs about {size(n_bytes)} of memory, but {size(max(available, 0))} "
            f"is available. {remedy}"
        )


def workers_that_fit(bytes_each: float, threads: int) -> int:
    """Where each thread holds much of its own, memory may allow fewer than the cores do."""
    return max(1, int(min(threads, available_memory() / bytes_each)))


def _free_under_ulimit() -> float:
    import psutil

    if not hasattr(psutil, "RLIMIT_AS"):
        return math.inf
    process = psutil.Process()
    usage = process.memory_info()
    limits = (
        (process.rlimit(psutil.RLIMIT_AS)[0], usage.vms),
        (process.rlimit(psutil.RLIMIT_DATA)[0], usage.data),
    )
    return min(
        (limit - used for limit, used in limits if limit != psutil.RLIM_INFINITY), default=math.inf
    )
