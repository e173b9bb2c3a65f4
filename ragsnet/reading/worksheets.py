"""Which worksheet of a workbook holds the data, and what the others say about it."""

import re
from contextlib import suppress

from ragsnet.annotation import is_placeholder
from ragsnet.errors import DataError, LimitError
from ragsnet.messages import Remarks, listed
from ragsnet.reading.annotating import add_companion
from ragsnet.reading.cells.grid import cell_text
from ragsnet.reading.cells.lines import HEAD_LINES, read_lines
from ragsnet.reading.cells.workbook import Workbook
from ragsnet.reading.formats import TABLES
from ragsnet.reading.layouts.declarations import Wide
from ragsnet.reading.layouts.recognition import recognise
from ragsnet.reading.names import MAJORITY, as_headed, most, numbered_apart
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.sheets import columns_of, only_worksheet
from ragsnet.reading.table import Table

_LINES_OF_NAMES, _COLUMNS_OF_NAMES = 3, 2  # A title and groups, or a counter, may precede them.
_COMPANION = (
    r"(?i)sample|meta ?data|^meta$|pheno|clinic|design|subject|patient|covariate|annotation"
    r"|(feature|gene|protein|compound|metabolite).?(info|meta)|(row|col) ?data"
)


def choose_worksheet(
    workbook: Workbook, options: ReadOptions, remarks: Remarks
) -> tuple[str, bool]:
    """The worksheet, and whether --measure named it."""
    if options.worksheet is not None:
        return options.worksheet, False
    tables = workbook.tables()
    if len(tables) > 1:
        if options.measure and (named := as_headed(tables, options.measure)):
            return named, True
        usual = (name for table in tables for name in _declaration(workbook, table).worksheets)
        if declared := list(dict.fromkeys(filter(None, (as_headed(tables, n) for n in usual)))):
            offer = f" --worksheet chooses another: {listed(declared[1:])}." * (len(declared) > 1)
            remarks.notes.append(f"Read worksheet {declared[0]}.{offer}")
            return declared[0], False
        largest = max(tables, key=lambda name: sum(workbook.numbers_by_row(name)))
        tables = [name for name in tables if not _describes(workbook, name, largest)]
    return only_worksheet(workbook, tables, remarks), False


def add_companions(table: Table, workbook: Workbook, chosen: str, options: ReadOptions) -> None:
    """Smaller worksheets, such as `Samples` or `Annotation`, describe whatever they list."""
    is_any_name = options.worksheet is None and table.format == "spreadsheet"
    for name in workbook.names:
        if name == chosen or not (is_any_name or re.search(_COMPANION, name)):
            continue
        with suppress(DataError, LimitError):  # It may be prose, or empty.
            if _describes(workbook, name, chosen):
                add_companion(table, columns_of(workbook.text(name), "\t"), f"Worksheet {name}")
    # Some makers' tables have only IDs, and a companion has the names.
    axis, layout = table.variables, _declaration(workbook, chosen)
    if options.name_from is None and (found := as_headed(axis.annotation, *layout.name_from)):
        pairs = zip(axis.names, axis.annotation[found], strict=True)
        axis.annotation = {"id": axis.names} | axis.annotation
        axis.names = numbered_apart([old if is_placeholder(new) else new for old, new in pairs])


def _declaration(workbook: Workbook, name: str) -> Wide:
    """That of a worksheet, or else one that declares nothing."""
    match = recognise(read_lines(workbook.text(name, HEAD_LINES)), TABLES)
    return match.layout if match and isinstance(match.layout, Wide) else Wide("", ())


def _describes(workbook: Workbook, name: str, data: str) -> bool:
    """Whether a worksheet is about what another measures, by its name or its words."""
    if sum(workbook.numbers_by_row(name)) > MAJORITY * sum(workbook.numbers_by_row(data)):
        return False
    if re.search(_COMPANION, name):
        return True
    rows = workbook.rows(data)
    labels = {cell_text(cell) for row in rows[:_LINES_OF_NAMES] for cell in row}
    labels |= {cell_text(cell) for row in rows for cell in row[:_COLUMNS_OF_NAMES]}
    columns = list(zip(*workbook.rows(name)[1:], strict=True))
    wordy = [cells for cells in columns if most(isinstance(cell, str) and cell for cell in cells)]
    has_labels = any(len(labels & set(map(cell_text, c))) > MAJORITY * len(c) for c in wordy)
    return has_labels and len(wordy) > 1
