"""The covariance of two variables, split over the paths between them (Jones and West 2005).

A path through the variables P contributes det(Σ[P, P]) times the product of −Ω along its edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import cho_solve
from scipy.sparse.csgraph import shortest_path

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import counted, logger
from ragsnet.network.network import Network, cholesky
from ragsnet.settings.network import MAX_PATH_LENGTH, MAX_PATHS
from ragsnet.settings.validation import require, require_count

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

_MOST_EXAMINED = 100_000


@dataclass(frozen=True, repr=False)
class PathDecomposition:
    """The paths that contribute most to a covariance, largest in magnitude first."""

    source: str
    target: str
    covariance: float
    """Under the sparsified precision matrix, on the scale of the analysed data."""
    paths: tuple[tuple[str, ...], ...] = ()
    contributions: tuple[float, ...] = ()

    @property
    def remainder(self) -> float:
        """What the paths that are not listed contribute together."""
        return self.covariance - sum(self.contributions)

    def to_pandas(self) -> "pd.DataFrame":
        """The columns path, length, contribution and share. The last row is the remainder."""
        import pandas as pd

        contributions = np.array([*self.contributions, self.remainder])
        return pd.DataFrame(
            {
                "path": [*(" -- ".join(path) for path in self.paths), "(remainder)"],
                "length": pd.array([*(len(path) - 1 for path in self.paths), None], "Int64"),
                "contribution": contributions,
                "share": contributions / (self.covariance or np.nan),
            }
        )

    def __repr__(self) -> str:
        return (
            f"<Covariance of {self.source} and {self.target}: {self.covariance:.4g}, with "
            f"{self.remainder:.4g} outside the {counted(len(self.paths), 'listed path')}>"
        )


def paths(
    network: Network,
    source: str,
    target: str,
    *,
    max_length: int = MAX_PATH_LENGTH,
    max_paths: int = MAX_PATHS,
) -> PathDecomposition:
    """Split the covariance of two variables over the paths that join them.

    Args:
        network: The result of `select`. Its sparsified precision must be positive definite
            in the component of the two variables.
        source: One variable's name.
        target: The other's.
        max_length: The most edges in a path.
        max_paths: The most paths to list.
    """
    require_count("--max-length", max_length, 1)
    require_count("--max-paths", max_paths, 1)
    require(source != target, "Name two different variables.")
    if not isinstance(network, Network):
        raise DataError("paths takes a network. Call select first.")
    ends = [network.index_of(source), network.index_of(target)]
    adjacency = abs(network.adjacency())
    steps = shortest_path(adjacency, unweighted=True, indices=ends)
    if np.isinf(shortest := steps[0, ends[1]]):
        logger.info(f"No path joins {source} and {target}.")
        return PathDecomposition(source, target, 0.0)
    if shortest > max_length:
        logger.warning(f"The shortest path has {shortest:.0f} edges. Raise --max-length.")

    component = np.flatnonzero(np.isfinite(steps[0]))
    precision = network.precision_block(component)
    factor = cholesky(precision)
    found = list(islice(_simple_paths(adjacency, steps, ends, max_length), _MOST_EXAMINED))
    if len(found) == _MOST_EXAMINED:
        logger.warning(f"Examined only the {_MOST_EXAMINED:,} shortest paths. Lower --max-length.")

    visited = np.unique([*ends, *(node for path in found for node in path)])
    within = np.searchsorted(component, visited)
    indicators = np.arange(len(component))[:, None] == within
    covariance = cho_solve((factor, True), indicators.astype(float))[within]
    precision = precision[np.ix_(within, within)]
    contributions = []
    for _, same_length in groupby(found, len):
        nodes = np.searchsorted(visited, list(same_length))
        along = np.prod(-precision[nodes[:, :-1], nodes[:, 1:]], axis=1)
        blocks = covariance[nodes[:, :, None], nodes[:, None, :]]
        contributions += (along * np.linalg.det(blocks)).tolist()

    listed = np.argsort(-np.abs(contributions), kind="stable")[:max_paths].tolist()
    return PathDecomposition(
        source,
        target,
        float(covariance[tuple(np.searchsorted(visited, ends))]),
        tuple(tuple(network.variable_names[node] for node in found[index]) for index in listed),
        tuple(contributions[index] for index in listed),
    )


def _simple_paths(
    adjacency: "csr_array[np.float64]", steps: Floats, ends: list[int], max_length: int
) -> Iterator[list[int]]:
    """Shortest first, each length searched among only the nodes that are near enough."""
    import networkx as nx

    detours = steps.sum(axis=0)
    for length in range(int(detours.min()), min(max_length, np.isfinite(detours).sum() - 1) + 1):
        near = np.flatnonzero(detours <= length)
        graph = nx.from_scipy_sparse_array(adjacency[near][:, near])
        start, end = np.searchsorted(near, ends).tolist()
        for path in nx.all_simple_paths(graph, start, end, length):
            if len(path) == length + 1:
                yield near[path].tolist()
