"""Tables of words: sample sheets, annotation and lists of names."""

from collections.abc import Sequence

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, listed
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.columnar import open_columnar
from ragsnet.reading.cells.delimited import find_separator, read_delimited
from ragsnet.reading.cells.lines import decoded_text, read_lines
from ragsnet.reading.cells.r_data import is_r_data
from ragsnet.reading.cells.workbook import Workbook, is_workbook
from ragsnet.reading.formats.r_objects import read_r_columns
from ragsnet.reading.names import as_excel_shows
from ragsnet.reading.options import ReadOptions

_TITLE_LINES = 20  # A person types no more above the header of a sheet.


def read_columns(
    data: bytes, remarks: Remarks, *, worksheet: str | None = None, encoding: str | None = None
) -> dict[str, list[str]]:
    """The columns of a table of words, by heading."""
    options = ReadOptions(decimal="point", worksheet=worksheet, encoding=encoding)
    if is_r_data(data):
        return read_r_columns(data)
    if columnar := open_columnar(data):
        return columnar.grid(options).by_heading()
    return columns_of(*as_text(data, options, remarks))


def columns_of(text: bytes, separator: str | None) -> dict[str, list[str]]:
    """The same from decoded text."""
    lines, separator = find_separator(read_lines(text), separator)
    # The header is the first line that is about full: titles and group names are not.
    rows = [dialect.peek(line, separator) for line in lines[:_TITLE_LINES]]
    # R and pandas leave the corner empty.
    filled = [len(row) if all(row[1:]) else sum(map(bool, row)) for row in rows]
    enough = max(min(2, max(filled)), max(filled) - 1)
    start = next(index for index, count in enumerate(filled) if count >= enough)
    return read_delimited(lines[start:], separator, ReadOptions(decimal="point")).by_heading()


def read_plain_lines(
    data: bytes, remarks: Remarks, worksheet: str | None = None, encoding: str | None = None
) -> list[str]:
    """The lines of a file of names, which need not be CSV. A workbook has tabs between cells."""
    if is_r_data(data) or open_columnar(data):
        columns = read_columns(data, remarks)
        return list(map("\t".join, [columns, *zip(*columns.values(), strict=True)]))
    text, _ = as_text(data, ReadOptions(worksheet=worksheet, encoding=encoding), remarks)
    lines = text.decode("utf-8-sig").replace("\r\n", "\n").split("\n")
    if is_workbook(data):
        return ["\t".join(map(as_excel_shows, line.split("\t"))) for line in lines]
    return lines


def only_worksheet(workbook: Workbook, tables: Sequence[str], remarks: Remarks) -> str:
    """The one of these tables. Several are refused."""
    if len(tables) != 1:
        raise DataError(
            f"the worksheets {listed(tables, 10)} could each be the table. "
            "Choose one with --worksheet."
        )
    if len(workbook.names) > 1:
        remarks.notes.append(f"Read worksheet {tables[0]}, the only one with such a table.")
    return tables[0]


def as_text(data: bytes, options: ReadOptions, remarks: Remarks) -> tuple[bytes, str | None]:
    """A text file or a worksheet, and its separator if that is known."""
    if not is_workbook(data):
        return decoded_text(data, options.encoding, remarks), None
    workbook = Workbook(data)
    if options.worksheet is not None:
        return workbook.text(options.worksheet), "\t"
    return workbook.text(only_worksheet(workbook, workbook.tables(), remarks)), "\t"
