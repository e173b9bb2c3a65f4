from pathlib import Path
from typing import Annotated

from typer import Option

import ragsnet
from ragsnet.cli import files
from ragsnet.cli.console import progress, say
from ragsnet.cli.options.common import DataFile
from ragsnet.cli.options.comparing import Fusing, SelectingInGroups, Testing
from ragsnet.cli.options.preparing import Preparing
from ragsnet.cli.options.reading import Reading
from ragsnet.messages import counted, listed
from ragsnet.settings.comparing import COMPARISON_FILES

_SHOWN = 5


def compare(
    data: DataFile,
    by: Annotated[
        str, Option("--by", metavar="COLUMN", help="The sample sheet's column of groups.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to fill.")],
    reading: Reading,
    preparing: Preparing,
    testing: Testing,
    fusing: Fusing,
    selecting: SelectingInGroups,
    no_report: Annotated[bool, Option("--no-report", help="Do not write report.html.")] = False,
) -> None:
    """Fit a network for each group of samples, and test what is wired differently.

    The groups come from --sample-sheet, or from a data file that describes its own samples.
    In the folder, start with report.html.

    \b
    Examples:
      ragsnet compare expression.csv --sample-sheet samples.csv \\
        --by disease -o comparison
      ragsnet compare proteins.tsv --sample-sheet samples.csv \\
        --by tissue --group-by patient -o comparison
    """
    inputs = [*files.data_inputs(data, reading, preparing), fusing.target]
    files.check_folder(output, COMPARISON_FILES, inputs, "comparison")
    matrix = ragsnet.read_matrix(data, **reading.keywords())
    comparison = ragsnet.compare(
        ragsnet.prepare(matrix, **preparing.keywords_for(data), compare_by=by),
        by,
        **testing.keywords(),
        **fusing.keywords(),
        **selecting.keywords(),
        progress=progress,
    )
    ragsnet.write_comparison(comparison, output, report=not no_report, progress=progress)
    first = output / ("summary.json" if no_report else "report.html")
    say(f"\n{_describe(comparison)}\n\nWrote the results to {output}. Start with {first}.")


def _describe(comparison: "ragsnet.Comparison") -> str:
    summary = comparison.summary()
    modules = comparison.module_table()[: min(_SHOWN, summary["n_differing_modules"])]
    variables = comparison.variable_table()[: summary["n_differing_variables"]]
    lines = {
        "Groups": [
            f"{listed([level])}: {counted(group['n_samples'], 'sample')}, "
            f"{counted(group['n_edges'], 'edge')}"
            for level, group in summary["groups"].items()
        ],
        "Penalties": [f"λ = {comparison.penalty:.4g}, fusion = {comparison.fusion:.4g}"],
        "Modules": [
            f"{row['module']}: {listed(row['hubs'].split(';'))} ({row['size']:,} in all)"
            for row in modules.to_pylist()
        ],
        "Variables": [listed(variables["name"].to_pylist())] if len(variables) else [],
        "Edges": [
            f"{listed([row['source']])} – {listed([row['target']])}: {listed([row['change']])}"
            for row in comparison.difference_table()[:_SHOWN].to_pylist()
        ],
    }
    table = (f"{label:<11}" + f"\n{'':11}".join(texts) for label, texts in lines.items() if texts)
    return "\n".join([summary["conclusion"], "", *table])
