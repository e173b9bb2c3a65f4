"""Partial correlations without shrinkage, given the neighbours of both ends.

In a Gaussian graph, the neighbours of a pair screen it from all other variables. So a small block
of S gives its partial correlation, and needs no penalty. Only the part of that block between
the two neighbourhoods is the pair's own. Those within them are computed once for each variable.
"""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices, chunks
from ragsnet.estimation import Fit, Spectrum
from ragsnet.messages import Progress, no_progress
from ragsnet.selection.blocks import CorrelationBlocks
from ragsnet.selection.neighborhoods import (
    MOST_NEIGHBORS,
    NOBODY,
    Neighborhoods,
    most_neighbors,
    widths,
)
from ragsnet.selection.pairs import PairList
from ragsnet.system.threads import thread_map

_LARGE_NETWORK = 200_000
_PAIRS_AT_ONCE = 2000
_NORMAL_QUANTILE = 1.959963984540054  # Of a two-sided 95% interval.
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
        return self._limit(-_NORMAL_QUANTILE)

    @property
    def high(self) -> Floats:
        return self._limit(_NORMAL_QUANTILE)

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
    """The sample partial correlation of each pair, given both ends' neighbours or the first's."""
    sizes = widths(around.members)
    if not first_only:  # Pairs share the rows of their first end, which had best be the larger.
        is_swapped = sizes[first] < sizes[second]
        first, second = np.where(is_swapped, [second, first], [first, second])
    is_end = np.bincount(np.r_[first, second], minlength=len(sizes)) > 0
    of_ends = np.where(is_end[:, None], around.members, NOBODY)
    within = CorrelationBlocks.of(covariance, of_ends, around.members, threads)

    def measure(pairs: Indices) -> tuple[Indices, Floats]:
        hubs, partners = first[pairs], second[pairs]
        left, right = around.of_ends(hubs, partners, first_only=first_only)
        between = CorrelationBlocks.of(covariance, right, around.members[hubs])
        n_left, n_right = widths(left).max(), widths(right)
        found, order = np.empty((3, len(pairs))), np.argsort(n_right)
        for part in chunks(len(pairs), CACHED_VALUES // (n_left + n_right.max()) ** 2):
            some = order[part]
            a, b = n_left, n_right[some].max()
            across = between.corners(some, b, a)
            blocks = _joined(
                within.corners(hubs[some], a, a), across, within.corners(partners[some], b, b)
            )
            is_given = np.hstack([left[some, -a:-1], right[some, -b:], left[some, -1:]]) != NOBODY
            np.einsum("bii->bi", blocks)[:] = np.where(is_given, 1 + _JITTER, _BLIND)
            n_given = is_given.sum(axis=1) - 2
            found[:, some] = across[:, -1, -1], _last_pair_given_the_rest(blocks), n_given
        return pairs, found

    found, order = (
        np.empty((3, len(first))),
        np.argsort(sizes[first] * len(sizes) + first, kind="stable"),
    )
    parts = [order[part] for part in chunks(len(order), _PAIRS_AT_ONCE)]
    for done, (pairs, measured) in enumerate(thread_map(measure, parts, threads), 1):
        found[:, pairs] = measured
        progress("Measuring effects", done, len(parts))
    return Effects(np.clip(found[0], -1, 1), found[1], freedom - found[2].astype(np.intp))


def _joined(left: Floats, across: Floats, right: Floats) -> Floats:
    """The lower triangles of the whole blocks, with the left one's last variable moved last."""
    n, size = left.shape[1] - 1, left.shape[1] + right.shape[1]
    blocks = np.zeros((len(left), size, size))
    blocks[:, :n, :n], blocks[:, -1, :n] = left[:, :n, :n], left[:, n, :n]
    blocks[:, n:-1, :n], blocks[:, -1, n:-1] = across[:, :, :n], across[:, :, n]
    blocks[:, n:-1, n:-1] = right
    return blocks


def _last_pair_given_the_rest(blocks: Floats) -> Floats:
    # The last corner of a Cholesky factor is the factor of the conditional covariance.
    corner = np.linalg.cholesky(blocks)[:, -2:, -2:]
    deviations = np.linalg.norm(corner, axis=2)
    effect = corner[:, 1, 0] / deviations[:, 1]
    return np.where(deviations.min(axis=1) ** 2 > _EXPLAINED, effect, np.nan)
