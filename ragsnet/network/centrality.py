"""Centralities and communities, on the magnitudes of the partial correlations.

An edge's weight is |ρ| and its length 1/|ρ|. Each connected component is treated on its own.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.messages import logger

if TYPE_CHECKING:
    from scipy.sparse import csr_array

NAMES = ("betweenness", "closeness", "eigenvector_centrality", "community")

# Shortest paths from every node cost nodes × edges steps.
_QUICK_STEPS = 1_000_000
_EXACT_STEPS = 10_000_000
_FEWEST_SOURCES = 50
_SEED = 0


def is_quick(sources: Indices, targets: Indices) -> bool:
    n_edges = len(sources)
    return n_edges < 50_000 and len(np.union1d(sources, targets)) * n_edges <= _QUICK_STEPS


def compute(weights: "csr_array[np.float64]") -> dict[str, NDArray[Any]]:
    """The statistics of `NAMES`. All are 0 for a variable without edges."""
    p = weights.shape[0]
    weights.eliminate_zeros()
    betweenness, closeness, eigenvector = np.zeros((3, p))
    for nodes, block in components(weights):
        lengths: csr_array[np.float64] = block.power(-1)
        n_sources = min(len(nodes), max(_FEWEST_SOURCES, 2 * _EXACT_STEPS // block.nnz))
        if n_sources < len(nodes):
            logger.info(
                f"Betweenness and closeness in a component of {len(nodes):,} variables are "
                f"estimated from {n_sources:,} of them."
            )
        betweenness[nodes] = _paths_through(lengths, n_sources) / max(1, (p - 1) * (p - 2) / 2)
        # Wasserman and Faust's scaling keeps a node of a small component from looking central.
        closeness[nodes] = (len(nodes) - 1) / (p - 1) / _mean_distances(lengths, n_sources)
        eigenvector[nodes] = _leading_vector(block)
    values = betweenness, closeness, eigenvector / (eigenvector.max() or 1), _communities(weights)
    return dict(zip(NAMES, values, strict=True))


def components(
    adjacency: "csr_array[np.float64]",
) -> Iterator[tuple[Indices, "csr_array[np.float64]"]]:
    """The nodes and the adjacency matrix of each connected component that has an edge."""
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(adjacency, directed=False)
    for nodes in np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1]):
        if len(nodes) > 1:
            yield nodes, adjacency[nodes][:, nodes]


def _paths_through(lengths: "csr_array[np.float64]", n_sources: int) -> Floats:
    import networkx as nx

    graph = nx.from_scipy_sparse_array(lengths)
    sample = n_sources if n_sources < len(graph) else None
    counts = nx.betweenness_centrality(graph, sample, normalized=False, weight="weight", seed=_SEED)
    return np.array([counts[node] for node in range(len(graph))])


def _mean_distances(lengths: "csr_array[np.float64]", n_sources: int) -> Floats:
    from scipy.sparse.csgraph import dijkstra

    size = lengths.shape[0]
    sources = np.random.default_rng(_SEED).permutation(size)[:n_sources]
    totals = sum(
        dijkstra(lengths, indices=sources[part]).sum(axis=0) for part in chunks(n_sources, 64)
    )
    return np.asarray(totals / (n_sources - np.isin(np.arange(size), sources)))


def _leading_vector(weights: "csr_array[np.float64]") -> Floats:
    """Scaled so that its largest entry is its eigenvalue, which makes components comparable."""
    from scipy.sparse.linalg import eigsh

    size = weights.shape[0]
    if size <= 1000:
        values, vectors = np.linalg.eigh(weights.toarray())
    else:
        values, vectors = eigsh(weights, 1, which="LA", v0=np.ones(size), tol=1e-10)
    leading = np.abs(vectors[:, -1])
    return np.asarray(leading * values[-1] / leading.max())


def _communities(weights: "csr_array[np.float64]") -> Indices:
    """Louvain communities, numbered from 1 by size."""
    import networkx as nx

    numbers = np.zeros(weights.shape[0], np.intp)
    if weights.nnz:
        graph = nx.from_scipy_sparse_array(weights / weights.max())
        graph.remove_nodes_from(list(nx.isolates(graph)))
        found = nx.community.louvain_communities(graph, seed=_SEED)
        for number, members in enumerate(sorted(found, key=lambda c: (-len(c), min(c))), 1):
            numbers[list(members)] = number
    return numbers
