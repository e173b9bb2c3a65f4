"""How far each sample lies from the rest, and which are too far or too near to be samples."""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Mask
from ragsnet.preparing.covariates import NEGLIGIBLE
from ragsnet.preparing.pca import effective_dimension

_FALSE_ALARMS = 0.01  # The chance, at most, that Gaussian data have a sample beyond the bounds.
_FAR, _NEAR = 1.5, 0.6  # Times the typical distance. Healthy people lie in between.
_MOST_FAR, _MOST_NEAR = 0.2, 0.4  # Shares of the samples. Every third injection may be a pool.
_CLEARLY_NEAR, _FEWEST_POOLS = 0.45, 3  # Real studies have one or two very ordinary individuals.
_FEWEST_SAMPLES = 6  # Fewer leave no spread to judge a sample by.
_NARROWINGS = 4  # Of the core. Each halves its largest distance, and scores end at 10.
_LEAST_FREEDOM = 4  # Degrees of freedom of a core. With fewer, its z-scores are too wild.
_LARGEST_SCORE = 10  # So that one wild value does not condemn a sample.


@dataclass(frozen=True, eq=False)
class Distances:
    """Of each sample from the mean."""

    relative: Floats
    """Each sample's root mean square z-score, over that of the median sample."""
    is_far: Mask
    is_near: Mask
    """Closer to the mean than an individual can be, as a mixture of all samples is."""


def measure_distances(values: Floats, design: Floats) -> Distances:
    """Means and scales come from the ordinary samples, so that outliers cannot hide each other."""
    n = len(values)
    is_core = np.ones(n, bool)
    scores, relative = _scores(values, design, is_core)
    if n - design.shape[1] + 1 < _FEWEST_SAMPLES:
        return Distances(relative, ~is_core, ~is_core)
    for _ in range(_NARROWINGS):
        # The worst go first, as they pull the means of their batches away from the others.
        is_far = relative > max(_FAR, relative[is_core].max() / 2)
        narrower = is_core & ~(is_far if (is_far & is_core).any() else relative < _NEAR)
        if not max(n // 2, design.shape[1] + _LEAST_FREEDOM) <= narrower.sum() < is_core.sum():
            break
        is_core = narrower
        scores, relative = _scores(values, design, is_core)
    is_far, is_near = relative > _FAR, relative < _NEAR
    if is_far.any() or is_near.any():
        # A squared distance is about χ²/k. Laurent and Massart (2000) bound its upper tail, where
        # the largest component has at most 1/√k of the variance; Chernoff's bound holds below.
        k, x = effective_dimension(scores[is_core]), np.log(n / _FALSE_ALARMS)
        squares = np.maximum(relative**2, 1e-300)
        is_far &= squares > 1 + 2 * np.sqrt(x / k) + 2 * x / np.sqrt(k)
        is_near &= k / 2 * (squares - 1 - np.log(squares)) > x
    if is_near.any():
        # Alike samples that make up most of a batch lie at its mean because they set it.
        inverse = np.linalg.pinv(design, NEGLIGIBLE)
        is_near &= 2 * design @ (inverse @ is_near) < 1
    if is_near.sum() < _FEWEST_POOLS:
        is_near &= relative < _CLEARLY_NEAR
    # Many such samples are a kind of their own, which the components show.
    is_far &= is_far.mean() <= _MOST_FAR
    is_near &= is_near.mean() <= _MOST_NEAR
    return Distances(relative, is_far, is_near)


def _scores(values: Floats, design: Floats, is_core: Mask) -> tuple[Floats, Floats]:
    """The z-scores from a regression on the core, and the relative distances."""
    inverse = np.linalg.pinv(design * is_core[:, None], NEGLIGIBLE)
    scores = design @ (inverse @ values)
    np.subtract(values, scores, out=scores)
    leverages = np.einsum("ij,jk,ik->i", design, inverse @ inverse.T, design)
    df = max(is_core.sum() - leverages[is_core].sum(), 3)  # Keeps df / (df − 2) finite.
    everyone = np.einsum("ij,ij->j", scores, scores) / len(scores)
    variances = np.einsum("i,ij,ij->j", is_core.astype(float), scores, scores) / df
    # A variable that varies outside the core only would otherwise outweigh all the others.
    variances = np.where(variances > NEGLIGIBLE * everyone, variances, everyone)
    scores /= np.sqrt(np.where(variances > 0, variances, 1))
    scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE, out=scores)
    expected = np.where(is_core, 1 - leverages, (1 + leverages) * df / (df - 2))
    is_free = expected > NEGLIGIBLE
    squares = np.einsum("ij,ij->i", scores, scores) / np.where(is_free, expected, 1)
    typical = np.median(squares[is_free]) or 1
    return scores, np.where(is_free, np.sqrt(squares / typical), 1)
