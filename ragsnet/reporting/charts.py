"""What a chart or a heat map shows, apart from who draws it: matplotlib, or the page's script."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.reporting.frame import FINE_DIGITS, rounded

_DIGITS = 7  # A score curve may vary in its fifth digit only.


@dataclass(frozen=True)
class Axis:
    label: str
    is_log: bool = False
    limits: tuple[float, float] | None = None

    def for_page(self) -> dict[str, Any]:
        return {"label": self.label, "isLog": self.is_log, "limits": self.limits}


@dataclass(frozen=True)
class Series:
    kind: Literal["line", "points", "bars", "rule"]
    """The x of bars are their bounds. A rule is an upright dashed line at each x."""
    x: ArrayLike
    y: ArrayLike
    colour: str
    label: str = ""
    width: float = 1.5

    def for_page(self) -> dict[str, Any]:
        return vars(self) | {"x": rounded(self.x, _DIGITS), "y": rounded(self.y, _DIGITS)}


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x: Axis
    y: Axis
    series: Sequence[Series]

    def for_page(self) -> dict[str, Any]:
        series = [one.for_page() for one in self.series]
        return vars(self) | {"x": self.x.for_page(), "y": self.y.for_page(), "series": series}


@dataclass(frozen=True)
class Heatmap:
    title: str
    rows: Sequence[str]
    columns: Sequence[str]
    row_numbers: Indices
    """The variables or the modules that the rows stand for."""
    values: Floats
    """Signed, and NaN where undefined."""
    reach: float
    """The magnitude that gets the full colour."""
    scale_label: str
    stars: Mask | None = None
    """With these, each cell shows its value, and a star where this is true."""

    def for_page(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "rows": self.rows,
            "columns": self.columns,
            "rowNumbers": self.row_numbers.tolist(),
            "values": rounded(self.values, FINE_DIGITS),
            "reach": self.reach,
            "scaleLabel": self.scale_label,
            "stars": None if self.stars is None else self.stars.tolist(),
        }


def clustered_order(distances: Floats) -> Indices:
    """An order with similar things side by side, by average linkage.

    For the few dozen rows of a heat map, this is done long before SciPy's would be imported.
    """
    chains = {thing: [thing] for thing in range(len(distances))}
    between = np.where(np.eye(len(distances), dtype=bool), np.inf, distances)
    while len(chains) > 1:
        kept, gone = divmod(int(between.argmin()), len(between))
        first, second = chains[kept], chains.pop(gone)
        ways = product((first, first[::-1]), (second, second[::-1]))
        left, right = min(ways, key=lambda way: distances[way[0][-1], way[1][0]])
        chains[kept] = left + right
        merged = np.average(between[[kept, gone]], axis=0, weights=[len(first), len(second)])
        between[kept] = between[:, kept] = merged
        between[gone] = between[:, gone] = np.inf
    return np.array(*chains.values())
