"""Partial correlations without shrinkage, given the neighbours of both ends.

In a Gaussian graph, the neighbours of a pair screen it from all other variables. So a small block
of S gives its partial correlation, and needs no penalty. Only the part of that block between
the two neighbourhoods is the pair's own. Those within them are computed once for each variable.
"""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices, Mask, in_parts
from ragsnet.estimation import Fit, Spectrum
from ragsnet.messages import Progress, no_progress
from ragsnet.network.graph import grouped
from ragsnet.selection.blocks import CorrelationBlocks, widths
from ragsnet.selection.neighborhoods import (
    MOST_NEIGHBORS,
    NOBODY,
    Neighborhoods,
    most_neighbors,
)
from ragsnet.selection.pairs import PairList
from ragsnet.system.threads import thread_map

_LARGE_NETWORK = 200_000
_PAIRS_AT_ONCE = 2000
NORMAL_975 = 1.959963984540054  # The quantile of a two-sided 95% interval.
_JITTER = 1e-11  # Lets a block with identical variables be factored.
_EXPLAINED = 1e-8  # No more than this share of a variance is left by rounding alone.
_BLIND = 1e100  # Given a variable with this much noise added, one is given nothing.


@dataclass(frozen=True)
class Effects:
    """An effect is NaN where the given variables determine one end of its pair."""

    correlation: Floats
    effect: Floats
    freedom: Indices
    """What the given variables leave. Fisher's z has the variance 1/(freedom − 2)."""

    @property
    def low(self) -> Floats:
        return self._limit(-NORMAL_975)

    @property
    def high(self) -> Floats:
        return self._limit(NORMAL_975)

    def _limit(self, quantile: float) -> Floats:
        # The addition theorem of tanh, which unlike arctanh holds at ±1 and without freedom.
        shift = np.tanh(quantile / np.sqrt(np.maximum(self.freedom - 2, 0.02)))
        return np.clip((self.effect + shift) / (1 + self.effect * shift), -1, 1)


def effects_in_network(
    fit: Fit, edges: PairList, first: Indices, second: Indices, threads: int, progress: Progress
) -> Effects:
    """Of any pairs, each given the neighbours that the edges give its ends."""
    most = most_neighbors(fit.degrees_of_freedom)
    if len(edges) > _LARGE_NETWORK:  # The time for each pair grows with the square of this.
        most = min(most, MOST_NEIGHBORS // 3)
    around = Neighborhoods.of(edges, fit.n_variables, most)
    covariance, freedom = fit.sample_covariance, fit.degrees_of_freedom
    return effects_of(
        covariance, freedom, first, second, around, threads=threads, progress=progress
    )


def effects_of(
    covariance: Spectrum,
    freedom: int,
    first: Indices,
    second: Indices,
    around: Neighborhoods,
    *,
    first_only: bool = False,
    threads: int = 1,
    progress: Progress = no_progress,
) -> Effects:
    """The sample partial correlation of each pair, given both ends' neighbours or the first's.

    No value depends on which other pairs are asked for, even in its last digit.
    """
    sizes = widths(around.members)
    if not first_only:  # Pairs share the rows of their first end, which had best be the larger.
        is_swapped = sizes[first] < sizes[second]
        first, second = np.where(is_swapped, [second, first], [first, second])
    ends = np.flatnonzero(np.bincount(np.r_[first, second]))
    within = CorrelationBlocks.within(covariance, around.members, ends, threads)

    def measure(pairs: Indices) -> Floats:
        hubs, partners, a = first[pairs], second[pairs], sizes[first[pairs[0]]]
        left, right = around.of_ends(hubs, partners, first_only=first_only)
        between = CorrelationBlocks.between(covariance, right, around.members[hubs, -a:])
        found, right_widths = np.empty((3, len(pairs))), widths(right)
        for alike in grouped(right_widths):
            b = right_widths[alike[0]]
            for some in in_parts(alike, CACHED_VALUES // (a + b) ** 2):
                across = between.corners(some, b, a)
                blocks = _joined(
                    within.corners(hubs[some], a, a), across, within.corners(partners[some], b, b)
                )
                is_real = np.c_[left[some, -a:-1], right[some, -b:], hubs[some]] != NOBODY
                effect = _last_pair_given_the_rest(blocks, is_real)
                found[:, some] = across[:, -1, -1], effect, is_real.sum(axis=1) - 2
        return found

    by_hub, found = np.argsort(first), np.empty((3, len(first)))
    groups = (by_hub[alike] for alike in grouped(sizes[first[by_hub]]))
    parts = [part for group in groups for part in in_parts(group, _PAIRS_AT_ONCE)]
    for done, measured in enumerate(thread_map(measure, parts, threads)):
        found[:, parts[done]] = measured
        progress("Measuring effects", done + 1, len(parts))
    correlation, effect, n_given = found
    return Effects(np.clip(correlation, -1, 1), effect, freedom - n_given.astype(np.intp))


def _joined(left: Floats, across: Floats, right: Floats) -> Floats:
    """The lower triangles of the whole blocks, with the left one's last variable moved last."""
    n, size = left.shape[1] - 1, left.shape[1] + right.shape[1]
    blocks = np.zeros((len(left), size, size))
    blocks[:, :n, :n], blocks[:, -1, :n] = left[:, :n, :n], left[:, n, :n]
    blocks[:, n:-1, :n], blocks[:, -1, n:-1] = across[:, :, :n], across[:, :, n]
    blocks[:, n:-1, n:-1] = right
    return blocks


def _last_pair_given_the_rest(blocks: Floats, is_real: Mask) -> Floats:
    """Overwrites the blocks' diagonals."""
    np.einsum("bii->bi", blocks)[:] = np.where(is_real, 1 + _JITTER, _BLIND)
    # The last corner of a Cholesky factor is the factor of the conditional covariance.
    corner = np.linalg.cholesky(blocks)[:, -2:, -2:]
    deviations = np.linalg.norm(corner, axis=2)
    effect = corner[:, 1, 0] / deviations[:, 1]
    return np.where(deviations.min(axis=1) ** 2 > _EXPLAINED, effect, np.nan)
