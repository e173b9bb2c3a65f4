"""The time and peak memory of a whole process."""

import json
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

# A child's peak memory starts at its parent's size, so a small process must stand between.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
quiet = subprocess.DEVNULL
code = subprocess.run(sys.argv[2:], stdout=quiet, timeout=float(sys.argv[1])).returncode
seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([seconds, peak * (1 if sys.platform == "darwin" else 1024)]))
sys.exit(code)
"""


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.peak_bytes / 1e6:,.0f} MB"


def measure(*command: object, repeats: int = 1, limit: float = 3600) -> Cost:
    """The cost as `in_turns` sums it up. Raises TimeoutError past the limit."""

    def once() -> Cost:
        launch = [sys.executable, "-c", _LAUNCHER, str(limit), *map(str, command)]
        done = subprocess.run(launch, capture_output=True, text=True, check=False)
        if "TimeoutExpired" in done.stderr:
            raise TimeoutError(f"over {limit:.0f} s")
        if done.returncode:
            raise ChildProcessError(done.stderr[-500:])
        return Cost(*json.loads(done.stdout))

    return in_turns([once], repeats)[0]


def measure_ragsnet(*arguments: object, repeats: int = 3) -> Cost:
    return measure(sys.executable, "-m", "ragsnet", *arguments, "--quiet", repeats=repeats)


def in_turns(measurements: Sequence[Callable[[], Cost]], rounds: int) -> list[Cost]:
    """Each one's median time and highest peak, taken so that a drifting machine favours none."""
    costs = [[measurement() for measurement in measurements] for _ in range(rounds)]
    return [
        Cost(statistics.median(c.seconds for c in of_one), max(c.peak_bytes for c in of_one))
        for of_one in zip(*costs, strict=True)
    ]
