"""The choices of drawing."""

from typing import Literal

PlotKind = Literal[
    "network", "histogram", "heatmap", "score", "condition", "ridge-paths", "modules", "traits"
]
PlotFormat = Literal["png", "svg", "pdf"]
MAX_DRAWN_EDGES = 100
