"""The graph that joins each variable to those with which it scores highest.

All variables' scores have one null, so the strongest pairs overall include the nearest partners of
most. Edges need that scan anyway. Only a variable that it leaves short is scored against all again.
"""

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.network.graph import Graph
from ragsnet.selection import PairList, Pairs, PairScan, stripes

N_NEAREST = 10
"""Partners of each variable: about the members of a complex or an operon."""


def nearest_graph(scores: Pairs) -> Graph:
    """An edge weighs its cubed score, and twice that if both ends chose it."""
    candidates = _candidates(scores)
    order = np.lexsort((candidates.second, -candidates.values, candidates.first))
    choosers = candidates.first[order]
    chosen = candidates[order[np.arange(len(order)) - choosers.searchsorted(choosers) < N_NEAREST]]
    weights = (chosen.values / chosen.values.max(initial=0)) ** 3
    return Graph.of(scores.n_variables, chosen.first, chosen.second, weights)


def _candidates(scores: Pairs) -> PairList:
    """For each variable, as the first of a pair, a few positive scores that include its highest."""
    strong = PairScan(scores).kept()
    strong = strong[strong.values > 0]
    strong = PairList.joined([strong, PairList(strong.second, strong.first, strong.values)])
    is_short = np.bincount(strong.first, minlength=scores.n_variables) < N_NEAREST
    of_short = scores.map(
        "Finding modules", lambda rows: _highest(scores, rows), stripes(np.flatnonzero(is_short))
    )
    return PairList.joined([strong[~is_short[strong.first]], *of_short])


def _highest(scores: Pairs, variables: Indices) -> PairList:
    """The highest positive scores of these variables, with any that tie for the last place."""
    block = scores.block(variables, slice(None))
    block[np.arange(len(variables)), variables] = 0
    last = max(scores.n_variables - N_NEAREST, 0)
    floors = np.maximum(np.partition(block, last)[:, [last]], np.finfo(block.dtype).tiny)
    rows, partners = np.divmod(np.flatnonzero(block >= floors), scores.n_variables)
    return PairList(variables[rows], partners, block[rows, partners].astype(float))
