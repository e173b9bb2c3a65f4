from pathlib import Path
from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.options.common import NetworkFile, Output
from ragsnet.cli.options.reporting import ModuleFiles


def report(
    network: NetworkFile,
    stored: ModuleFiles,
    output: Output = None,
    fit: Annotated[
        Path | None,
        Option(
            "--fit",
            metavar="FILE",
            help="The network's fit, for a better map and more diagnostics.",
        ),
    ] = None,
) -> None:
    """Write one HTML page, which works offline, to explore and judge a network.

    \b
    Examples:
      ragsnet report network.parquet --fit fit.npz -o report.html
      ragsnet report results/stable.parquet --modules results -o stable.html
    """
    destination = files.destination(output, [network, fit, *stored.paths()])
    loaded = files.load_network(network)
    ragsnet.report(
        loaded, destination, fit=files.load_fit(fit) if fit else None, modules=stored.read()
    )
