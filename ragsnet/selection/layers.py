"""Edges between layers need evidence of their own.

A bound on the share of chance among all edges lets the many within layers pay for some between
them, which users would read as the main finding.
"""

import numpy as np

from ragsnet.estimation import Fit
from ragsnet.selection.marginal import CHANCE_PER_LFDR, is_self_consistent, marginal_p_values
from ragsnet.selection.outcome import Outcome
from ragsnet.settings.rules import MAX_LFDR


def with_layers_tested_apart(fit: Fit, outcome: Outcome, threads: int = 1) -> Outcome:
    """Bound the share of independent pairs among the edges of every two layers."""
    _, layers, sizes = np.unique(
        fit.annotation.layers(fit.variable_names), return_inverse=True, return_counts=True
    )
    if len(sizes) == 1:
        return outcome
    edges, kept = outcome.edges, np.ones(len(outcome.edges), bool)
    # As for all edges by default. Looser cutoffs bring their own.
    level = max(CHANCE_PER_LFDR * MAX_LFDR, outcome.cutoff)
    low, high = np.sort([layers[edges.first], layers[edges.second]], axis=0)
    for a, b in zip(*np.triu_indices(len(sizes), 1), strict=True):
        between = np.flatnonzero((low == a) & (high == b))
        pvalues = marginal_p_values(fit, edges.first[between], edges.second[between], threads)
        kept[between] = is_self_consistent(pvalues, int(sizes[a] * sizes[b]), level)
    return outcome.keeping(kept)
