"""The samples' leading principal components, and how many of them to take for hidden factors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, smaller_gram
from ragsnet.preparing.clusters import Split, find_splits
from ragsnet.preparing.covariates import NEGLIGIBLE

_EXAMINED, _MOST_HIDDEN = 8, 30  # Components: by the checks, and by `auto` for many batches.
_ABOVE_NOISE = 1.15  # Times the Marchenko–Pastur edge, which finite noise overshoots a little.
_CLIFF = 1.5  # The last batch's variance over the next. Biology's falls by less at each step.
_LARGE_SHARE = 0.05  # A smaller component links too few variables to be worth true edges.
_LARGE_VARIANCE = 6  # In variables' worth: a few correlated variables are a network, not a factor.
_FAIR_PART = 0.15  # Of an axis: a little more than an even share among those examined.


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
        squares, vectors = np.linalg.eigh(smaller_gram(scaled))
        leading = slice(None, -(count or _EXAMINED) - 1, -1)
        squares, vectors = squares[leading], vectors[:, leading]
        is_real = squares > NEGLIGIBLE * squares[0]
        squares, vectors = squares[is_real], vectors[:, is_real]
        directions = vectors if n <= p else scaled @ vectors / np.sqrt(squares)
        extremes = directions[np.abs(directions).argmax(axis=0), np.arange(len(squares))]
        return cls(directions * np.sign(extremes), squares / n, p, degrees_of_freedom)

    @property
    def shares(self) -> Floats:
        """Of all the variance."""
        return self.variances / self.n_variables

    @property
    def n_notable(self) -> int:
        """How many stand clear of the largest that independent variables would give."""
        noise = (1 + np.sqrt(self.n_variables / self.degrees_of_freedom)) ** 2
        return int((self.variances > _ABOVE_NOISE * noise).sum())

    @cached_property
    def splits(self) -> list[Split]:
        """The clear groupings within the notable components, the clearest first."""
        return find_splits(self.directions[:, : self.n_notable])

    @property
    def carriers(self) -> set[int]:
        """The components that have a fair part in the axis of some grouping."""
        parts = (split.axis**2 for split in self.splits)
        return {int(c) for p in parts for c in np.flatnonzero(p >= min(_FAIR_PART, p.max()))}

    @property
    def most_hidden(self) -> int:
        """No more than half of all components can be batches."""
        return min(self.degrees_of_freedom, self.n_variables) // 2

    def n_above_cliff(self) -> int:
        """The components of batches end in a sharp drop, where those of biology fade."""
        is_shared = 2 * np.square(self.directions).max(axis=0) < 1  # Not that of one outlier.
        is_cliff = is_shared[:-1] & (self.variances[:-1] > _CLIFF * self.variances[1:])
        return int((np.flatnonzero(is_cliff[: self.most_hidden]) + 1).max(initial=0))


def count_hidden(components: Components, scaled: Floats) -> int:
    """What `auto` removes: the components that hold groups, or without groups the large ones."""
    if components.splits:
        longer = Components.of(scaled, components.degrees_of_freedom, _MOST_HIDDEN + 1)
        count = max(longer.n_above_cliff(), max(components.carriers) + 1)
    else:
        is_large = (components.shares >= _LARGE_SHARE) & (components.variances >= _LARGE_VARIANCE)
        count = min(int(is_large.sum()), components.n_notable)
    return min(count, components.most_hidden)


def effective_dimension(scores: Floats) -> float:
    """(tr Σ)² / tr Σ²: the number of independent variables that would scatter as these do."""
    n, p = scores.shape
    gram = smaller_gram(scores)
    if not gram.any():
        return 1.0
    concentration = np.square(gram).sum() / np.trace(gram) ** 2 - 1 / (n - 1)
    return float(1 / max(concentration, 1 / p))
