from pathlib import Path
from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import progress, say
from ragsnet.cli.options.common import DataFile, Seed
from ragsnet.cli.options.estimating import Estimating
from ragsnet.cli.options.preparing import Preparing
from ragsnet.cli.options.reading import Reading
from ragsnet.cli.options.selecting import Selecting
from ragsnet.cli.summaries import describe
from ragsnet.settings.results import RESULT_FILES


def run(
    data: DataFile,
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to fill.")],
    reading: Reading,
    preparing: Preparing,
    estimating: Estimating,
    selecting: Selecting,
    no_report: Annotated[bool, Option("--no-report", help="Do not write report.html.")] = False,
    seed: Seed = None,
) -> None:
    """Go from a matrix to a network, with tables, GraphML and a report in one folder.

    \b
    Examples:
      ragsnet run expression.csv -o results
      ragsnet run counts.tsv.gz --transform log-cpm --method direct -o results
    """
    files.require_writable(next(f for f in (output, *output.parents) if f.exists()), output)
    for name in RESULT_FILES:
        files.refuse_overwriting(output / name, files.data_inputs(data, preparing, estimating))
    fit = ragsnet.estimate(
        files.read_dataset(data, reading, preparing),
        **estimating.keywords(),
        seed=seed,
        progress=progress,
    )
    network = ragsnet.select(fit, **selecting.keywords(), progress=progress)
    ragsnet.write_results(fit, network, output, report=not no_report, progress=progress)
    first = output / ("edges.csv" if no_report else "report.html")
    say(f"\n{describe(network)}\n\nWrote the results to {output}. Start with {first}.")
