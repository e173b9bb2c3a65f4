from pathlib import Path
from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import say
from ragsnet.cli.options.common import Output, Seed
from ragsnet.messages import counted
from ragsnet.settings.simulation import Topology
from ragsnet.settings.validation import require


def simulate(
    output: Output = None,
    topology: Annotated[
        Topology,
        Option(
            "--topology",
            metavar="NAME",
            help="chain, star, clique or random (the paper's); sparse-random, scale-free or empty.",
        ),
    ] = "chain",
    n_samples: Annotated[int, Option("--n-samples", metavar="N", help="The rows.")] = 100,
    n_variables: Annotated[int, Option("--n-variables", metavar="P", help="The columns.")] = 100,
    strength: Annotated[
        float | None,
        Option("--strength", metavar="X", help="The entries of a chain or clique (else 0.25)."),
    ] = None,
    truth: Annotated[
        Path | None, Option("--truth", metavar="FILE", help="Also write the true edges.")
    ] = None,
    seed: Seed = None,
) -> None:
    """Draw Gaussian data from a known network.

    \b
    Examples:
      ragsnet simulate --topology scale-free -o data.csv --truth truth.csv
    """
    destination = files.destination(output, [])
    truth_destination = files.destination(truth, []) if truth else None
    require(
        not truth or truth.resolve() != (output or Path("-")).resolve(),
        "--truth and -o name the same file.",
    )
    simulation = ragsnet.simulate(
        topology, n_samples=n_samples, n_variables=n_variables, strength=strength, seed=seed or 0
    )
    # Standard output comes last, as a reader that closes it ends the command.
    if isinstance(truth_destination, Path):
        ragsnet.export(simulation.edges, truth_destination)
    ragsnet.export(simulation.data, destination)
    if truth_destination and not isinstance(truth_destination, Path):
        ragsnet.export(simulation.edges, truth_destination)
    say(
        f"Simulated {counted(n_samples, 'sample')} × {counted(n_variables, 'variable')} from a "
        f"{topology} network with {counted(simulation.n_edges, 'edge')}."
    )
