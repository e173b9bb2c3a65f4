"""Many small blocks of the correlation matrix, which itself is too large to be formed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices
from ragsnet.estimation import Spectrum
from ragsnet.selection.neighborhoods import NOBODY
from ragsnet.system.threads import thread_map

_WIDTH_STEP = 4  # Each width costs a round of calls, and this much padding costs about as much.
_LONGEST_RUN = 256  # Longer ones would leave the cache between being gathered and multiplied.


def widths(members: Indices) -> Indices:
    """Of each row, less its leading padding. That goes in steps, so that few widths occur."""
    padding = np.argmax(members != NOBODY, axis=1)
    return np.asarray(members.shape[1] - padding + padding % _WIDTH_STEP)


def grouped(sizes: Indices) -> Iterator[tuple[int, Indices]]:
    """Each size that occurs, with its places."""
    for size in np.flatnonzero(np.bincount(sizes)).tolist():
        yield size, np.flatnonzero(sizes == size)


@dataclass(frozen=True)
class CorrelationBlocks:
    """The blocks stand below each other, with no room spent on the padding of their rows."""

    values: Floats
    positions: Indices

    @classmethod
    def of(cls, covariance: Spectrum, rows: Indices, columns: Indices, threads: int = 1) -> Self:
        """A block for each line of both tables. A run of equal columns is gathered once."""
        is_real, vectors = rows != NOBODY, covariance.vectors
        variables, lines = rows[is_real], np.nonzero(is_real)[0]
        runs = np.cumsum(np.r_[True, (columns[1:] != columns[:-1]).any(axis=1)])[lines]
        values = np.zeros((len(variables), columns.shape[1]))

        def multiply(batch: tuple[int, Indices]) -> None:
            width, places = batch
            shared = vectors.take(columns[lines[places[:, 0]], -width:], axis=0)
            shared *= covariance.eigenvalues
            # A row at a time, as the rounding of a matrix product depends on its other rows.
            products = shared[:, None] @ vectors.take(variables[places], axis=0)[..., None]
            values[places, -width:] = products[..., 0]

        batches = _batches(runs, widths(columns)[lines], vectors.shape[1])
        list(thread_map(multiply, batches, threads))
        weights = 1 / np.sqrt(covariance.diagonal())
        values *= weights[variables, None]
        values *= weights[columns].take(lines, axis=0)
        return cls(values, np.cumsum(is_real).reshape(rows.shape) - 1)

    def corners(self, lines: Indices, n_rows: int, n_columns: int) -> Floats:
        """The last rows and columns of some blocks. A padded row repeats another."""
        return self.values.take(self.positions[lines, -n_rows:], axis=0)[..., -n_columns:]


def _batches(runs: Indices, n_columns: Indices, rank: int) -> Iterator[tuple[int, Indices]]:
    """A width, and the places of some runs of like length. A shorter run repeats its last."""
    is_start = np.diff(runs, prepend=-1) != 0
    is_start[::_LONGEST_RUN] = True
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=len(runs))
    for width, alike in grouped(n_columns[starts]):
        waiting = alike[np.argsort(-lengths[alike])]
        while len(waiting):
            longest = lengths[waiting[0]]
            some, waiting = np.split(waiting, [1 + CACHED_VALUES // ((longest + width) * rank)])
            steps = np.minimum(np.arange(longest), lengths[some, None] - 1)
            yield width, starts[some, None] + steps
