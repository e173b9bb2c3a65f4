from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.options.common import Output, ResultFile
from ragsnet.settings.exporting import Content, ExportFormat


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
    format: Annotated[
        ExportFormat | None, Option("--format", help="Else the output's suffix decides, else CSV.")
    ] = None,
    all_statistics: Annotated[
        bool,
        Option("--all-statistics", help="Put centralities even in a large network's GraphML."),
    ] = False,
) -> None:
    """Write edges, nodes or a matrix as GraphML, CSV, TSV or Parquet.

    \b
    Examples:
      ragsnet export network.parquet -o network.graphml
      ragsnet export fit.npz --what precision -o precision.csv
    """
    destination = files.destination(output, [file], is_binary=format == "parquet")
    ragsnet.export(
        ragsnet.load(file),
        destination,
        what=what,
        format=format,
        all_statistics=all_statistics or None,
    )
