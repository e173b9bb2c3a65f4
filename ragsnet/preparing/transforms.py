"""Transforms that bring measurements closer to a normal distribution."""

from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.preparing.cleaning import first_cell
from ragsnet.reading import Matrix


def counts_per_million(matrix: Matrix) -> Matrix:
    """A sample without counts becomes missing."""
    _require_non_negative(matrix)
    totals = np.nansum(matrix.values, axis=1, keepdims=True)
    return replace(matrix, values=matrix.values * (1e6 / np.where(totals > 0, totals, np.nan)))


def logarithm(matrix: Matrix, remarks: Remarks) -> Matrix:
    """log₂, of the values plus 1 if they are counts per million or any is zero."""
    _require_non_negative(matrix)
    is_cpm = matrix.provenance.settings.transform == "log-cpm"
    offset = is_cpm or matrix.values.min() == 0
    remarks.notes.append(f"Transformed to log2({'CPM' if is_cpm else 'x'}{' + 1' * bool(offset)}).")
    shifted = matrix.values + offset
    return replace(matrix, values=np.log2(shifted, out=shifted))


def centred_log_ratios(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Each value's log ratio to its sample's geometric mean (Aitchison 1982)."""
    _require_non_negative(matrix)
    is_zero = matrix.values == 0
    offset = np.min(matrix.values, where=~is_zero, initial=1e300) / 2 if is_zero.any() else 0
    added = f", after adding {offset:.3g} (half the smallest value above zero)" if offset else ""
    remarks.notes.append(f"Transformed to centred log ratios{added}.")
    remarks.details["pseudocount"] = float(offset)
    logs = np.log(matrix.values + offset)
    return replace(matrix, values=logs - logs.mean(axis=1, keepdims=True))


def normal_scores(values: Floats) -> Floats:
    """Each column's ranks, as quantiles of the standard normal. Ties share their mean rank."""
    from scipy.special import ndtri

    return ndtri((mean_ranks(values) + 0.5) / len(values))


def mean_ranks(values: Floats) -> Floats:
    """In each column, from 0. Importing scipy.stats for its rankdata takes 0.7 s."""
    n, order = len(values), np.argsort(values, axis=0)
    is_rise = np.diff(np.take_along_axis(values, order, 0), axis=0) > 0
    rank, first, last = np.arange(1, n)[:, None], np.zeros_like(order), np.full_like(order, n)
    first[1:] = np.maximum.accumulate(np.where(is_rise, rank, 0))
    last[:-1] = np.minimum.accumulate(np.where(is_rise, rank, n)[::-1])[::-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, (first + last - 1) / 2, 0)
    return ranks


def _require_non_negative(matrix: Matrix) -> None:
    if (negative := matrix.values < 0).any():
        raise DataError(
            f"{first_cell(matrix, negative)}, which has no logarithm. The data may be logged "
            "already; --transform rank works on any scale."
        )
