"""One entry to every plot."""

from typing import cast, get_args

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import logger
from ragsnet.modules import ModuleAnalysis, Modules, find
from ragsnet.network.network import Network
from ragsnet.reporting import edge_charts, palette, penalty_plots
from ragsnet.reporting.charts import Chart
from ragsnet.reporting.figures import style
from ragsnet.reporting.figures.charts import draw_chart, draw_heatmap
from ragsnet.reporting.figures.graph import draw_graph
from ragsnet.reporting.figures.module_map import draw_module_map
from ragsnet.reporting.matching import analysis_for
from ragsnet.reporting.module_map import ModuleMap
from ragsnet.reporting.module_names import module_names
from ragsnet.reporting.trait_heatmap import trait_heatmap
from ragsnet.selection import select, select_edges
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
    modules: Modules | ModuleAnalysis | None = None,
) -> Figure:
    """Draw a result, and save the figure if there is a destination.

    Args:
        result: A fit or a network. Where a plot needs edges, a fit gets those of `select`.
        destination: A path or a binary stream.
        what: "network" (the default for a network), "histogram", "heatmap" or "score" (the
            default for a fit); for a fit also "condition" and "ridge-paths" (the default for a
            group's fit from `compare`); and "modules" (the default with `modules`) or "traits".
        format: "png", "svg" or "pdf". By default the suffix decides, else PNG.
        max_edges: The most edges to draw in a network; the strongest are chosen.
        modules: For the last two plots, best the result of `modules.analyze`. Without it, a fit's
            modules are found with the default settings.
    """
    if not isinstance(result, Fit | Network):
        raise DataError(f"plot takes a fit or a network, not {type(result).__name__}.")
    analysis = None if modules is None else analysis_for(result, modules)
    what = what or ("modules" if analysis else _usual_plot(result))
    require_choice("--what", what, PlotKind)
    require_count("--max-edges", max_edges, 1)
    kind = format or (destination and suffix_of(destination)) or "png"
    require(kind in get_args(PlotFormat), f"A plot is png, svg or pdf, not {kind}.")
    with style.house_style():
        figure = cast(Figure, _draw(result, what, max_edges, analysis).figure)
        if destination is not None:
            with open_output(destination) as stream:
                style.save(figure, stream, cast(PlotFormat, kind))
    return figure


def _usual_plot(result: Fit | Network) -> PlotKind:
    if isinstance(result, Network):
        return "network"
    return "ridge-paths" if result.fusion else "score"


def _draw(
    result: Fit | Network, what: PlotKind, max_edges: int, analysis: ModuleAnalysis | None
) -> Axes:
    if what == "modules":
        return _module_map(result, analysis)
    if what == "traits":
        return _traits(analysis)
    if what in ("score", "condition", "ridge-paths"):
        return draw_chart(_penalty_chart(result, what))
    network = _network_of(result)
    if what == "histogram":
        return draw_chart(edge_charts.histogram(network))
    if not network.n_edges:
        return style.notice("No edges were selected.")
    if what == "heatmap":
        return draw_heatmap(edge_charts.edge_heatmap(network))
    return draw_graph(network, max_edges)


def _network_of(result: Fit | Network) -> Network:
    if isinstance(result, Network):
        return result
    logger.info("Selecting edges by the default rule. For another, plot the file from select.")
    return select(result, decoys=0)


def _penalty_chart(result: Fit | Network, what: PlotKind) -> Chart:
    if isinstance(result, Network):
        if what != "score":
            raise DataError(f"The {what} plot needs the fit (fit.npz), not the network.")
        curves = result.curves
        return penalty_plots.score(curves["penalties"], curves["scores"], result.details["lambda"])
    if what == "score":
        return penalty_plots.score(result.tried_penalties, result.tried_scores, result.penalty)
    if what == "condition":
        return penalty_plots.condition_number(penalty_plots.PenaltyPath.trace(result, []))
    edges = select_edges(result, SelectSettings(top=len(palette.SERIES))).edges
    strongest = list(zip(edges.first.tolist(), edges.second.tolist(), strict=True))
    return penalty_plots.ridge_paths(penalty_plots.PenaltyPath.trace(result, strongest))


def _module_map(result: Fit | Network, analysis: ModuleAnalysis | None) -> Axes:
    fit = result if isinstance(result, Fit) else None
    if analysis is None:
        if fit is None:
            raise DataError("The map of a network needs --modules. Or plot the fit (fit.npz).")
        analysis = ModuleAnalysis(find(fit))
    if not analysis.modules.n_modules:
        return style.notice("No modules were found.")
    return draw_module_map(ModuleMap.of(analysis, _network_of(result), fit))


def _traits(analysis: ModuleAnalysis | None) -> Axes:
    if analysis is None or analysis.traits is None:
        raise DataError(
            "The traits plot needs modules and their traits. Give --modules the folder of a run "
            "with a sample sheet, or add --traits."
        )
    heatmap = trait_heatmap(analysis.traits.rows, module_names(analysis))
    return draw_heatmap(heatmap) if heatmap else style.notice("No trait could be tested.")
