"""The leading principal components of the samples, and whether they split them into groups."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices

EXAMINED = 8
"""How many components the checks look at."""

_ABOVE_NOISE = 1.3
_LARGE_SHARE = 0.05
_LARGE_VARIANCE = 6  # In variables' worth: a few correlated variables are a network, not a factor.
_MOST_GROUPS = 6


@dataclass(frozen=True, eq=False)
class Split:
    """Groups of samples that lie apart along a component."""

    component: int
    labels: Indices
    """For each sample its group, numbered from the largest."""
    clarity: float
    """The log-likelihood that the groups gain over one normal distribution, per sample."""


@dataclass(frozen=True, eq=False)
class Components:
    directions: Floats
    """Orthonormal columns, with a row for each sample."""
    variances: Floats
    n_variables: int
    degrees_of_freedom: int

    @classmethod
    def of(cls, scaled: Floats, degrees_of_freedom: int, count: int = EXAMINED) -> Self:
        """Of residuals with unit variance."""
        n, p = scaled.shape
        gram = scaled @ scaled.T if n <= p else scaled.T @ scaled
        squares, vectors = _leading_eigenpairs(gram, count)
        is_real = squares > 1e-10 * squares[0]
        squares, vectors = squares[is_real], vectors[:, is_real]
        directions = vectors if n <= p else scaled @ vectors / np.sqrt(squares)
        extremes = directions[np.abs(directions).argmax(axis=0), np.arange(len(squares))]
        return cls(directions * np.sign(extremes), squares / n, p, degrees_of_freedom)

    @property
    def shares(self) -> Floats:
        return self.variances / self.n_variables

    @property
    def n_notable(self) -> int:
        """How many stand clear of the largest that independent variables would give."""
        noise = (1 + np.sqrt(self.n_variables / self.degrees_of_freedom)) ** 2
        return int((self.variances > _ABOVE_NOISE * noise).sum())

    def describe(self, component: int) -> str:
        return f"component {component + 1} ({self.shares[component]:.0%} of the variance)"

    def splits(self) -> list[Split]:
        """One for each notable component that has clear groups.

        However strong a component of Gaussian data is, its scores form one bell. Groups therefore
        show something that no network explains.
        """
        leading = self.directions[:, : self.n_notable]
        found = (_split_along(leading, component) for component in range(leading.shape[1]))
        return [split for split in found if split]

    def n_hidden(self) -> int:
        """What `--adjust-hidden auto` removes: up to the last that is large or has groups."""
        is_large = (self.shares >= _LARGE_SHARE) & (self.variances >= _LARGE_VARIANCE)
        last = [min(int(is_large.sum()), self.n_notable), *(s.component + 1 for s in self.splits())]
        return min(max(last), self.degrees_of_freedom // 2, self.n_variables // 2)


def _leading_eigenpairs(gram: Floats, count: int) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh(gram)
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def _split_along(leading: Floats, component: int) -> Split | None:
    n, n_components = leading.shape
    scores = leading[:, component]
    labels, clarity = _best_cuts(scores, 0)
    if n_components > 1:
        # Groups seldom lie exactly along one component, so turn the axis towards them.
        for _ in range(5):
            halves, _ = _best_cuts(scores, 0, most_groups=2)
            scores = leading @ (leading.T @ halves)
        turned_labels, turned_clarity = _best_cuts(scores, n_components - 1)
        is_same_axis = np.abs(leading.T @ scores).argmax() == component
        if is_same_axis and turned_clarity > clarity:
            labels, clarity = turned_labels, turned_clarity
    if clarity < 0.03 + 3 / n:
        return None
    by_size = np.argsort(-np.bincount(labels), kind="stable")
    return Split(component, np.argsort(by_size)[labels], clarity)


def _best_cuts(
    scores: Floats, n_fitted: int, most_groups: int = _MOST_GROUPS
) -> tuple[Indices, float]:
    """Cut the sorted scores where that helps most, again and again; keep the likeliest stage.

    The likelihood is that of normal groups with one variance, less Schwarz's penalty.
    """
    n = len(scores)
    order = np.argsort(scores, kind="stable")
    sums = np.r_[0, np.cumsum(scores[order] - scores.mean())]
    total = within = float(n * scores.var())
    smallest = max(3, n // 25)
    bounds, best = [0, n], ([0, n], -np.inf)
    for n_groups in range(2, most_groups + 1):
        gain, cut = max(_best_cut(sums, a, b, smallest) for a, b in pairwise(bounds))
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
    gains = (
        left**2 / (cuts - start) + (whole - left) ** 2 / (stop - cuts) - whole**2 / (stop - start)
    )
    return float(gains.max()), int(cuts[gains.argmax()])
