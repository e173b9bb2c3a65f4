"""The samples' leading principal components, and the groups that they hold."""

from functools import cached_property

import numpy as np

from ragsnet.arrays import Floats, smaller_gram
from ragsnet.preparing.clusters import Split, find_splits
from ragsnet.preparing.covariates import NEGLIGIBLE

_EXAMINED = 8  # Components. The search for groups grows with the square of their number.
_ABOVE_NOISE = 1.15  # Times the Marchenko–Pastur edge, which finite noise overshoots a little.
_CLIFF = 1.5  # The last batch's variance over the next. Biology's falls by less at each step.
_FAIR_PART = 0.15  # Of an axis: a little more than an even share among those examined.


class Components:
    """Of residuals with unit variance: exactly `count`, or those that the checks look at."""

    def __init__(self, scaled: Floats, degrees_of_freedom: int, count: int = _EXAMINED) -> None:
        n, p = scaled.shape
        squares, vectors = np.linalg.eigh(smaller_gram(scaled))
        leading = slice(None, -count - 1, -1)
        squares, vectors = squares[leading], vectors[:, leading]
        is_real = squares > NEGLIGIBLE * squares[0]
        squares, vectors = squares[is_real], vectors[:, is_real]
        directions = vectors if n <= p else scaled @ vectors / np.sqrt(squares)
        extremes = directions[np.abs(directions).argmax(axis=0), np.arange(len(squares))]
        self.directions: Floats = directions * np.sign(extremes)
        """Orthonormal columns, with a row for each sample."""
        self.variances: Floats = squares / n
        self.shares = self.variances / p
        noise = (1 + np.sqrt(p / degrees_of_freedom)) ** 2
        self.n_notable = int((self.variances > _ABOVE_NOISE * noise).sum())
        """How many stand clear of the largest that independent variables would give."""
        self.most_hidden = min(degrees_of_freedom, p) // 2

    @cached_property
    def splits(self) -> list[Split]:
        """The clear groupings within the notable components, the clearest first."""
        return find_splits(self.directions[:, : self.n_notable])

    @property
    def carriers(self) -> set[int]:
        """The components that have a fair part in the axis of some grouping."""
        parts = (split.axis**2 for split in self.splits)
        return {int(c) for p in parts for c in np.flatnonzero(p >= min(_FAIR_PART, p.max()))}

    def n_above_cliff(self) -> int:
        """The components of batches end in a sharp drop, where those of biology fade."""
        is_shared = 2 * np.square(self.directions).max(axis=0) < 1  # Not that of one outlier.
        is_cliff = is_shared[:-1] & (self.variances[:-1] > _CLIFF * self.variances[1:])
        return int((np.flatnonzero(is_cliff[: self.most_hidden]) + 1).max(initial=0))


def effective_dimension(scores: Floats) -> float:
    """(tr Σ)² / tr Σ²: the number of independent variables that would scatter as these do."""
    n, p = scores.shape
    gram = smaller_gram(scores)
    if not gram.any():
        return 1.0
    concentration = np.square(gram).sum() / np.trace(gram) ** 2 - 1 / (n - 1)
    return float(1 / max(concentration, 1 / p))
