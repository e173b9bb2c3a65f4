"""Many small blocks of the correlation matrix, which itself is too large to be formed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices, in_parts
from ragsnet.estimation import Spectrum
from ragsnet.network.graph import grouped, run_starts
from ragsnet.selection.neighborhoods import NOBODY
from ragsnet.system.threads import thread_map

_WIDTH_STEP = 4  # Each width costs a round of calls, and this much padding costs about as much.
_LONGEST_RUN = 256  # Longer ones would leave the cache between being gathered and multiplied.


def widths(members: Indices) -> Indices:
    """Of each row, less its leading padding. That goes in steps, so that few widths occur."""
    padding = np.argmax(members != NOBODY, axis=1)
    return np.asarray(members.shape[1] - padding + padding % _WIDTH_STEP)


@dataclass(frozen=True)
class CorrelationBlocks:
    """The blocks stand below each other, with no room spent on the padding of their rows."""

    values: Floats
    positions: Indices
    """For each row of each block, its place among the values."""

    @classmethod
    def within(cls, covariance: Spectrum, members: Indices, lines: Indices, threads: int) -> Self:
        """For some lines of a table of variables, the block of each with itself."""
        sizes, roots = widths(members[lines]), np.sqrt(covariance.eigenvalues)
        positions = np.zeros(members.shape, np.intp)
        positions[lines] = np.cumsum(sizes)[:, None] + np.arange(-members.shape[1], 0)
        values, variances = np.zeros((sizes.sum(), members.shape[1])), covariance.diagonal()

        def multiply(places: Indices) -> None:
            width, some = sizes[places[0]], lines[places]
            variables = members[some, -width:]
            rows = covariance.vectors.take(variables, axis=0)
            rows *= roots
            weights = 1 / np.sqrt(variances[variables])
            blocks = rows @ rows.transpose(0, 2, 1) * weights[:, :, None] * weights[:, None, :]
            values[positions[some, -width:], -width:] = blocks

        batches = (
            places
            for alike in grouped(sizes)
            for places in in_parts(alike, CACHED_VALUES // (sizes[alike[0]] * len(roots)))
        )
        list(thread_map(multiply, batches, threads))
        return cls(values, positions)

    @classmethod
    def between(cls, covariance: Spectrum, rows: Indices, columns: Indices) -> Self:
        """For each line of two tables, their block. Lines with the same columns share the work."""
        is_real, vectors = rows != NOBODY, covariance.vectors
        is_new = np.r_[True, (columns[1:] != columns[:-1]).any(axis=1)]
        columns, width = columns[is_new], columns.shape[1]
        codes = (np.cumsum(is_new) - 1)[:, None] * len(vectors) + rows
        positions = np.zeros(rows.shape, np.intp)
        distinct, positions[is_real] = np.unique(codes[is_real], return_inverse=True)
        runs, variables = np.divmod(distinct, len(vectors))
        values = np.empty((len(variables), width))
        for places in _batches(runs, width, vectors.shape[1]):
            shared = vectors.take(columns[runs[places[:, 0]]], axis=0)
            shared *= covariance.eigenvalues
            # A row at a time, as the rounding of a matrix product depends on its other rows.
            products = shared[:, None] @ vectors.take(variables[places], axis=0)[..., None]
            values[places] = products[..., 0]
        weights = 1 / np.sqrt(covariance.diagonal())
        values *= weights[variables, None]
        values *= weights[columns].take(runs, axis=0)
        return cls(values, positions)

    def corners(self, lines: Indices, n_rows: int, n_columns: int) -> Floats:
        """The last rows and columns of some blocks. Padding holds other correlations."""
        return self.values.take(self.positions[lines, -n_rows:], axis=0)[..., -n_columns:]


def _batches(runs: Indices, width: int, rank: int) -> Iterator[Indices]:
    """The places of some runs of like length, a run to a row. A shorter one repeats its last."""
    is_start = run_starts(runs)
    is_start[::_LONGEST_RUN] = True
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=len(runs))
    waiting = np.argsort(-lengths)
    while len(waiting):
        longest = lengths[waiting[0]]
        count = 1 + CACHED_VALUES // ((longest + width) * rank)
        some, waiting = waiting[:count], waiting[count:]
        yield starts[some, None] + np.minimum(np.arange(longest), lengths[some, None] - 1)
