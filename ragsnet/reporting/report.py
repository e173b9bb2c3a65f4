"""The report: one HTML page that needs nothing else."""

from collections.abc import Iterator

import numpy as np

from ragsnet import descriptions
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.modules import ModuleAnalysis, Modules
from ragsnet.network.graph import distinct
from ragsnet.network.network import Network
from ragsnet.preparing import Dataset
from ragsnet.reporting import edge_charts, penalty_plots
from ragsnet.reporting.charts import Chart
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.findings import findings
from ragsnet.reporting.frame import n_bytes, write_page
from ragsnet.reporting.methods import methods
from ragsnet.reporting.module_data import MOST_FOR_A_MODULE, modules_data
from ragsnet.reporting.network_data import edges_data, variables_data
from ragsnet.reporting.palette import SERIES
from ragsnet.reporting.redaction import redactor
from ragsnet.reporting.sample_data import samples_data, values_data
from ragsnet.reporting.trait_data import traits_data
from ragsnet.system.outputs import Destination

_DATA_BYTES = 9_650_000  # With its text and scripts, a page then stays under 10 MB.
_LEAST_ROOM = 3_000_000  # Thousands of modules, samples and many traits may make a page larger.


def report(
    network: Network,
    destination: Destination,
    *,
    fit: Fit | None = None,
    modules: Modules | ModuleAnalysis | None = None,
    dataset: Dataset | None = None,
    sample_values: bool = True,
) -> None:
    """Write one page, which works offline, to explore and judge a network and its modules.

    Args:
        network: The result of `select` or `stability`.
        destination: A path or a binary stream.
        fit: The network's fit, which adds the modules' tree and networks, and more diagnostics.
        modules: Adds their map. The result of `modules.analyze` also adds their sets and traits.
        dataset: The fitted result of `prepare`. It adds heat maps, scores against traits, each
            edge's scatter plot and the samples' tree.
        sample_values: False leaves out samples' names, traits and values, as for clinical data.
    """
    if not isinstance(network, Network):
        raise DataError("report takes a network. Call select first.")
    contents = Contents.of(network, fit, modules, dataset)
    summary = network.summary()
    heatmap = edge_charts.edge_heatmap(network, contents.labels) if network.n_edges else None
    data = {
        "modules": modules_data(contents) if contents.modules else None,
        "traits": traits_data(contents),
        "samples": samples_data(contents) if sample_values else None,
        "diagnostics": {
            "charts": [chart.for_page() for chart in _diagnostics(network, contents)],
            "heatmap": heatmap and heatmap.for_page(),
        },
    }
    # The rest can be cut to the room that is left, and the edges best of all.
    room = max(_DATA_BYTES - n_bytes(data), _LEAST_ROOM)
    data["variables"] = variables_data(network, contents, room // 3 if dataset else room * 2 // 3)
    room -= n_bytes(data["variables"])
    data["values"] = values_data(contents, room * 3 // 5) if sample_values else None
    data["edges"] = edges_data(network, contents.labels, max(room - n_bytes(data["values"]), 0))

    paragraph, references = methods(summary, contents.analysis)
    write_page(
        "network/page.html",
        destination,
        **data,
        summary=summary,
        shown=str if sample_values else redactor(summary, contents.sample_names),
        describe=descriptions,
        findings=findings(contents, network),
        analysis=contents.analysis,
        n_programs=len(contents.programs),
        n_positive=int((network.pcor >= 0).sum()),
        n_connected=len(distinct(np.r_[network.sources, network.targets])),
        most_for_a_module=MOST_FOR_A_MODULE,
        methods=paragraph,
        references=references,
    )


def _diagnostics(network: Network, contents: Contents) -> Iterator[Chart]:
    yield edge_charts.histogram(network)
    curves = network.curves
    if len(set(curves["penalties"])) > 1:
        yield penalty_plots.score(curves["penalties"], curves["scores"], network.details["lambda"])
    if contents.fit:
        first = slice(len(SERIES))
        pairs = zip(network.sources[first].tolist(), network.targets[first].tolist(), strict=True)
        path = penalty_plots.PenaltyPath.trace(contents.fit, list(pairs))
        yield penalty_plots.condition_number(path)
        yield penalty_plots.ridge_paths(path)
