from pathlib import Path
from typing import Annotated

from typer import Argument

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import progress, say
from ragsnet.cli.options.common import Output
from ragsnet.cli.options.selecting import Selecting
from ragsnet.cli.summaries import describe


def select(
    fit: Annotated[Path, Argument(metavar="FIT", help="A file from estimate, or -.")],
    selecting: Selecting,
    output: Output = None,
) -> None:
    """Keep the edges of a fit that a rule supports.

    \b
    Examples:
      ragsnet select fit.npz -o network.parquet
      ragsnet select fit.npz --null pooled --decoys 10 -o network.parquet
      ragsnet select fit.npz --method direct --fdr 0.05 -o network.parquet
    """
    destination = files.network_destination(output, [fit])
    network = ragsnet.select(files.load_fit(fit), **selecting.keywords(), progress=progress)
    network.save(destination)
    say(describe(network))
