"""The strongest edges of a network, with names wherever they fit."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.messages import counted
from ragsnet.network.network import Network
from ragsnet.reporting.edge_charts import score_symbol
from ragsnet.reporting.figures.style import freeze, label, new_axes
from ragsnet.reporting.layout import ASPECT, draw
from ragsnet.reporting.palette import INK, MUTED, NEGATIVE, POSITIVE

_LABEL_SIZE = 7
_LABEL_PLACES = (
    ((0, 1), "center", "bottom"),
    ((0, -1), "center", "top"),
    ((1, 0), "left", "center"),
    ((-1, 0), "right", "center"),
    ((0.6, 0.7), "left", "bottom"),
    ((0.6, -0.7), "left", "top"),
    ((-0.6, 0.7), "right", "bottom"),
    ((-0.6, -0.7), "right", "top"),
)
_DIRECTIONS = np.array([direction for direction, _, _ in _LABEL_PLACES])


def draw_graph(network: Network, max_edges: int) -> Axes:
    axes = new_axes(7 * ASPECT, 7.4)
    axes.set_axis_off()
    n_edges = min(max_edges, network.n_edges)
    drawing = draw(network.sources[:n_edges], network.targets[:n_edges], network.variable_names)
    xy = np.zeros((network.n_variables, 2))
    xy[drawing.nodes] = drawing.positions
    ends = np.column_stack([network.sources, network.targets])[:n_edges]
    scores = network.scores[:n_edges]
    strongest = float(np.abs(scores).max()) or 1.0
    axes.add_collection(
        LineCollection(
            list(xy[ends]),
            linewidths=3.2 * np.abs(scores) / strongest,
            colors=[POSITIVE if value >= 0 else NEGATIVE for value in scores],
            linestyles=["solid" if value >= 0 else (0, (2, 1)) for value in scores],
            alpha=0.8,
        )
    )
    degrees = np.bincount(ends.ravel())[drawing.nodes]
    diameters = 4 + 1.6 * np.sqrt(np.minimum(degrees, 25))
    x, y = drawing.positions.T
    axes.scatter(x, y, s=diameters**2, c=INK, edgecolors="white", zorder=2)
    axes.margins(0.09, 0.04)
    axes.invert_yaxis()

    weakest = float(np.abs(scores).min())
    symbol = score_symbol(network)
    keys = [
        Line2D([], [], color=POSITIVE, lw=2, label="positive partial correlation"),
        Line2D([], [], color=NEGATIVE, lw=2, ls=(0, (2, 1)), label="negative"),
        *(
            Line2D([], [], color=MUTED, lw=3.2 * size / strongest, label=f"|{symbol}| = {size:.2g}")
            for size in sorted({weakest, strongest})
        ),
    ]
    axes.legend(handles=keys, ncols=4, loc="upper center", bbox_to_anchor=(0.5, 0))
    title = f"{counted(n_edges, 'edge')} among {counted(len(drawing.nodes), 'variable')}"
    if n_edges < network.n_edges:
        title += f": the strongest of {network.n_edges:,} edges"
    axes.set_title(title)
    order = np.argsort(-degrees, kind="stable")
    nodes = drawing.nodes[order]
    names = [network.variable_names[node] for node in nodes]
    crowding = _crowding(xy, ends)[nodes]
    if n_left_out := _label_nodes(axes, names, xy[nodes], diameters[order], crowding):
        axes.set_title(f"{title} (no room for {counted(n_left_out, 'name')})")
    return axes


def _crowding(xy: Floats, ends: Indices) -> Floats:
    """For each node and place of its name, how many of its own edges run that way."""
    offsets = (xy[ends[:, ::-1]] - xy[ends]) * [1, -1]  # The y axis points down.
    cosines = offsets @ _DIRECTIONS.T / np.linalg.norm(offsets, axis=2, keepdims=True).clip(1e-9)
    counts = np.zeros((len(xy), len(_DIRECTIONS)))
    # A name above or below is wide, so it is in the way of more edges than one at the side.
    np.add.at(counts, ends, cosines > np.where(_DIRECTIONS[:, 0], 0.7, 0.25))
    return counts


def _label_nodes(
    axes: Axes, names: list[str], positions: Floats, diameters: Floats, crowding: Floats
) -> int:
    """Give each name the freest place that hides no node or name, and count those without one."""
    figure = freeze(axes)
    radii = diameters[:, None] / 2 * figure.dpi / 72
    centres = axes.transData.transform(positions)
    dots = np.stack([centres - radii, centres + radii], axis=1)
    taken = np.empty((0, 2, 2))
    point = figure.dpi / 72
    backing = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.75}
    for node, (name, diameter) in enumerate(zip(names, diameters, strict=True)):
        text = axes.annotate(
            label(name),
            tuple(positions[node]),
            (0, 0),
            textcoords="offset points",
            size=_LABEL_SIZE,
            bbox=backing,
        )
        # Measuring a text is slow, so its box is measured once and moved to every place.
        size = np.asarray(text.get_window_extent().size)
        offsets = _DIRECTIONS * (diameter / 2 + 2.5)
        corners = centres[node] + offsets * point + size * (np.sign(_DIRECTIONS) - 1) / 2
        boxes = np.stack([corners - 1, corners + size + 1], axis=1)
        is_free = (figure.bbox.x0 < boxes[:, 0, 0]) & (boxes[:, 1, 0] < figure.bbox.x1)
        other_dots = np.delete(dots, node, axis=0)
        is_free &= ~_touch(boxes, taken) & ~_touch(boxes, other_dots)
        if not is_free.any():
            text.remove()
            continue
        # A name that ends beside another node reads as that node's, so first keep clear of them.
        is_close = _touch(boxes, other_dots, _LABEL_SIZE * point)
        place = np.lexsort((crowding[node], is_close, ~is_free))[0]
        _, horizontal, vertical = _LABEL_PLACES[place]
        text.set(position=tuple(offsets[place]), ha=horizontal, va=vertical)
        taken = np.r_[taken, boxes[place, None]]
    return len(names) - len(taken)


def _touch(boxes: Floats, others: Floats, margin: float = 0) -> Mask:
    """For each box, given by its lower and upper corner, whether it meets any of the others."""
    low, high = boxes[:, None, 0] - margin, boxes[:, None, 1] + margin
    meets = (low < others[:, 1]) & (others[:, 0] < high)
    return np.asarray((meets[..., 0] & meets[..., 1]).any(axis=1))
