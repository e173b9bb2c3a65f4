"""Transforms that bring measurements closer to a normal distribution."""

from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.preparing.cleaning import first_cell
from ragsnet.reading.matrix import Matrix


def counts_per_million(matrix: Matrix) -> Matrix:
    """A sample without counts becomes missing."""
    _require_non_negative(matrix)
    totals = np.nansum(matrix.values, axis=1, keepdims=True)
    return replace(matrix, values=matrix.values * (1e6 / np.where(totals > 0, totals, np.nan)))


def logarithm(matrix: Matrix, is_cpm: bool, remarks: Remarks) -> Matrix:
    """log₂, of the values plus 1 if they are counts per million or any is zero."""
    _require_non_negative(matrix)
    offset = is_cpm or matrix.values.min() == 0
    remarks.notes.append(f"Transformed to log2({'CPM' if is_cpm else 'x'}{' + 1' * bool(offset)}).")
    shifted = matrix.values + offset
    return replace(matrix, values=np.log2(shifted, out=shifted))


def normal_scores(values: Floats) -> Floats:
    """Each column's ranks, as quantiles of the standard normal. Ties share their mean rank."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    scores: Floats = ndtri((rankdata(values, axis=0) - 0.5) / len(values))
    return scores


def _require_non_negative(matrix: Matrix) -> None:
    if (negative := matrix.values < 0).any():
        raise DataError(
            f"{first_cell(matrix, negative)}, which has no logarithm. The data may be logged "
            "already; --transform rank works on any scale."
        )
