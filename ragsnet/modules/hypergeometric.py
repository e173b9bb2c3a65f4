"""The chance of an overlap. SciPy has it too, but importing its statistics takes a second."""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.network.graph import grouped


def hypergeometric_tails(total: int, overlaps: Indices, drawn: Indices, marked: Indices) -> Floats:
    """The chance of each overlap or more, if `drawn` of `total` things meet `marked` ones."""
    tails = np.empty(len(overlaps))
    for tests in grouped(drawn):
        distinct, row = np.unique(marked[tests], return_inverse=True)
        weights = _weights(total, int(drawn[tests[0]]), distinct[:, None])
        sums = weights[:, ::-1].cumsum(axis=1)[:, ::-1]
        tails[tests] = sums[row, overlaps[tests]] / sums[row, 0]
    return tails


def _weights(total: int, drawn: int, marked: Indices) -> Floats:
    """For each count of marked things, a row in proportion to the chances of 0, 1, … `drawn`."""
    k = np.arange(drawn)
    fewest, most = drawn + marked - total, marked
    # The chance of k + 1 over that of k. Unlike log factorials, these lose no digits.
    ratios = (drawn - k) * (most - k).clip(1) / ((k + 1) * (k + 1 - fewest).clip(1))
    logs = np.pad(np.log(ratios).cumsum(axis=1), [(0, 0), (1, 0)])
    k = np.arange(drawn + 1)
    logs[(k < fewest) | (k > most)] = -np.inf
    return np.asarray(np.exp(logs - logs.max(axis=1, keepdims=True)))
