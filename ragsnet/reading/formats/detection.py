"""Telling a file's format from its content, and handing it to the right reader."""

from collections.abc import Sequence
from dataclasses import replace

from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.reading.formats import dialect, framed
from ragsnet.reading.formats.delimited import find_separator, read_body, read_delimited
from ragsnet.reading.formats.grid import Grid, ReadOptions
from ragsnet.reading.formats.h5ad import HDF5_MAGIC, read_h5ad
from ragsnet.reading.formats.lines import Line, read_lines
from ragsnet.reading.formats.parquet import read_parquet
from ragsnet.reading.formats.spreadsheet import is_workbook, worksheet_as_tsv
from ragsnet.system import containers
from ragsnet.system.inputs import PARQUET_MAGIC

_UNREADABLE = {
    (b"RDX", b"X\n\0\0"): "it is an R data file. In R, save the matrix with write.csv.",
    (b"%%MatrixMarket",): "it is a Matrix Market file, which has no names. Use .h5ad or CSV.",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<?xml"): "it is a web page or XML, not a table.",
    (b"version https://git-lfs",): "it is a Git LFS pointer. Fetch the data with git lfs pull.",
}


def read_grid(data: bytes, options: ReadOptions) -> Grid:
    """The cells of a data file in any supported format."""
    if containers.is_fit(data):
        raise DataError("it is a ragsnet fit, not a data matrix. Give it to select or export.")
    if containers.is_network(data):
        raise DataError("it is a ragsnet network, not a data matrix. Give it to export or report.")
    if data.startswith(PARQUET_MAGIC):
        return read_parquet(data, options)
    if data.startswith(HDF5_MAGIC):
        return read_h5ad(data)
    remarks = Remarks()
    lines, separator = read_text(data, options, remarks)
    if framed.is_gct(lines):
        return framed.read_gct(lines, options, remarks)
    if framed.is_geo_series(lines):
        return framed.read_geo_series(lines, options, remarks)
    grid = read_delimited(lines, options, remarks, separator)
    return replace(grid, format="spreadsheet") if is_workbook(data) else grid


def read_columns(
    data: bytes, remarks: Remarks, *, worksheet: str | None = None, encoding: str | None = None
) -> dict[str, list[str]]:
    """The columns of a table of words, such as a sample sheet, by heading."""
    options = ReadOptions(decimal="point", worksheet=worksheet, encoding=encoding)
    if data.startswith(PARQUET_MAGIC):
        grid = read_parquet(data, options)
    else:
        lines, separator = find_separator(*read_text(data, options, remarks))
        # The header is the first line that is about full: titles and group names are not.
        filled = [sum(map(bool, dialect.peek(line, separator))) for line in lines[:20]]
        enough = max(min(2, max(filled)), max(filled) - 1)
        start = next(index for index, count in enumerate(filled) if count >= enough)
        grid = read_body(lines[start], lines[start + 1 :], separator, options, remarks)
    return {grid.column_name(c): grid.column_text(c) for c in range(grid.numbers.shape[1])}


def read_text(
    data: bytes, options: ReadOptions, remarks: Remarks
) -> tuple[Sequence[Line], str | None]:
    """The lines of a text file or worksheet, and their separator if it is known."""
    for signatures, explanation in _UNREADABLE.items():
        if data.startswith(signatures):
            raise DataError(explanation)
    if is_workbook(data):
        lines = read_lines(worksheet_as_tsv(data, options.worksheet, remarks), None, remarks)
    else:
        lines = read_lines(data, options.encoding, remarks)
    if not lines:
        raise DataError("it holds no table.")
    return lines, "\t" if is_workbook(data) else None
