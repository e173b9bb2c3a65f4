from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import progress
from ragsnet.cli.options.common import Output, ResultFile
from ragsnet.cli.options.exporting import Format
from ragsnet.cli.options.modules import NodeModules
from ragsnet.settings.exporting import Content


def export(
    file: ResultFile,
    output: Output = None,
    what: Annotated[
        Content,
        Option(
            "--what",
            metavar="WHAT",
            help="edges, nodes, or the precision, covariance or pcor matrix: in full from a fit, "
            "sparsified from a network.",
        ),
    ] = "edges",
    format: Format = None,
    modules: NodeModules = None,
    all_statistics: Annotated[
        bool,
        Option("--all-statistics", help="Put centralities even in a large network's GraphML."),
    ] = False,
    exact: Annotated[
        bool,
        Option("--exact", help="Take all shortest paths, not a sample: slow in a huge network."),
    ] = False,
) -> None:
    """Write edges, nodes or a matrix as GraphML, CSV, TSV or Parquet.

    \b
    Examples:
      ragsnet export network.parquet -o network.graphml
      ragsnet export fit.npz --what precision -o precision.csv
    """
    destination = files.destination(output, [file, modules], is_binary=format == "parquet")
    ragsnet.export(
        ragsnet.load(file),
        destination,
        what=what,
        format=format,
        all_statistics=all_statistics or None,
        exact=exact,
        modules=ragsnet.modules.read_modules(modules) if modules else None,
        progress=progress,
    )
