"""A weighted, undirected graph in plain arrays, which is quicker to import than any library's."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Graph:
    """Each edge in both directions, ordered by tail and then by head."""

    starts: Indices
    """Where each node's edges begin, and lastly their number."""
    tails: Indices
    heads: Indices
    weights: Floats

    @classmethod
    def of(cls, n_nodes: int, first: Indices, second: Indices, weights: Floats) -> Self:
        """The weights of an edge that is listed more than once add up."""
        keys = np.r_[first * n_nodes + second, second * n_nodes + first]
        keys, edge = np.unique(keys, return_inverse=True)
        tails, heads = np.divmod(keys, n_nodes)
        sums = np.bincount(edge, np.r_[weights, weights]).astype(float)
        return cls(np.searchsorted(tails, np.arange(n_nodes + 1)), tails, heads, sums)

    @property
    def n_nodes(self) -> int:
        return len(self.starts) - 1

    def edges_of(self, nodes: Indices) -> Indices:
        """The positions of the edges that leave these nodes, node after node."""
        counts = self.starts[nodes + 1] - self.starts[nodes]
        offsets = np.repeat(self.starts[nodes] - (np.cumsum(counts) - counts), counts)
        return np.asarray(offsets + np.arange(len(offsets)))

    def steps_from(self, nodes: Indices, most: float = np.inf) -> Floats:
        """The fewest edges from any of these nodes to each; infinite beyond `most`."""
        steps = np.full(self.n_nodes, np.inf)
        steps[nodes] = count = 0
        while len(nodes) and count < most:
            reached = self.heads[self.edges_of(nodes)]
            nodes = distinct(reached[np.isinf(steps[reached])])
            steps[nodes] = count = count + 1
        return steps

    def among(self, nodes: Indices) -> "Graph":
        """The subgraph of some nodes, which must be in ascending order. They are renumbered."""
        number = np.full(self.n_nodes, -1)
        number[nodes] = np.arange(len(nodes))
        edges = self.edges_of(nodes)
        edges = edges[number[self.heads[edges]] >= 0]
        tails, heads = number[self.tails[edges]], number[self.heads[edges]]
        starts = np.searchsorted(tails, np.arange(len(nodes) + 1))
        return Graph(starts, tails, heads, self.weights[edges])

    def components(self) -> list[Indices]:
        """The nodes of each connected component that has an edge."""
        roots = lowest_connected(self.n_nodes, self.tails, self.heads)
        return [nodes for nodes in grouped(roots) if len(nodes) > 1]

    def dense(self) -> Floats:
        """The matrix of the weights, with zeros for the pairs that are no edge."""
        matrix = np.zeros((self.n_nodes, self.n_nodes))
        matrix[self.tails, self.heads] = self.weights
        return matrix

    def sparse(self, values: Floats | None = None) -> "csr_array[np.float64]":
        """The matrix of the weights, or of other values for the edges."""
        from scipy.sparse import csr_array

        indices = self.heads.astype(np.int32), self.starts.astype(np.int32)
        values = self.weights if values is None else values
        return csr_array((values, *indices), (self.n_nodes, self.n_nodes))

    def clusters(self, resolution: float = 1.0, seed: int = 0) -> list[Indices]:
        """Leiden's communities of high modularity. A node without edges is in none."""
        from graspologic_native import leiden_csr

        linked = np.flatnonzero(np.diff(self.starts))
        if not len(linked):
            return []
        graph = self.among(linked)
        _, community = leiden_csr(
            graph.starts.astype(np.int64),
            graph.heads.astype(np.int32),
            graph.weights / graph.weights.mean(),
            graph.n_nodes,
            resolution=resolution,
            iterations=2,
            seed=seed % 2**64,
        )
        labels = np.array([community[node] for node in range(graph.n_nodes)])
        return [linked[members] for members in grouped(labels)]


def lowest_connected(n_nodes: int, first: Indices, second: Indices) -> Indices:
    """For each node, the lowest one to which these edges connect it. That names its component."""
    roots = np.arange(n_nodes)
    while (first != second).any():
        np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
        while (roots != (lower := roots[roots])).any():
            roots = lower
        first, second = roots[first], roots[second]
    return roots


def distinct(nodes: Indices) -> Indices:
    """`np.unique`, which is several times slower for integers, as it hashes them."""
    nodes = np.sort(nodes)
    return nodes[run_starts(nodes)]


def run_starts(values: Indices) -> Mask:
    """True for the first of each run of equal values."""
    is_first = np.ones(len(values), bool)
    is_first[1:] = values[1:] != values[:-1]
    return is_first


def grouped(labels: Indices) -> list[Indices]:
    """The positions of each label that occurs, in the order of the labels."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(run_starts(labels[order])))[1:]


def numbered_by_size(groups: list[Indices], n_nodes: int) -> Indices:
    """Each node's group, from 1 for the largest; 0 for a node that is in none."""
    numbers = np.zeros(n_nodes, np.intp)
    for number, members in enumerate(sorted(groups, key=lambda g: (-len(g), g.min())), 1):
        numbers[members] = number
    return numbers
