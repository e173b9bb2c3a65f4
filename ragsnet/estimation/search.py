"""The search for the penalty of lowest score."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.estimation.brent import minimize_bounded
from ragsnet.estimation.cross_validation import Score
from ragsnet.estimation.estimators import ESTIMATORS
from ragsnet.estimation.rounding import is_well_conditioned
from ragsnet.estimation.spectrum import Spectrum
from ragsnet.messages import Progress
from ragsnet.settings.estimation import EstimateSettings

_SPAN = 1e6
_TYPICAL_REFINEMENTS = 12


def search_range(
    settings: EstimateSettings, variances: Floats, largest_target: float
) -> tuple[float, float]:
    """The user's bounds, else six decades to either side of λ's natural units."""
    units = np.ravel(variances) ** ESTIMATORS[settings.estimator].penalty_power
    if settings.estimator == "ridge" and not settings.standardize and largest_target:
        # λT rivals S here, which is elsewhere if the target ignores the data's units.
        units = np.append(units, variances / largest_target)
    lower = settings.penalty_min or min(
        units.min() / _SPAN, (settings.penalty_max or math.inf) / 100
    )
    upper = settings.penalty_max or max(units.max() * _SPAN, lower * 100)
    return float(lower), float(min(upper, settings.largest_penalty))


def least_resolved(precision_at: Callable[[float], Spectrum], lower: float, upper: float) -> float:
    """The lower bound, raised by decades until rounding leaves the estimate its digits."""
    penalty = lower
    while penalty < upper / 2:
        with suppress(DataError):
            if is_well_conditioned(precision_at(penalty)):
                return penalty
        penalty *= 10
    return lower


def minimize_score(
    score: Score, lower: float, upper: float, progress: Progress
) -> tuple[float, dict[float, float]]:
    """The best penalty, and every score computed: a grid on ln λ, then Brent in the best cell."""
    n_decades = math.log10(upper) - math.log10(lower)
    grid = np.geomspace(lower, upper, max(5, round(n_decades) + 1)).tolist()
    scores: dict[float, float] = {}
    expected = len(grid) + _TYPICAL_REFINEMENTS

    def evaluate(penalty: float) -> float:
        scores[penalty] = score(penalty)
        progress("Choosing λ", min(len(scores), expected - 1), expected)
        return scores[penalty]

    best = int(np.argmin([evaluate(penalty) for penalty in grid]))
    left, right = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    step_inside = min(max(grid[best], left * 1.01), right / 1.01)
    if 0 < best < len(grid) - 1 or (
        left < step_inside < right and evaluate(step_inside) < scores[grid[best]]
    ):
        minimize_bounded(lambda x: evaluate(math.exp(x)), math.log(left), math.log(right), 1e-5)
    progress("Choosing λ", expected, expected)
    return min(scores, key=scores.__getitem__), scores
