"""Placing the strongest part of a network on a page."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

from ragsnet.arrays import Floats, Indices
from ragsnet.network.centrality import components
from ragsnet.network.network import Network
from ragsnet.reporting.style import shortened

ASPECT = 1.5

_GAP = 0.85  # Between components, in edge lengths.
_LETTER_WIDTH = 0.055
_CLOSEST = 0.6
_LARGEST_STRESS_LAYOUT = 400


@dataclass(frozen=True)
class Drawing:
    n_edges: int
    """How many of the network's first edges are drawn."""
    nodes: Indices
    positions: Floats


def draw(network: Network, max_edges: int) -> Drawing:
    """Lay out each connected component on its own, then pack them in rows, largest first."""
    n_edges = min(max_edges, network.n_edges)
    ends = network.sources[:n_edges], network.targets[:n_edges]
    upper = csr_array((np.ones(n_edges), ends), (network.n_variables,) * 2)
    parts = [(nodes, _place(block)) for nodes, block in components(upper + upper.T)]
    if not parts:
        return Drawing(0, np.empty(0, np.intp), np.empty((0, 2)))
    parts.sort(key=lambda part: (-np.ptp(part[1][:, 1]).round(1), -len(part[0])))
    letters = [max(len(shortened(network.variable_names[n])) for n in nodes) for nodes, _ in parts]
    margins = np.array([(_GAP / 2 + _LETTER_WIDTH * count, _GAP) for count in letters])
    sizes = np.array([np.ptp(positions, axis=0) for _, positions in parts]) + margins
    widths = np.geomspace(sizes[:, 0].max(), sizes[:, 0].sum(), 40)
    corners = min(
        (_pack(sizes, width) for width in widths),
        key=lambda corners: float(((corners + sizes).max(axis=0) / [ASPECT, 1]).max()),
    )
    origins = corners + margins / 2
    placed = [xy - xy.min(axis=0) + origin for (_, xy), origin in zip(parts, origins, strict=True)]
    return Drawing(n_edges, np.concatenate([nodes for nodes, _ in parts]), np.vstack(placed))


def _place(adjacency: "csr_array[np.float64]") -> Floats:
    """Positions with edges about one unit long, and the component's long side level."""
    size = adjacency.shape[0]
    if size == 2:
        return np.array([[0, 0], [0, 0.6]])
    graph = nx.from_scipy_sparse_array(adjacency)
    layout = nx.spring_layout(graph, seed=0)
    if size <= _LARGEST_STRESS_LAYOUT:
        layout = nx.kamada_kawai_layout(graph, pos=layout)
    positions = np.array([layout[node] for node in range(size)])
    first, second = adjacency.nonzero()
    positions /= np.median(np.linalg.norm(positions[first] - positions[second], axis=1))
    positions -= positions.mean(axis=0)
    positions = positions @ np.linalg.eigh(positions.T @ positions)[1][:, ::-1]
    if np.ptp(positions[:, 1]) < 0.5:  # A straight chain zigzags, to make room for its labels.
        positions[np.argsort(positions[:, 0]), 1] = np.arange(size) % 2 * 0.7
        positions[:, 0] *= 0.8
    return _separate(positions) if size <= _LARGEST_STRESS_LAYOUT else positions


def _separate(positions: Floats) -> Floats:
    """Push apart the nodes of a dense cluster, which would otherwise hide each other."""
    for _ in range(30):
        gaps = positions[:, None] - positions
        distances = np.maximum(np.linalg.norm(gaps, axis=2, keepdims=True), 1e-9)
        positions = positions + (gaps / distances * np.maximum(_CLOSEST - distances, 0)).sum(1) / 3
    return positions


def _pack(sizes: Floats, width: float) -> Floats:
    """Each box goes to the lowest free place on the skyline of those before it."""
    cell = 0.25
    skyline = np.zeros(int(np.ceil(width / cell)))
    corners = []
    for box_width, box_height in sizes:
        span = min(int(np.ceil(box_width / cell)), len(skyline))
        heights = np.lib.stride_tricks.sliding_window_view(skyline, span).max(axis=1)
        left = int(heights.argmin())
        corners.append((left * cell, heights[left]))
        skyline[left : left + span] = heights[left] + box_height
    return np.array(corners)
