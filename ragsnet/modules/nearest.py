"""The graph that joins each variable to those with which it scores highest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.network.graph import Graph
from ragsnet.selection import Pairs
from ragsnet.system.threads import thread_map

N_NEAREST = 10
_BLOCK_CELLS = 5_000_000
_BUNDLES = 256


def nearest_graph(scores: Pairs) -> Graph:
    """An edge weighs its cubed score, and twice that if both ends chose it."""
    p = scores.n_variables
    count = min(N_NEAREST, p - 1)

    def nearest(rows: slice) -> tuple[Indices, Floats]:
        block = scores.block(rows, slice(None))
        np.fill_diagonal(block[:, rows], -np.inf)
        return largest_in_rows(block, count)

    blocks = list(chunks(p, max(_BLOCK_CELLS // p, 128)))
    found = []
    for rows, part in zip(blocks, thread_map(nearest, blocks, scores.threads), strict=True):
        found.append(part)
        scores.progress("Finding modules", rows.stop, p)
    others, values = map(np.concatenate, zip(*found, strict=True))
    is_positive = values > 0
    weights = (values[is_positive] / values.max()) ** 3
    return Graph.of(p, np.repeat(np.arange(p), count)[is_positive], others[is_positive], weights)


def largest_in_rows(block: NDArray[Any], count: int) -> tuple[Indices, Floats]:
    """The columns and values of the `count` largest cells of each row, row after row."""
    # The maxima of bundles of columns give a floor that few cells pass. That is several times as
    # fast as partitioning whole rows.
    n_rows, width = block.shape
    n_bundles = min(_BUNDLES, width)
    maxima = block[:, : width - width % n_bundles].reshape(n_rows, -1, n_bundles).max(axis=1)
    floors = np.partition(maxima, -count, axis=1)[:, -count]
    rows, columns = np.divmod(np.flatnonzero(block >= floors[:, None]), width)
    values = block[rows, columns].astype(float)
    order = np.lexsort((-values, rows))
    kept = order[(np.searchsorted(rows, np.arange(n_rows))[:, None] + np.arange(count)).ravel()]
    return columns[kept], values[kept]
