"""Average linkage, and the branches that draw it."""

from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.reporting.charts import Axis, Chart, Series
from ragsnet.reporting.palette import SLATE


def average_linkage(distances: Floats) -> tuple[Floats, Indices]:
    """SciPy's linkage array, and the order of its leaves, in which similar things are adjacent."""
    if len(distances) <= 1:
        return np.empty((0, 4)), np.arange(len(distances))
    from scipy.cluster.hierarchy import leaves_list, linkage

    joins = np.asarray(linkage(distances[np.triu_indices(len(distances), 1)], "average"), float)
    return joins, np.asarray(leaves_list(joins), np.intp)


def branches(linkage: Floats, order: Indices, label: str, more: Sequence[Series] = ()) -> Chart:
    """The tree as one line that is broken after each fork, with leaf i at i + ½."""
    x, y = (order.argsort() + 0.5).tolist(), [0.0] * len(order)
    forks = []
    for first, second, height, _ in linkage.tolist():
        left, right = int(first), int(second)
        forks += [(x[left], y[left]), (x[left], height), (x[right], height), (x[right], y[right])]
        forks.append((np.nan, np.nan))
        x.append((x[left] + x[right]) / 2)
        y.append(height)
    across, up = np.array(forks).reshape(-1, 2).T
    line = Series("line", across.round(2), up.round(3), SLATE, width=0.8)
    return Chart("", "", Axis(""), Axis(label, limits=(0, 1.03 * max(y) or 1)), [line, *more])
