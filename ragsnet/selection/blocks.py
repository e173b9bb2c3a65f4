"""Many small blocks of the correlation matrix, which itself is too large to be formed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.estimation import Spectrum
from ragsnet.selection.neighborhoods import NOBODY, widths
from ragsnet.system.threads import thread_map

_ROWS_AT_ONCE = 128  # They stay in the cache between being gathered and multiplied.


@dataclass(frozen=True)
class CorrelationBlocks:
    """The blocks stand below each other, with no room spent on the padding of their rows."""

    values: Floats
    positions: Indices

    @classmethod
    def of(cls, covariance: Spectrum, rows: Indices, columns: Indices, threads: int = 1) -> Self:
        """A block for each line of both tables. A run of equal columns takes one product."""
        is_real, vectors = rows != NOBODY, covariance.vectors
        variables, heights = rows[is_real], is_real.sum(axis=1)
        is_new = np.r_[True, (columns[1:] != columns[:-1]).any(axis=1)]
        bounds = np.r_[(np.cumsum(heights) - heights)[is_new], len(variables)]
        runs = np.column_stack([np.flatnonzero(is_new), widths(columns[is_new])])
        runs = np.column_stack([runs, bounds[:-1], bounds[1:]])[np.diff(bounds) > 0]
        values = np.zeros((len(variables), columns.shape[1]))

        def multiply(some_runs: slice) -> None:
            for line, width, start, stop in runs[some_runs].tolist():
                shared = vectors.take(columns[line, -width:], axis=0)
                shared *= covariance.eigenvalues
                for low in range(start, stop, _ROWS_AT_ONCE):
                    some = slice(low, min(low + _ROWS_AT_ONCE, stop))
                    values[some, -width:] = vectors.take(variables[some], axis=0) @ shared.T

        list(thread_map(multiply, chunks(len(runs), _ROWS_AT_ONCE), threads))
        weights = 1 / np.sqrt(covariance.diagonal())
        values *= weights[variables, None]
        values *= np.repeat(weights[columns], heights, axis=0)
        return cls(values, np.cumsum(is_real).reshape(rows.shape) - 1)

    def corners(self, lines: Indices, n_rows: int, n_columns: int) -> Floats:
        """The last rows and columns of some blocks. A padded row repeats another."""
        return self.values.take(self.positions[lines, -n_rows:], axis=0)[..., -n_columns:]
