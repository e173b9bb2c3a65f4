"""The report: one HTML page that needs nothing else."""

import base64
import io
import json
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ragsnet.arrays import Floats
from ragsnet.descriptions import penalty_choice, selection_rule
from ragsnet.errors import DataError
from ragsnet.estimation.fit import Fit
from ragsnet.messages import counted
from ragsnet.network.network import Network
from ragsnet.reporting import network_plots, palette, penalty_plots, style
from ragsnet.reporting.layout import draw
from ragsnet.reporting.methods import methods
from ragsnet.settings.reporting import MAX_DRAWN_EDGES
from ragsnet.system.outputs import Destination, open_output

_LISTED_EDGES = 100_000
_DATA_BYTES = 8_000_000
_LONGEST_NAME = 200
_EDGE_COLUMNS = {"lfdr": "Local FDR", "qvalue": "q-value", "frequency": "Frequency"}
_NODE_COLUMNS = {
    "degree": "Edges",
    "positive_edges": "Positive",
    "negative_edges": "Negative",
    "strength": "Strength",
    "betweenness": "Betweenness",
    "community": "Community",
}


class Diagnostic(NamedTuple):
    title: str
    caption: str
    svg: str


def report(network: Network, destination: Destination, *, fit: Fit | None = None) -> None:
    """Write the page. With the network's `fit`, it also shows ridge paths and condition numbers."""
    if not isinstance(network, Network):
        raise DataError("report takes a network. Call select first.")
    summary = network.summary()
    if fit and (fit.variable_names, fit.penalty) != (network.variable_names, summary["lambda"]):
        raise DataError("This network was not selected from this fit. Check --fit.")
    data = _page_data(network)
    paragraph, references = methods(summary)
    environment = Environment(
        loader=PackageLoader("ragsnet.reporting", "page"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters["counted"] = counted
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    with style.house_style():
        diagnostics = list(_diagnostics(network, fit))
    page = environment.get_template("report.html").render(
        summary=summary,
        rule=selection_rule(summary),
        penalty_choice=penalty_choice(summary),
        n_positive=int((network.pcor >= 0).sum()),
        n_connected=len(np.union1d(network.sources, network.targets)),
        data=data,
        diagnostics=diagnostics,
        methods=paragraph,
        references=references,
    )
    with open_output(destination) as stream:
        stream.write(page.encode())


def _page_data(network: Network) -> dict[str, Any]:
    """The strongest edges that fit the page, and their variables, by falling degree."""
    n_drawn = min(MAX_DRAWN_EDGES, network.n_edges)
    drawing = draw(network.sources[:n_drawn], network.targets[:n_drawn], network.variable_names)
    table = network.node_table(all_statistics=False)
    node_columns = {
        title: np.array(table[name].to_pylist(), float)
        for name, title in _NODE_COLUMNS.items()
        if not table[name].null_count
    }
    by_degree = np.lexsort((-node_columns["Strength"], -node_columns["Edges"]))
    edge_columns = {"Partial correlation": network.pcor} | {
        title: network.statistics[name]
        for name, title in _EDGE_COLUMNS.items()
        if name in network.statistics
    }
    n_edges, n_hubs = min(network.n_edges, _LISTED_EDGES), network.n_variables
    while True:
        ends = np.column_stack([network.sources[:n_edges], network.targets[:n_edges]])
        nodes = by_degree[(np.arange(len(by_degree)) < n_hubs) | np.isin(by_degree, ends)]
        place = np.zeros(network.n_variables, np.intp)
        place[nodes] = np.arange(len(nodes))
        data = {
            "names": [network.variable_names[node][:_LONGEST_NAME] for node in nodes],
            "nodeColumns": {title: _rounded(v[nodes]) for title, v in node_columns.items()},
            "edges": place[ends].tolist(),
            "edgeColumns": {title: _rounded(v[:n_edges]) for title, v in edge_columns.items()},
            "nDrawn": n_drawn,
            "drawnNodes": place[drawing.nodes].tolist(),
            "positions": drawing.positions.round(2).tolist(),
        }
        text = json.dumps(data, separators=(",", ":"))
        if len(text) + 5 * sum(map(text.count, "<>&'")) <= _DATA_BYTES:  # Those four get escaped.
            return data
        n_edges, n_hubs = max(n_drawn, n_edges * 2 // 3), n_hubs * 2 // 3


def _rounded(values: Floats) -> list[float]:
    return [int(v) if v.is_integer() else float(f"{v:.3g}") for v in values.tolist()]


def _diagnostics(network: Network, fit: Fit | None) -> Iterator[Diagnostic]:
    yield _diagnostic(
        "Partial correlations",
        "Most pairs should follow the null curve, and edges lie in the tails beyond it. A curve "
        "that misses the middle of the histogram makes the error rates doubtful."
        if network.details["kappa"]
        else "All pairs, most of which are noise around zero.",
        network_plots.histogram(network),
    )
    if len(network.curves["penalties"]) > 1:
        yield _diagnostic(
            "The choice of λ",
            "How badly the fit predicts samples that it has not seen. Look for a clear minimum "
            "away from both ends.",
            penalty_plots.score(
                network.curves["penalties"], network.curves["scores"], network.details["lambda"]
            ),
        )
    if fit:
        first = slice(len(palette.SERIES))
        strongest = zip(
            network.sources[first].tolist(), network.targets[first].tolist(), strict=True
        )
        path = penalty_plots.PenaltyPath.trace(fit, list(strongest))
        yield _diagnostic(
            "Conditioning",
            "How sensitive the estimate is to small changes in the data. A larger λ steadies it.",
            penalty_plots.condition_number(path),
        )
        yield _diagnostic(
            "Ridge paths",
            "A larger λ shrinks every partial correlation. A sound edge stands out from the grey "
            "lines over a wide range.",
            penalty_plots.ridge_paths(path),
        )
    if network.n_edges:
        yield _diagnostic(
            "Heat map",
            "Blocks along the diagonal are groups of variables that depend on each other.",
            network_plots.heatmap(network),
        )


def _diagnostic(title: str, caption: str, axes: Axes) -> Diagnostic:
    image = io.BytesIO()
    style.save(cast(Figure, axes.figure), image, "svg")
    return Diagnostic(title, caption, base64.b64encode(image.getvalue()).decode())
