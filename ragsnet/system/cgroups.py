"""The limits that containers and job schedulers set through Linux control groups."""

import math
from collections.abc import Iterator
from pathlib import Path

MOUNT = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def cpu_quota() -> float:
    """The cores' worth of time that this process may use."""
    quotas = [math.inf]
    for folder in _folders("cpu"):
        words = _words(folder / "cpu.max") or (
            _words(folder / "cpu.cfs_quota_us") + _words(folder / "cpu.cfs_period_us")
        )
        if len(words) == 2 and words[0].isdigit():
            quotas.append(int(words[0]) / int(words[1]))
    return min(quotas)


def free_memory() -> float:
    """The bytes left under the tightest limit. File cache counts as free: it gives way."""
    free = [math.inf]
    for folder in _folders("memory"):
        # Past memory.high a job is not killed, but slowed until it might as well be.
        names = ("memory.max", "memory.high", "memory.limit_in_bytes")
        if limits := [int(w) for name in names for w in _words(folder / name) if w.isdigit()]:
            words = _words(folder / "memory.stat")
            statistics = dict(zip(words[::2], words[1::2], strict=False))
            free.append(min(limits) - int(statistics.get("anon", statistics.get("total_rss", 0))))
    return min(free)


def _folders(controller: str) -> Iterator[Path]:
    """This process's group and its ancestors, in version 1 and version 2 hierarchies."""
    for line in _words(MEMBERSHIP):
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            root = MOUNT / controller if controllers else MOUNT
            relative = Path(group.lstrip("/"))
            yield from (root / part for part in (relative, *relative.parents))


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []
