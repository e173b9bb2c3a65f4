"""Placing the strongest part of a network on a page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.network.graph import Graph
from ragsnet.network.shortest_paths import distance_finder
from ragsnet.reporting.palette import shortened

ASPECT = 1.5

_GAP = 0.85  # Between components, in edge lengths.
_LETTER_WIDTH = 0.055
_CLOSEST = 0.6
_FLATTEST = 0.5  # Within a lesser height, the labels of neighbours would collide.
_PAIR = 2
_MOST_DISTANCES = 10**8


@dataclass(frozen=True)
class Drawing:
    """Places for nodes, in lengths of an edge."""

    nodes: Indices
    """The variables that have an edge."""
    positions: Floats


def draw(sources: Indices, targets: Indices, names: Sequence[str]) -> Drawing:
    """Lay out each connected component on its own, then pack them in rows, largest first."""
    if not len(sources):
        return Drawing(np.empty(0, np.intp), np.empty((0, 2)))
    graph = Graph.of(len(names), sources, targets, np.ones(len(sources)))
    parts = [(nodes, _place(graph.among(nodes))) for nodes in graph.components()]
    parts.sort(key=lambda part: (-np.ptp(part[1][:, 1]).round(1), -len(part[0])))
    letters = [max(len(shortened(names[node])) for node in nodes) for nodes, _ in parts]
    margins = np.array([(_GAP / 2 + _LETTER_WIDTH * count, _GAP) for count in letters])
    sizes = np.array([np.ptp(positions, axis=0) for _, positions in parts]) + margins
    widths = np.geomspace(sizes[:, 0].max(), sizes[:, 0].sum(), 24)
    corners = min(
        (_pack(sizes, width) for width in widths),
        key=lambda corners: float(((corners + sizes).max(axis=0) / [ASPECT, 1]).max()),
    )
    origins = corners + margins / 2
    placed = [xy - xy.min(axis=0) + origin for (_, xy), origin in zip(parts, origins, strict=True)]
    return Drawing(np.concatenate([nodes for nodes, _ in parts]), np.vstack(placed))


def distances_between(positions: Floats) -> Floats:
    """Of all pairs of points. None is quite 0, so that they can divide."""
    points = positions[:, 0] + 1j * positions[:, 1]
    return np.asarray(np.abs(points[:, None] - points)).clip(1e-9)


def _pushes(positions: Floats, strengths: Floats) -> Floats:
    """For each point i, the sum over j of strengths[i, j] · (its position − that of j)."""
    return np.asarray(strengths.sum(axis=1, keepdims=True) * positions - strengths @ positions)


def levelled(positions: Floats) -> Floats:
    """Centred, and turned so that the long side is level."""
    positions = positions - positions.mean(axis=0)
    return np.asarray(positions @ np.linalg.eigh(positions.T @ positions)[1][:, ::-1])


def _separate(positions: Floats) -> Floats:
    """Push apart the nodes of a dense cluster, which would otherwise hide each other."""
    for _ in range(_rounds(len(positions), 30)):
        overlaps = np.maximum(_CLOSEST / distances_between(positions) - 1, 0)
        np.fill_diagonal(overlaps, 0)
        if not overlaps.any():
            break
        positions = positions + _pushes(positions, overlaps) / 3
    return positions


def _place(component: Graph) -> Floats:
    """Positions with edges about one unit long, and the component's long side level."""
    size = component.n_nodes
    if size == _PAIR:
        return np.array([[0, 0], [0, _CLOSEST]])
    steps = distance_finder(component)(np.arange(size))
    positions = _least_stress(steps)
    lengths = np.linalg.norm(positions[component.tails] - positions[component.heads], axis=1)
    positions = levelled(positions / np.median(lengths))
    if np.ptp(positions[:, 1]) < _FLATTEST:  # A chain zigzags, to make room for its labels.
        positions[np.argsort(positions[:, 0]), 1] = np.arange(size) % 2 * 0.7
        positions[:, 0] *= 0.8
    return _separate(positions)


def _least_stress(steps: Floats) -> Floats:
    """Distances that follow the steps: classical scaling, improved by stress majorisation."""
    squares = steps**2 - (steps**2).mean(axis=0)
    values, vectors = np.linalg.eigh((squares.mean(axis=1, keepdims=True) - squares) / 2)
    positions: Floats = vectors[:, -2:] * np.sqrt(values[-2:].clip(0))
    # Leaves of one hub start in one place, and would never part.
    positions += np.random.default_rng(0).normal(0, 0.05, positions.shape)
    weights = np.divide(1, steps**2, out=np.zeros_like(steps), where=steps > 0)
    solver = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(steps))
    for _ in range(_rounds(len(steps), 120)):
        positions = solver @ _pushes(positions, weights * steps / distances_between(positions))
    return positions


def _rounds(n_nodes: int, wanted: int) -> int:
    """A huge component gets fewer rounds, as each takes all distances."""
    return min(wanted, 1 + _MOST_DISTANCES // n_nodes**2)


def _pack(sizes: Floats, width: float) -> Floats:
    """Each box goes to the lowest free place on the skyline of those before it."""
    cell = 0.25
    skyline = np.zeros(int(np.ceil(width / cell)))
    corners = []
    for box_width, box_height in sizes:
        span = min(int(np.ceil(box_width / cell)), len(skyline))
        heights = running_maxima(skyline, span)
        left = int(heights.argmin())
        corners.append((left * cell, heights[left]))
        skyline[left : left + span] = heights[left] + box_height
    return np.array(corners)


def running_maxima(values: Floats, span: int) -> Floats:
    """The maximum of every `span` values in a row, by doubling what each covers."""
    covered = 1
    while step := min(covered, span - covered):
        values = np.maximum(values[:-step], values[step:])
        covered += step
    return values
