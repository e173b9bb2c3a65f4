"""Many small blocks of the correlation matrix, which itself is too large to be formed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices
from ragsnet.estimation import Spectrum
from ragsnet.selection.neighborhoods import NOBODY, widths
from ragsnet.system.threads import thread_map

_LONGEST_RUN = 512  # Longer ones would leave the cache between being gathered and multiplied.


@dataclass(frozen=True)
class CorrelationBlocks:
    """The blocks stand below each other, with no room spent on the padding of their rows."""

    values: Floats
    positions: Indices

    @classmethod
    def of(cls, covariance: Spectrum, rows: Indices, columns: Indices, threads: int = 1) -> Self:
        """A block for each line of both tables. A run of equal columns takes one product."""
        is_real, vectors = rows != NOBODY, covariance.vectors
        variables, lines = rows[is_real], np.nonzero(is_real)[0]
        is_new = np.r_[True, (columns[1:] != columns[:-1]).any(axis=1)]
        runs = np.cumsum(is_new)[lines]
        values = np.zeros((len(variables), columns.shape[1]))

        def multiply(places: Indices) -> None:
            shared = columns[lines[places[:, 0]]]
            width = widths(shared).max()
            right = vectors.take(shared[:, -width:], axis=0)
            right *= covariance.eigenvalues
            left = vectors.take(variables[places], axis=0)
            values[places, -width:] = left @ right.transpose(0, 2, 1)

        list(thread_map(multiply, _batches(runs, columns.shape[1], vectors.shape[1]), threads))
        weights = 1 / np.sqrt(covariance.diagonal())
        values *= weights[variables, None]
        values *= weights[columns].take(lines, axis=0)
        return cls(values, np.cumsum(is_real).reshape(rows.shape) - 1)

    def corners(self, lines: Indices, n_rows: int, n_columns: int) -> Floats:
        """The last rows and columns of some blocks. A padded row repeats another."""
        return self.values.take(self.positions[lines, -n_rows:], axis=0)[..., -n_columns:]


def _batches(runs: Indices, width: int, rank: int) -> Iterator[Indices]:
    """The places of some runs of like length, a run to a row. A shorter one repeats its last."""
    is_start = np.diff(runs, prepend=-1) != 0
    is_start[::_LONGEST_RUN] = True
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=len(runs))
    waiting = np.argsort(-lengths, kind="stable")
    while len(waiting):
        longest = lengths[waiting[0]]
        some, waiting = np.split(waiting, [1 + CACHED_VALUES // ((longest + width) * rank)])
        yield starts[some, None] + np.minimum(np.arange(longest), lengths[some, None] - 1)
