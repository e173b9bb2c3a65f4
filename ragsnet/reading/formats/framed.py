"""Text formats that wrap their table in a frame: GCT and GEO series matrices."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.reading.formats.delimited import read_body
from ragsnet.reading.formats.grid import Grid, ReadOptions
from ragsnet.reading.formats.lines import Line


def is_gct(lines: Sequence[Line]) -> bool:
    return re.match(r'"?#1\.[23]\b', lines[0].text(10)) is not None


def is_geo_series(lines: Sequence[Line]) -> bool:
    return lines[0].text(20).lstrip('"').lower().startswith(("!series_", "!sample_"))


def read_gct(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Grid:
    counts = [int(n) for n in re.findall(r"\d{1,9}", lines[1].text(100))] if len(lines) > 2 else []
    if len(counts) not in (2, 4):
        raise DataError("line 2 of a GCT file must count its rows and columns, above a table.")
    # Version 1.2 always has one column of descriptions.
    n_rows, n_columns, n_annotation_columns, n_annotation_rows = [*counts, 1, 0][:4]
    separator = "\t" if "\t" in lines[2].text() else ","
    grid = read_body(lines[2], lines[3:], separator, options, remarks)
    found_rows = len(grid.numbers) - n_annotation_rows
    found_columns = sum(map(bool, (grid.header or [])[1 + n_annotation_columns :]))
    if (found_rows, found_columns) != (n_rows, n_columns):
        raise DataError(
            f"line 2 announces {n_rows:,} rows and {n_columns:,} columns of data, but there are "
            f"{max(found_rows, 0):,} and {found_columns:,}. The file was cut off or edited."
        )
    return replace(
        grid,
        format="GCT",
        id_column=0,
        annotation_columns=range(1, 1 + n_annotation_columns),
        annotation_rows=range(n_annotation_rows),
        variables_in="rows",
    )


def read_geo_series(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Grid:
    if not lines[-1].text(40).lstrip('"').startswith("!series_matrix_table_end"):
        raise DataError("this GEO series matrix lacks its closing line. Download it again.")
    begins = (i for i, line in enumerate(lines) if "!series_matrix_table_begin" in line.text(40))
    table = lines[next(begins, len(lines)) + 1 : -1]
    if len(table) < 2:
        raise DataError(
            "this GEO series matrix describes the samples but holds no values, as is usual for "
            "RNA-seq. Use the counts among the series' supplementary files."
        )
    grid = read_body(table[0], table[1:], "\t", options, remarks)
    return replace(grid, format="GEO series matrix", id_column=0, variables_in="rows")
