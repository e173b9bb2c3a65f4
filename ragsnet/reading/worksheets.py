"""Which worksheet of a workbook holds the data, and what the others say about it."""

import contextlib
import re

from ragsnet.errors import DataError, LimitError
from ragsnet.messages import Remarks, listed
from ragsnet.reading.annotating import looked_up
from ragsnet.reading.cells.grid import cell_text
from ragsnet.reading.cells.lines import read_lines
from ragsnet.reading.cells.workbook import Workbook
from ragsnet.reading.names import position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.recognition import HEAD_LINES, recognise
from ragsnet.reading.sheets import columns_of
from ragsnet.reading.table import Table

_ABOUT_SAMPLES = (
    r"(?i)sample|meta ?data|^meta$|pheno|clinic|design|subject|patient|covariate|col ?data"
)
_ABOUT_VARIABLES = (
    r"(?i)annotation|(feature|gene|protein|compound|metabolite|row).?(info|meta)|row ?data"
)


def choose_worksheet(
    workbook: Workbook, options: ReadOptions, remarks: Remarks
) -> tuple[str, bool]:
    """The worksheet, and whether --measure named it."""
    if options.worksheet is not None:
        return options.worksheet, False
    counts = {name: workbook.numbers_by_row(name) for name in workbook.names}
    tables = [name for name in counts if sum(count >= 2 for count in counts[name]) >= 2]
    if (
        len(tables) > 1
        and options.measure
        and (named := position(tables, options.measure)) is not None
    ):
        return tables[named], True
    if len(tables) > 1:
        for name in tables:
            match = recognise(read_lines(workbook.text(name, HEAD_LINES)))
            if match and (usual := position(tables, *match.layout.worksheets)) is not None:
                others = [
                    other
                    for other in tables
                    if position(match.layout.worksheets, other) is not None
                    and other != tables[usual]
                ]
                offer = f" --worksheet chooses another: {listed(others)}." if others else ""
                remarks.notes.append(f"Read worksheet {tables[usual]}.{offer}")
                return tables[usual], False
        largest = max(tables, key=lambda name: sum(counts[name]))
        tables = [
            name
            for name in tables
            if 2 * sum(counts[name]) > sum(counts[largest])
            or not _describes(workbook, name, largest)
        ]
    tables = tables or [name for name in counts if workbook.rows(name)] or workbook.names
    if len(tables) != 1:
        raise DataError(
            f"the worksheets {listed(tables, 10)} could each be the table. "
            "Choose one with --worksheet."
        )
    if len(counts) > 1:
        remarks.notes.append(
            f"Read worksheet {tables[0]}, the only one with a table of measurements."
        )
    return tables[0], False


def add_companions(table: Table, workbook: Workbook, chosen: str) -> None:
    """Worksheets named like `Samples` or `Annotation` describe whatever they list."""
    for name in workbook.names:
        if (
            name != chosen
            and re.search(_ABOUT_SAMPLES, name)
            or name != chosen
            and re.search(_ABOUT_VARIABLES, name)
        ):
            with contextlib.suppress(DataError, LimitError):  # It may be prose.
                columns = columns_of(workbook.text(name), "\t")
                for side, noun in ((table.samples, "samples"), (table.variables, "variables")):
                    found, count = looked_up(side.names, columns)
                    if side.is_named and count >= 0.8 * side.kept.sum() and found:
                        side.about = side.about | found
                        table.remarks.notes.append(f"Worksheet {name} describes the {noun}.")
                        break


def _describes(workbook: Workbook, name: str, data: str) -> bool:
    """Whether a worksheet is about the samples or variables of another, by its name or its words."""
    if re.search(_ABOUT_SAMPLES, name) or re.search(_ABOUT_VARIABLES, name):
        return True
    rows = workbook.rows(data)
    labels = {cell_text(cell) for row in rows[:3] for cell in row}
    labels |= {cell_text(cell) for row in rows for cell in row[:2]}
    columns = list(zip(*workbook.rows(name)[1:], strict=True))
    wordy = [
        c for c in columns if 2 * sum(isinstance(cell, str) and cell != "" for cell in c) > len(c)
    ]
    has_labels = any(2 * len(labels.intersection(map(cell_text, c))) > len(c) for c in wordy)
    return has_labels and len(wordy) > 1
