from pathlib import Path
from typing import Annotated

from typer import Argument

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import say
from ragsnet.cli.options.common import MinFrequency, Output
from ragsnet.cli.summaries import describe


def merge(
    shards: Annotated[list[Path], Argument(metavar="SHARD...", help="All shards of one run.")],
    output: Output = None,
    min_frequency: MinFrequency = None,
) -> None:
    """Join the shards of a stability run into one network.

    \b
    Examples:
      ragsnet merge shards/*.parquet -o stable.parquet
    """
    destination = files.network_destination(output, shards)
    network = ragsnet.merge(shards, min_frequency=min_frequency)
    network.save(destination)
    say(describe(network))
