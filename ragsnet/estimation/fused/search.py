"""The search for both penalties, along the gradient of the cross-validation score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation.fused.blocks import Fold
from ragsnet.estimation.fused.equations import Penalties
from ragsnet.estimation.rounding import within_range
from ragsnet.messages import Progress

_TOLERANCE = 1e-3
_TYPICAL_TRIALS = 12


@dataclass(frozen=True)
class Region:
    """Where to look. A penalty that is fixed has both its ends there."""

    start: Penalties
    lower: Penalties
    upper: Penalties


def minimize_score(folds: Sequence[Fold], region: Region, progress: Progress) -> Penalties:
    """On ln λ and ln(f + λ₀), which reaches f = 0 and is logarithmic where f matters."""
    from scipy.optimize import minimize

    n_scored = sum(fold.counts.sum() for fold in folds)
    offsets = np.array([0, region.start.ridge / len(folds[0].counts)])
    start, lower, upper = (np.log(end + offsets) for end in vars(region).values())
    scores: dict[Penalties, float] = {}
    expected = _TYPICAL_TRIALS * len(folds)

    def score_and_slopes(x: Floats) -> tuple[float, Floats]:
        inside = np.where(x > upper - 1e-9, region.upper, np.exp(x) - offsets)
        penalties = Penalties(*np.where(x < lower + 1e-9, region.lower, inside).tolist())
        total, slopes = 0.0, np.zeros(2)
        for done, fold in enumerate(folds, len(scores) * len(folds) + 1):
            with within_range(penalties.ridge):
                loss, fold_slopes = fold.loss_and_slopes(penalties, _TOLERANCE)
            total, slopes = total + loss, slopes + fold_slopes
            progress("Choosing the penalties", min(done, expected - 1), expected)
        scores[penalties] = total / n_scored
        return total / n_scored, slopes * np.exp(x) / n_scored

    minimize(
        score_and_slopes,
        start,
        jac=True,
        bounds=list(zip(lower, upper, strict=True)),
        method="L-BFGS-B",
    )
    progress("Choosing the penalties", expected, expected)
    return min(scores, key=scores.__getitem__)
