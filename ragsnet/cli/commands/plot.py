from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.options.common import Output, ResultFile
from ragsnet.cli.options.reporting import ModuleFiles
from ragsnet.settings.reporting import MAX_DRAWN_EDGES, PlotFormat, PlotKind


def plot(
    file: ResultFile,
    stored: ModuleFiles,
    output: Output = None,
    what: Annotated[
        PlotKind | None,
        Option(
            "--what",
            metavar="WHAT",
            help="network (the default for a network), modules (the default with --modules), "
            "traits, histogram, heatmap or score (the default for a fit); from a fit, also "
            "condition or ridge-paths.",
        ),
    ] = None,
    format: Annotated[
        PlotFormat | None, Option("--format", help="Else the output's suffix decides, else PNG.")
    ] = None,
    max_edges: Annotated[
        int, Option("--max-edges", metavar="N", help="Draw no more of a network than this.")
    ] = MAX_DRAWN_EDGES,
) -> None:
    """Draw the network, its modules or a diagnostic, as PNG, SVG or PDF.

    \b
    Examples:
      ragsnet plot network.parquet -o network.pdf
      ragsnet plot results/fit.npz --modules results -o map.pdf
      ragsnet plot results/fit.npz --modules results --what traits -o t.pdf
      ragsnet plot fit.npz --what ridge-paths -o paths.png
    """
    destination = files.destination(output, [file, *stored.paths()], is_binary=format != "svg")
    ragsnet.plot(
        ragsnet.load(file),
        destination,
        what=what,
        format=format,
        max_edges=max_edges,
        modules=stored.read(),
    )
