"""Excel and OpenDocument workbooks. A worksheet becomes text, and is then read as any other."""

import csv
import datetime
import io
import zipfile
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ragsnet.errors import DataError, LimitError, decoding
from ragsnet.messages import Remarks, listed, suggestion
from ragsnet.reading.formats.grid import cell_text
from ragsnet.system.inputs import ZIP_MAGIC, check_expansion
from ragsnet.system.memory import require_memory

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_MOST_CELLS = 100_000_000  # Calamine's own limit, though it counts from the first filled cell.
_LEGACY_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, _LEGACY_EXCEL_MAGIC))


def worksheet_as_tsv(data: bytes, worksheet: str | None, remarks: Remarks) -> bytes:
    """The named worksheet, or else the only one that holds a table of numbers."""
    from python_calamine import CalamineWorkbook

    with decoding("workbook"):
        if data.startswith(ZIP_MAGIC):
            _check_archive(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        if worksheet is not None and worksheet not in names:
            raise DataError(
                f"it has no worksheet {worksheet!r}, only {listed(names, 10)}."
                + suggestion(worksheet, names)
            )
        sheets = {name: _rows(workbook, name) for name in ([worksheet] if worksheet else names)}
    tables = [name for name, rows in sheets.items() if _holds_numbers(rows)]
    tables = tables or [name for name, rows in sheets.items() if rows] or list(sheets)
    if len(tables) != 1:
        raise DataError(
            f"the worksheets {listed(tables, 10)} could each be the table. "
            "Choose one with --worksheet."
        )
    if len(sheets) > 1:
        remarks.notes.append(f"Read worksheet {tables[0]}, the only one with a table of numbers.")
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(map(_text, row) for row in sheets[tables[0]])
    return text.getvalue().encode()


def _rows(workbook: "CalamineWorkbook", name: str) -> Sequence[Sequence[object]]:
    """From A1 on, so that messages give the lines and columns that the user sees."""
    from python_calamine import CalamineError

    too_large = LimitError(
        f"worksheet {name} spans more than {_MOST_CELLS:,} cells. Delete any stray cells far "
        "from the table, save it as CSV, or choose another with --worksheet."
    )
    try:
        sheet = workbook.get_sheet_by_name(name)
    except CalamineError as error:
        if "Cell limit" in str(error):
            raise too_large from error
        raise
    last_row, last_column = sheet.end or (0, 0)
    if (n_cells := (last_row + 1) * (last_column + 1)) > _MOST_CELLS:
        raise too_large
    require_memory(64 * n_cells, f"reading worksheet {name}", "Save it as CSV.")
    return sheet.to_python(skip_empty_area=False)


def _check_archive(data: bytes) -> None:
    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if not any(m.filename.startswith("xl/") or m.filename == "content.xml" for m in members):
        raise DataError("it is a zip archive, but neither a workbook nor a fit. Unpack it first.")
    expanded = sum(member.file_size for member in members)
    check_expansion(len(data), expanded)
    require_memory(4 * expanded, "reading this workbook", "Save the worksheet as CSV.")


def _holds_numbers(rows: Iterable[Iterable[object]]) -> bool:
    counts = (sum(isinstance(cell, float | int) for cell in row) for row in rows)
    return sum(count >= 2 for count in counts) >= 2


def _text(value: object) -> str:
    if isinstance(value, datetime.date):  # As Excel shows the gene symbols that it has damaged.
        return f"{value.day}-{_MONTHS[value.month - 1]}"
    return cell_text(value)
