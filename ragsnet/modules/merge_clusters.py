"""Putting together what a clustering tore apart.

Leiden cuts a large set of variables that all follow one factor into pieces of its favourite size,
along lines that are noise, and leaves some crumbs.
"""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.modules.cluster_tests import ALMOST_ONE, ClusterTests
from ragsnet.modules.cluster_trees import Branch, trees_of
from ragsnet.modules.profiles import leading_component, unit_rows
from ragsnet.network.graph import Graph

_EDGE_MARGIN = 1.1
"""How far the largest eigenvalue of noise may stray beyond Marchenko and Pastur's edge."""


def merged(clusters: list[Indices], tests: ClusterTests) -> list[Indices]:
    """Clusters that are alike become one, wherever a single factor explains them all."""
    # From the top down: any two pieces differ by the noise that parted them, but not the whole.
    unions = [(tree, np.zeros_like(tree.total)) for tree in trees_of(clusters, tests)]
    whole = []
    while unions:
        union, suspect = unions.pop()
        if union.parts and (factor := _second_factor(union, tests, suspect)) is not None:
            unions += [(part, factor) for part in union.parts]
        else:
            whole.append(union.members)
    return whole


def with_unassigned(labels: Indices, graph: Graph) -> Indices:
    """A variable of module 0 joins the module that holds most of its edges' weight, if any does."""
    edges = np.flatnonzero((labels[graph.tails] == 0) & (labels[graph.heads] > 0))
    ties = np.c_[graph.tails[edges], labels[graph.heads[edges]]]
    ties, tie = np.unique(ties, axis=0, return_inverse=True)
    strengths = np.bincount(graph.tails, graph.weights, graph.n_nodes)
    unassigned, modules = ties[
        np.bincount(tie.ravel(), graph.weights[edges]) > strengths[ties[:, 0]] / 2
    ].T
    labels = labels.copy()
    labels[unassigned] = modules
    return labels


def _second_factor(union: Branch, tests: ClusterTests, suspect: Floats) -> Floats | None:
    """A direction in which the members vary more than noise, once their sum is regressed out.

    That which split the branch above often splits this one too, and is far cheaper to try.
    """
    m, factor = len(union.members), union.total / np.linalg.norm(union.total)
    edge = m / (m - 1) * (1 + np.sqrt((m - 1) / max(tests.freedom - 1, 1))) ** 2
    left = tests.profiles[union.members]
    # Scaling what is left to unit length, as below, could only add to this variance.
    if np.square(left @ (suspect - suspect @ factor * factor)).sum() > _EDGE_MARGIN * edge:
        return suspect
    left -= np.outer(left @ factor, factor)
    if np.square(left).sum() < m * (1 - ALMOST_ONE):
        return None
    loadings, variance = leading_component(unit_rows(left))
    return loadings @ left / np.sqrt(variance) if variance > _EDGE_MARGIN * edge else None
