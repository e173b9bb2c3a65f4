"""The folder that a comparison of groups leaves."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
import pyarrow as pa

from ragsnet.comparing import Comparison
from ragsnet.exporting import write_graph
from ragsnet.exporting.export import export
from ragsnet.messages import Progress, no_progress
from ragsnet.reporting.comparison import write_report
from ragsnet.reporting.union_layout import place_all
from ragsnet.settings.comparing import COMPARISON_FILES
from ragsnet.system import arrow
from ragsnet.system.folders import ResultFolder
from ragsnet.system.inputs import PathLike

_UNSAFE = re.compile(r'[/\\:*?"<>|\x00-\x1f\x7f]|^[. ]|[. ]$')
_DEVICE = re.compile(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))")  # Windows keeps these names.
_LONGEST_FOLDER = 60
_PIXELS_PER_EDGE = 100


def write_comparison(
    comparison: Comparison,
    folder: PathLike,
    *,
    report: bool = True,
    progress: Progress = no_progress,
) -> None:
    """Write the files of `ragsnet compare`. Earlier ones are replaced only once all are written."""
    summary = comparison.summary()
    tables = {
        "differences.csv": comparison.difference_table(),
        "variables.csv": comparison.variable_table(),
        "modules.csv": comparison.module_table(),
    }
    progress("Writing files", 0, 1)
    with ResultFolder(folder, COMPARISON_FILES) as files:
        for level, name in zip(comparison.levels, folder_names(comparison.levels), strict=True):
            summary["groups"][level]["folder"] = f"groups/{name}"
            with files.open(f"groups/{name}/fit.npz") as stream:
                comparison.fits[level].save(stream)
            with files.open(f"groups/{name}/network.parquet") as stream:
                comparison.networks[level].save(stream)
        for name, table in tables.items():
            with files.open(name) as stream:
                export(table, stream)
        with files.open("union.graphml") as stream:
            _write_union(comparison, stream)
        if report:
            with files.open("report.html") as stream:
                write_report(comparison, stream)
        files.write_summary(summary)
    progress("Writing files", 1, 1)


def folder_names(levels: Sequence[str]) -> list[str]:
    """A folder for each level that any file system takes, and tells from the others."""
    wanted = [_DEVICE.sub("_", _UNSAFE.sub("_", level[:_LONGEST_FOLDER])) for level in levels]
    names, taken = {}, set()
    # Levels that need no change choose first.
    for level, name in sorted(zip(levels, wanted, strict=True), key=lambda two: two[0] != two[1]):
        choices = (name if number == 1 else f"{name}-{number}" for number in itertools.count(1))
        names[level] = next(choice for choice in choices if _folded(choice) not in taken)
        taken.add(_folded(names[level]))
    return [names[level] for level in levels]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _write_union(comparison: Comparison, stream: BinaryIO) -> None:
    union, nodes = comparison.union, comparison.variable_table()
    places = place_all(union.sources, union.targets, comparison.pooled_modules)
    x, y = np.round(_PIXELS_PER_EDGE * places[comparison.variable_tests.order()], 1).T
    added = {"label": nodes["name"], "x": arrow.from_numbers(x), "y": arrow.from_numbers(y)}
    own = {heading: nodes[heading] for heading in nodes.column_names}
    levels = np.array(comparison.levels)
    patterns, pattern_of_edge = np.unique(union.is_edge.T, axis=0, return_inverse=True)
    selected_in = arrow.from_texts([";".join(levels[pattern]) for pattern in patterns])
    edges = (
        comparison.union_table()
        .append_column("interaction", selected_in.take(arrow.from_numbers(pattern_of_edge.ravel())))
        .append_column("weight", arrow.from_numbers(np.abs(union.pcor).max(axis=0)))
    )
    write_graph(stream, pa.table(own | added), [edges])
