"""One entry to every plot."""

from typing import cast, get_args

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ragsnet.errors import DataError
from ragsnet.estimation.fit import Fit
from ragsnet.messages import logger
from ragsnet.network.network import Network
from ragsnet.reporting import network_plots, palette, penalty_plots, style
from ragsnet.selection.select import select, select_edges
from ragsnet.settings.reporting import MAX_DRAWN_EDGES, PlotFormat, PlotKind
from ragsnet.settings.selection import SelectSettings
from ragsnet.settings.validation import require, require_choice, require_count
from ragsnet.system.outputs import Destination, open_output, suffix_of


def plot(
    result: Fit | Network,
    destination: Destination | None = None,
    *,
    what: PlotKind | None = None,
    format: PlotFormat | None = None,
    max_edges: int = MAX_DRAWN_EDGES,
) -> Figure:
    """Draw a result, and save the figure if there is a destination.

    Args:
        result: A fit or a network. Where a plot needs edges, a fit gets those of `select`.
        destination: A path or a binary stream.
        what: "network" (the default for a network), "histogram", "heatmap" or "score" (the
            default for a fit); for a fit also "condition" and "ridge-paths".
        format: "png", "svg" or "pdf". By default the suffix decides, else PNG.
        max_edges: The most edges to draw in a network; the strongest are chosen.
    """
    what = what or ("score" if isinstance(result, Fit) else "network")
    require_choice("--what", what, PlotKind)
    require_count("--max-edges", max_edges, 1)
    kind = format or (destination and suffix_of(destination)) or "png"
    require(kind in get_args(PlotFormat), f"A plot is png, svg or pdf, not {kind}.")
    with style.house_style():
        figure = cast(Figure, _draw(result, what, max_edges).figure)
        if destination is not None:
            with open_output(destination) as stream:
                style.save(figure, stream, cast(PlotFormat, kind))
    return figure


def _draw(result: Fit | Network, what: PlotKind, max_edges: int) -> Axes:
    if what == "score":
        if isinstance(result, Fit):
            return penalty_plots.score(result.tried_penalties, result.tried_scores, result.penalty)
        curves = result.curves
        return penalty_plots.score(curves["penalties"], curves["scores"], result.details["lambda"])
    if what in ("condition", "ridge-paths"):
        if not isinstance(result, Fit):
            raise DataError(f"The {what} plot needs the fit (fit.npz), not the network.")
        if what == "condition":
            return penalty_plots.condition_number(penalty_plots.PenaltyPath.trace(result, []))
        edges = select_edges(result, SelectSettings(top=len(palette.SERIES))).edges
        strongest = list(zip(edges.first.tolist(), edges.second.tolist(), strict=True))
        return penalty_plots.ridge_paths(penalty_plots.PenaltyPath.trace(result, strongest))
    if isinstance(result, Fit):
        logger.info("Selecting edges by the default rule. For another, plot the file from select.")
        result = select(result)
    if what == "network":
        return network_plots.graph(result, max_edges)
    return network_plots.heatmap(result) if what == "heatmap" else network_plots.histogram(result)
