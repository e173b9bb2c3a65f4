"""Brent's minimiser on an interval. Importing SciPy's takes longer than a small study does."""

import math
from collections.abc import Callable, Sequence

_GOLDEN = (3 - math.sqrt(5)) / 2
_RESOLUTION = math.sqrt(2.2e-16)


def minimize_bounded(
    function: Callable[[float], float],
    lower: float,
    upper: float,
    tolerance: float,
    known: Sequence[tuple[float, float]] = (),
) -> float:
    """Where a local minimum lies, to within the tolerance. The ends are never tried.

    `known` may hold three points with their values, the least of them inside the interval.
    """
    if known:
        best, second, third = sorted(known, key=lambda point: point[1])
        step = earlier_step = upper - lower
    else:
        start = lower + _GOLDEN * (upper - lower)
        best = second = third = (start, function(start))
        step = earlier_step = 0.0
    while True:
        x, middle = best[0], (lower + upper) / 2
        least = _RESOLUTION * abs(x) + tolerance / 3
        if abs(x - middle) + (upper - lower) / 2 <= 2 * least:
            return x

        jump = _to_vertex(best, second, third) if abs(earlier_step) > least else math.nan
        if abs(jump) < abs(earlier_step) / 2 and lower < x + jump < upper:
            is_at_end = min(x + jump - lower, upper - x - jump) < 2 * least
            earlier_step, step = step, math.copysign(least, middle - x) if is_at_end else jump
        else:
            earlier_step = (lower if x >= middle else upper) - x
            step = _GOLDEN * earlier_step

        u = x + math.copysign(max(abs(step), least), step)
        trial = (u, function(u))
        if trial[1] <= best[1]:
            lower, upper = (x, upper) if u >= x else (lower, x)
            best, second, third = trial, best, second
            continue
        lower, upper = (u, upper) if u < x else (lower, u)
        if trial[1] <= second[1] or second is best:
            second, third = trial, second
        elif trial[1] <= third[1] or third is best or third is second:
            third = trial


def _to_vertex(*points: tuple[float, float]) -> float:
    """From the first point to the vertex of the parabola through all three; NaN if it has none."""
    (x, fx), (w, fw), (v, fv) = points
    r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
    return ((x - w) * r - (x - v) * q) / (2 * (q - r)) if q != r else math.nan
