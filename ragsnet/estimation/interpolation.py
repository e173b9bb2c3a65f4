"""Sums over many eigenvalues, from a few hundred terms at most.

Leave-one-out needs Σⱼ zⱼ² f(dⱼ) for every sample, and for some sixty functions f at each λ. All are
smooth in the eigenvalue d. Where eigenvalues crowd, a polynomial through a few nodes equals f to
rounding, so the zⱼ² can be gathered onto those nodes once and for all.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ragsnet.arrays import Floats

_WORTHWHILE = 500**2  # Samples × eigenvalues. With fewer terms, the plain sums take little time.
# f has its singularities at least 1 from the real axis of ln d + √(d·target), whatever λ is. On a
# stretch of this width each node then gains a digit.
_WIDTH, _NODES = 0.4, 12


@dataclass(frozen=True)
class Interpolation:
    """Nodes that stand in for the eigenvalues."""

    nodes: Floats
    stretches: list[tuple[slice, Floats | None]]
    """Runs of eigenvalues, with their Lagrange weights on their nodes, or None if they stay."""

    @classmethod
    def of(cls, eigenvalues: Floats, target: float, n_samples: int) -> Self:
        """For positive eigenvalues in ascending order, shrunk towards this multiple of I."""
        if n_samples * len(eigenvalues) < _WORTHWHILE:
            return cls(eigenvalues, [(slice(None), None)])
        places = (np.log(eigenvalues) + np.sqrt(eigenvalues * target)) // _WIDTH
        ends = [0, *(np.flatnonzero(np.diff(places)) + 1), len(places)]
        runs = [slice(*pair) for pair in pairwise(ends)]
        nodes, weights = zip(*(_chebyshev(eigenvalues[run]) for run in runs), strict=True)
        return cls(np.concatenate(nodes), list(zip(runs, weights, strict=True)))

    def gather(self, terms: Floats) -> Floats:
        """From a term for each eigenvalue, along the last axis, to one for each node."""
        rows = terms.reshape(-1, terms.shape[-1])
        parts = [
            rows[:, run] if weights is None else rows[:, run] @ weights
            for run, weights in self.stretches
        ]
        return np.hstack(parts).reshape(*terms.shape[:-1], -1)


def _chebyshev(values: Floats) -> tuple[Floats, Floats | None]:
    if len(values) <= _NODES:
        return values, None
    middle, points = (values.max() + values.min()) / 2, chebpts1(_NODES)
    radius = np.ptp(values) / 2 or np.spacing(middle)
    at_values, at_nodes = (chebvander(x, _NODES - 1) for x in ((values - middle) / radius, points))
    return middle + radius * points, at_values @ np.linalg.inv(at_nodes)
