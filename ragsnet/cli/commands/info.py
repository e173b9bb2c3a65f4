import json
from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli.options.common import ResultFile
from ragsnet.cli.summaries import describe


def info(
    file: ResultFile,
    as_json: Annotated[bool, Option("--json", help="Print everything, as JSON.")] = False,
) -> None:
    """Say what a fit or a network holds.

    \b
    Examples:
      ragsnet info results/network.parquet
      ragsnet info fit.npz --json
    """
    result = ragsnet.load(file)
    summary = result.summary()
    if as_json:
        print(json.dumps(summary, indent=2))
        return
    print(
        f"A {summary['kind']} written by ragsnet {summary['version']}.", describe(result), sep="\n"
    )
    for line in (*summary["notes"], *(f"Warning: {warning}" for warning in summary["warnings"])):
        print(line)
