"""Groups of samples along the leading components."""

from functools import cache, partial
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.preparing.cleaning import MIN_SAMPLES
from ragsnet.preparing.covariates import NEGLIGIBLE

_MOST_GROUPS = 6  # Along one axis. More cannot be told from a gradient.
_SMALLEST_SHARE = 0.04  # Of the samples. Fewer are outliers, not a group.
_LEAST_CLARITY, _CHANCE_GAIN = 0.03, 3  # The best cut of one bell gains up to 3/n by chance.
_TWO_MEANS_ROUNDS = 10  # Starts that lie near a clear grouping settle in fewer.
_SAME_AXIS = 0.6  # A cosine. Axes that are closer split the samples in the same way.
# The distance of two means over their summed spreads. Cutting a flat spread in two gives √3, and
# cutting off the last quarter of a long tail gives about 2.
_GAP, _TAIL_GAP, _TAIL_SHARE = 1.9, 2.3, 0.25


class Split(NamedTuple):
    """Groups of samples that lie apart along some axis."""

    axis: Floats
    """A unit vector of weights for the leading components."""
    labels: Indices
    """For each sample its group, numbered from the largest."""


def find_splits(leading: Floats) -> list[Split]:
    """The clear groupings of the samples' scores, the clearest first.

    However strong a component of Gaussian data is, its scores form one bell. Groups therefore show
    something that no network explains.
    """
    n, n_components = leading.shape
    axes = [(axis, 0) for axis in np.eye(n_components)]
    axes += [(axis, n_components - 1) for axis in _turned_axes(leading)]
    candidates = [(*_best_cuts(leading @ axis, n_fitted), axis) for axis, n_fitted in axes]
    splits: list[Split] = []
    for labels, clarity, axis in sorted(candidates, key=lambda candidate: -candidate[1]):
        is_new = all(abs(axis @ split.axis) < _SAME_AXIS for split in splits)
        is_clear = clarity > _LEAST_CLARITY + _CHANCE_GAIN / n
        if is_new and is_clear and _has_gap(leading @ axis, labels):
            by_size = np.argsort(-np.bincount(labels), kind="stable")
            splits.append(Split(axis, np.argsort(by_size)[labels]))
    return splits


def _turned_axes(leading: Floats) -> list[Floats]:
    """Groups seldom lie along just one component. Two-means from many starts finds their axes."""
    unit = np.eye(leading.shape[1])
    if len(unit) < 2:
        return []
    diagonals = [a + sign * b for a, b in combinations(unit, 2) for sign in (1, -1)]
    scores = leading @ np.vstack([unit, diagonals]).T
    # A third start cuts off each tail, for the sake of small groups.
    is_above = np.hstack([scores > cut * scores.std(axis=0) for cut in (0, -1, 1)])
    for _ in range(_TWO_MEANS_ROUNDS):
        shares = is_above.mean(axis=0).clip(NEGLIGIBLE, 1 - NEGLIGIBLE)
        axes = leading.T @ is_above
        lengths = np.linalg.norm(axes, axis=0).clip(NEGLIGIBLE)
        midpoints = lengths / len(leading) * (1 / shares - 1 / (1 - shares)) / 2
        is_above = leading @ (axes / lengths) > midpoints
    within = (1 - lengths**2 / (len(leading) * shares * (1 - shares))).clip(1e-12)
    entropy = -shares * np.log(shares) - (1 - shares) * np.log1p(-shares)
    is_large = shares * (1 - shares) > _SMALLEST_SHARE / 2
    clarity = np.where(is_large, -np.log(within) / 2 - entropy, -1)
    best: list[Floats] = []
    for start in np.argsort(-clarity, kind="stable")[: int((clarity > 0).sum())]:
        axis = axes[:, start] / lengths[start]
        if all(abs(axis @ other) < _SAME_AXIS for other in best):
            best.append(axis)
    return best


def _has_gap(scores: Floats, labels: Indices) -> bool:
    """A long tail also gains from a cut, but gives a small, wide group that touches the rest."""
    groups = [scores[labels == label] for label in range(labels.max() + 1)]
    return any(
        upper.mean() - lower.mean()
        > (_TAIL_GAP if min(len(lower), len(upper)) < _TAIL_SHARE * len(scores) else _GAP)
        * (lower.std() + upper.std())
        for lower, upper in pairwise(groups)
    )


def _best_cuts(scores: Floats, n_fitted: int) -> tuple[Indices, float]:
    """Cut the sorted scores where that helps most, again and again; keep the likeliest stage.

    Its clarity is the log-likelihood per sample that normal groups with one variance gain over a
    single bell, less Schwarz's penalty.
    """
    n = len(scores)
    order = np.argsort(scores, kind="stable")
    sums = np.r_[0, np.cumsum(scores[order] - scores.mean())]
    total = within = float(n * scores.var())
    smallest = max(MIN_SAMPLES, int(_SMALLEST_SHARE * n))
    best_cut = cache(partial(_best_cut, sums, smallest=smallest))
    bounds, best = [0, n], ([0, n], -np.inf)
    for n_groups in range(2, _MOST_GROUPS + 1):
        gain, cut = max(best_cut(a, b) for a, b in pairwise(bounds))
        if gain <= 0:
            break
        bounds, within = sorted([*bounds, cut]), max(within - gain, 1e-12 * total)
        shares = np.diff(bounds) / n
        penalty = (n_groups - 1 + n_fitted / 2) * np.log(n) / n
        clarity = np.log(total / within) / 2 + shares @ np.log(shares) - penalty
        if clarity > best[1]:
            best = bounds, clarity
    labels = np.empty(n, np.intp)
    labels[order] = np.repeat(np.arange(len(best[0]) - 1), np.diff(best[0]))
    return labels, float(best[1])


def _best_cut(sums: Floats, start: int, stop: int, smallest: int) -> tuple[float, int]:
    """The largest fall in the sum of squares that one cut of a stretch gives, and its place."""
    cuts = np.arange(start + smallest, stop - smallest + 1)
    if not len(cuts):
        return 0.0, start
    left, whole = sums[cuts] - sums[start], sums[stop] - sums[start]
    gains = left**2 / (cuts - start) + (whole - left) ** 2 / (stop - cuts)
    return float(gains.max() - whole**2 / (stop - start)), int(cuts[gains.argmax()])
