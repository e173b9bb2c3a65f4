"""A network as the page's script takes it, cut to a size."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.network.network import Network
from ragsnet.reporting.frame import n_bytes, rounded
from ragsnet.reporting.layout import draw
from ragsnet.reporting.palette import shortened
from ragsnet.settings.reporting import MAX_DRAWN_EDGES
from ragsnet.system import arrow

_MOST_EDGES = 100_000
_LONGEST_TEXT = 200
_SHORTEST_TEXT = 12
_MOST_ANNOTATIONS = 8
_SAMPLED_EDGES = 1000
_EDGE_COLUMNS = (
    *("pcor", "effect", "effect_low", "effect_high", "correlation"),
    *("score", "lfdr", "qvalue", "frequency"),
)
_NODE_COLUMNS = (
    *("degree", "positive_edges", "negative_edges"),
    *("strength", "betweenness", "community"),
)


def variables_data(network: Network, most_bytes: int) -> dict[str, Any]:
    """Every variable. To fit, the annotation gives way first, then the ends of long names."""
    table = network.node_table(all_statistics=False)
    columns = {
        name: rounded(arrow.to_floats(table[name]))
        for name in _NODE_COLUMNS
        if not table[name].null_count
    }
    room = most_bytes - n_bytes(columns)
    for names in _ever_shorter(network.variable_names):
        if n_bytes(names) <= room:
            break
    room -= n_bytes(names)
    annotation: dict[str, list[str]] = {}
    every = network.annotation.columns_for(network.variable_names)
    for heading, texts in list(every.items())[:_MOST_ANNOTATIONS]:
        if column := next((cut for cut in _ever_shorter(texts) if n_bytes(cut) <= room / 2), None):
            annotation[shortened(heading)] = column
            room -= n_bytes(column)
    return {"names": names, "columns": columns, "annotation": list(annotation.items())}


def edges_data(network: Network, most_bytes: int) -> dict[str, Any]:
    """The edges that fit, strongest first, and the drawing of the very strongest."""
    n_drawn = min(MAX_DRAWN_EDGES, network.n_edges)
    drawing = draw(network.sources[:n_drawn], network.targets[:n_drawn], network.variable_names)
    ranks = _ranks_at_either_end(network)
    ranks[:n_drawn] = -1
    by_claim = np.argsort(ranks, kind="stable")[:_MOST_EDGES]
    sample = by_claim[:: 1 + len(by_claim) // _SAMPLED_EDGES]
    n_edges = int(0.97 * most_bytes * len(sample) / n_bytes(_columns(network, sample)))
    return {
        "columns": _columns(network, np.sort(by_claim[: max(n_edges, n_drawn)])),
        "nDrawn": n_drawn,
        "drawnNodes": drawing.nodes.tolist(),
        "positions": drawing.positions.round(2).tolist(),
    }


def _columns(network: Network, edges: Indices) -> dict[str, Any]:
    ends = {"source": network.sources[edges].tolist(), "target": network.targets[edges].tolist()}
    statistics = network.statistics
    return ends | {n: rounded(statistics[n][edges]) for n in _EDGE_COLUMNS if n in statistics}


def _ranks_at_either_end(network: Network) -> Indices:
    """0 for an edge that is some variable's strongest, and so on. Cutting by it spares everyone."""
    ends = np.column_stack([network.sources, network.targets]).ravel()
    order = np.argsort(ends, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    return np.asarray(ranks.reshape(-1, 2).min(axis=1))


def _ever_shorter(texts: tuple[str, ...]) -> Iterator[list[str]]:
    most = _LONGEST_TEXT
    while most >= _SHORTEST_TEXT:
        yield [shortened(text, most) for text in texts]
        most //= 2
