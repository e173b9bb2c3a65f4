"""The map of the modules."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle
from matplotlib.transforms import Bbox

from ragsnet.messages import counted
from ragsnet.reporting.figures.style import freeze, literal, new_axes
from ragsnet.reporting.layout import ASPECT
from ragsnet.reporting.module_map import FEW_MODULES, MOST_LABELS, ModuleMap
from ragsnet.reporting.palette import INK, MUTED, PALENESS

_LINE_SPACING = 1.2


def draw_module_map(plan: ModuleMap) -> Axes:
    axes = new_axes(7 * ASPECT, 7.4)
    axes.set_axis_off()
    axes.set_aspect("equal", "datalim")
    ends, counts = plan.positions[plan.links[:, :2]], plan.links[:, 2]
    widths = 0.5 + 2.5 * np.sqrt(counts / counts.max(initial=1))
    axes.add_collection(LineCollection(list(ends), linewidths=widths, colors=MUTED, zorder=0))
    discs = [
        Circle((x, y), radius, fc=_pale(colour), ec="white", lw=0.6)
        for (x, y), radius, colour in zip(plan.positions, plan.radii, plan.colours, strict=True)
    ]
    for disc in discs:
        axes.add_patch(disc)
    axes.margins(0.07, 0.04)
    axes.invert_yaxis()
    title = counted(plan.n_modules, "module")
    if len(discs) < plan.n_modules:
        title = f"The {len(discs):,} largest of {title}"
    named_by = "best gene set and hubs" if plan.names[0].best_set else "hubs"
    axes.set_title(f"{title}, named by their {named_by}. Area is size; related modules lie close")
    for named in _label(axes, discs, plan.labels()):
        discs[named].set(facecolor=plan.colours[named], edgecolor=INK)
    return axes


def _pale(colour: str) -> tuple[float, float, float]:
    red, green, blue = (value + PALENESS * (1 - value) for value in to_rgb(colour))
    return red, green, blue


def _label(axes: Axes, discs: list[Circle], labels: list[tuple[list[str], list[str]]]) -> list[int]:
    """Name the first discs that have room beside them, and say which those are."""
    figure = freeze(axes)
    size = 9 if len(discs) <= FEW_MODULES else 7
    line_height = _LINE_SPACING * size * figure.dpi / 72
    backing = {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.6}
    leading = [disc.get_window_extent() for disc in discs[:MOST_LABELS]]
    taken: list[Bbox] = []
    named: list[int] = []
    for index, (disc, (title, hubs)) in enumerate(zip(discs, labels, strict=True)):
        bounds = disc.get_window_extent()
        if len(named) == MOST_LABELS or bounds.expanded(0.5, 0.5).count_overlaps(taken):
            continue
        texts = [
            axes.text(0, 0, literal(line), size=size, weight=weight, ha="center", va="center")
            for lines, weight in ((title, "bold"), (hubs, "normal"))
            for line in lines
        ]
        width = max(text.get_window_extent().width for text in texts)
        places = _places(bounds, width, line_height * len(texts))
        free = (box for box in places if not box.count_overlaps(taken))
        inside = (box for box in free if all(map(axes.bbox.contains, *box.get_points().T)))
        box = min(inside, key=lambda box: box.count_overlaps(leading), default=None)
        if box is None:
            for text in texts:
                text.remove()
            continue
        is_on_disc = box.overlaps(bounds.expanded(0.5, 0.5))
        for row, text in enumerate(texts):
            middle = box.x0 + width / 2, box.y1 - line_height * (row + 0.5)
            text.set_position(tuple(axes.transData.inverted().transform(middle)))
            text.set_bbox(None if is_on_disc else backing)
        taken += [box.padded(4), bounds]
        named.append(index)
    return named


def _places(disc: Bbox, width: float, height: float) -> list[Bbox]:
    """On a large disc; else above, below, to its right or to its left."""
    x, y = (disc.x0 + disc.x1 - width) / 2, (disc.y0 + disc.y1 - height) / 2
    corners = [
        (x, disc.y1 + 2),
        (x, disc.y0 - 2 - height),
        (disc.x1 + 3, y),
        (disc.x0 - 3 - width, y),
    ]
    corners = [(x, y)] if disc.height > max(1.6 * height, 0.7 * width) else corners
    return [Bbox.from_bounds(*corner, width, height) for corner in corners]
