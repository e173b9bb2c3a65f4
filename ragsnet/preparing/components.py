"""The leading principal components of the samples, and whether they split them into groups."""

from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import combinations, pairwise
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices

_EXAMINED, _MOST_HIDDEN = 8, 30
_CLIFF = 1.5
_KRYLOV_BLOCKS = 10
_ABOVE_NOISE = 1.15
_LARGE_SHARE = 0.05
_LARGE_VARIANCE = 6  # In variables' worth: a few correlated variables are a network, not a factor.
_MOST_GROUPS = 6


@dataclass(frozen=True, eq=False)
class Split:
    """Groups of samples that lie apart along some axis."""

    axis: Floats
    """A unit vector of weights for the leading components."""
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
    def of(cls, scaled: Floats, degrees_of_freedom: int, count: int | None = None) -> Self:
        """Of residuals with unit variance: exactly `count`, or those that the checks look at."""
        n, p = scaled.shape
        gram = scaled @ scaled.T if n <= p else scaled.T @ scaled
        squares, vectors = np.linalg.eigh(gram) if count else _upper_eigenpairs(gram)
        leading = slice(None, -(count or _EXAMINED) - 1, -1)
        squares, vectors = squares[leading], vectors[:, leading]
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

    @cached_property
    def splits(self) -> list[Split]:
        """The clear groupings within the notable components, the clearest first.

        However strong a component of Gaussian data is, its scores form one bell. Groups therefore
        show something that no network explains.
        """
        leading = self.directions[:, : self.n_notable]
        n, n_components = leading.shape
        axes = [(axis, 0) for axis in np.eye(n_components)]
        axes += [(axis, n_components - 1) for axis in _turned_axes(leading)]
        candidates = [(*_best_cuts(leading @ axis, n_fitted), axis) for axis, n_fitted in axes]
        splits: list[Split] = []
        for labels, clarity, axis in sorted(candidates, key=lambda candidate: -candidate[1]):
            is_new = all(abs(axis @ split.axis) < 0.6 for split in splits)
            if is_new and clarity > 0.03 + 3 / n and _has_gap(leading @ axis, labels):
                by_size = np.argsort(-np.bincount(labels), kind="stable")
                splits.append(Split(axis, np.argsort(by_size)[labels], clarity))
        return splits

    def share_along(self, axis: Floats) -> float:
        return float(axis**2 @ self.shares[: len(axis)])

    @staticmethod
    def name(axis: Floats) -> str:
        *others, last = (str(component + 1) for component in _carriers(axis))
        if others:
            return f"a blend of components {', '.join(others)} and {last}"
        return f"component {last}"

    def are_all_groups(self) -> bool:
        """Whether the groups account for all that stands out of the noise."""
        carriers = {component for split in self.splits for component in _carriers(split.axis)}
        return self.n_notable <= max(len(carriers), self.n_above_cliff())

    def n_hidden(self) -> int:
        """How many to remove: those that hold the groups, or without groups the large ones."""
        if self.splits:
            count = max(self.n_above_cliff(), *(_carriers(s.axis)[-1] + 1 for s in self.splits))
        else:
            is_large = (self.shares >= _LARGE_SHARE) & (self.variances >= _LARGE_VARIANCE)
            count = min(int(is_large.sum()), self.n_notable)
        return min(count, self._most_hidden)

    def n_above_cliff(self) -> int:
        """The components of batches end in a sharp drop, where those of biology fade."""
        is_shared = np.square(self.directions).max(axis=0) < 0.5  # Not that of one outlier.
        is_cliff = is_shared[:-1] & (self.variances[:-1] > _CLIFF * self.variances[1:])
        return int((np.flatnonzero(is_cliff[: self._most_hidden]) + 1).max(initial=0))

    @property
    def _most_hidden(self) -> int:
        return min(self.degrees_of_freedom, self.n_variables) // 2


def count_hidden(components: Components, scaled: Floats) -> int:
    """What `--adjust-hidden auto` removes. Many batches take more than the checks look at."""
    if not components.splits:
        return components.n_hidden()
    longer = Components.of(scaled, components.degrees_of_freedom, _MOST_HIDDEN + 1)
    return max(components.n_hidden(), longer.n_above_cliff())


def effective_dimension(scores: Floats) -> float:
    """(tr Σ)² / tr Σ²: the number of independent variables that would scatter as these do."""
    n, p = scores.shape
    gram = scores @ scores.T if n <= p else scores.T @ scores
    if not gram.any():
        return 1.0
    concentration = np.square(gram).sum() / np.trace(gram) ** 2 - 1 / (n - 1)
    return float(1 / max(concentration, 1 / p))


def _upper_eigenpairs(gram: Floats) -> tuple[Floats, Floats]:
    """Block Lanczos, which soon converges for every component that stands out of the noise."""
    if len(gram) <= 2 * _KRYLOV_BLOCKS * _EXAMINED:
        return np.linalg.eigh(gram)
    start = np.random.default_rng(0).standard_normal((len(gram), _EXAMINED))
    basis = block = np.linalg.qr(start)[0]
    for _ in range(_KRYLOV_BLOCKS - 1):
        block = gram @ block
        for _ in range(2):  # Once is not enough when the basis nearly holds the block.
            block = np.linalg.qr(block - basis @ (basis.T @ block))[0]
        basis = np.hstack([basis, block])
    values, vectors = np.linalg.eigh(basis.T @ gram @ basis)
    return values, basis @ vectors


def _carriers(axis: Floats) -> list[int]:
    """The components that have a fair part in an axis."""
    return [int(c) for c in np.flatnonzero(axis**2 >= min(0.15, np.max(axis**2)))]


def _turned_axes(leading: Floats) -> list[Floats]:
    """Groups seldom lie along just one component. Two-means from many starts finds their axes."""
    unit = np.eye(leading.shape[1])
    if len(unit) < 2:
        return []
    diagonals = [a + sign * b for a, b in combinations(unit, 2) for sign in (1, -1)]
    scores = leading @ np.vstack([unit, diagonals]).T
    # A third start cuts off each tail, for the sake of small groups.
    is_above = np.hstack([scores > cut * scores.std(axis=0) for cut in (0, -1, 1)])
    for _ in range(10):
        shares = is_above.mean(axis=0).clip(1e-9, 1 - 1e-9)
        axes = leading.T @ is_above
        lengths = np.linalg.norm(axes, axis=0).clip(1e-9)
        midpoints = lengths / len(leading) * (1 / shares - 1 / (1 - shares)) / 2
        is_above = leading @ (axes / lengths) > midpoints
    within = (1 - lengths**2 / (len(leading) * shares * (1 - shares))).clip(1e-12)
    entropy = -shares * np.log(shares) - (1 - shares) * np.log1p(-shares)
    clarity = np.where(np.minimum(shares, 1 - shares) > 0.02, -np.log(within) / 2 - entropy, -1)
    best: list[Floats] = []
    for start in np.argsort(-clarity, kind="stable")[: int((clarity > 0).sum())]:
        axis = axes[:, start] / lengths[start]
        if all(abs(axis @ other) < 0.6 for other in best):
            best.append(axis)
    return best


def _has_gap(scores: Floats, labels: Indices) -> bool:
    """A long tail also gains from a cut, but gives a small, wide group that touches the rest."""
    groups = [scores[labels == label] for label in range(labels.max() + 1)]
    return any(
        upper.mean() - lower.mean()
        > (2.3 if min(len(lower), len(upper)) < len(scores) / 4 else 1.9)
        * (lower.std() + upper.std())
        for lower, upper in pairwise(groups)
    )


def _best_cuts(scores: Floats, n_fitted: int) -> tuple[Indices, float]:
    """Cut the sorted scores where that helps most, again and again; keep the likeliest stage.

    The likelihood is that of normal groups with one variance, less Schwarz's penalty.
    """
    n = len(scores)
    order = np.argsort(scores, kind="stable")
    sums = np.r_[0, np.cumsum(scores[order] - scores.mean())]
    total = within = float(n * scores.var())
    smallest = max(3, n // 25)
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
    gains = (
        left**2 / (cuts - start) + (whole - left) ** 2 / (stop - cuts) - whole**2 / (stop - start)
    )
    return float(gains.max()), int(cuts[gains.argmax()])
