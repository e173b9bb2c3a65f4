"""Formats for exchange, which wrap their table in lines of metadata: GCT, GEO and mwTab."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

from ragsnet.errors import DataError
from ragsnet.reading.annotating import looked_up
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.delimited import read_delimited
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.heuristics.text_annotation import set_aside_words
from ragsnet.reading.layouts import plain
from ragsnet.reading.names import numbered_apart
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table


def read_gct(lines: Sequence[Line], options: ReadOptions) -> Table:
    """Versions 1.2 and 1.3. The counts on line 2 reveal a file that was cut off."""
    counts = [int(n) for n in re.findall(r"\d{1,9}", lines[1].text(100))] if lines[2:] else []
    if len(counts) not in (2, 4):
        raise DataError("line 2 of a GCT file must count its rows and columns, above a table.")
    # Version 1.2 always has one column of descriptions.
    n_rows, n_columns, n_annotation_columns, n_annotation_rows = [*counts, 1, 0][:4]
    separator = "\t" if "\t" in lines[2].text() else ","
    grid = read_delimited(lines[2:], separator, options)
    found_rows = len(grid.numbers) - n_annotation_rows
    found_columns = sum(map(bool, (grid.header or [])[1 + n_annotation_columns :]))
    if (found_rows, found_columns) != (n_rows, n_columns):
        raise DataError(
            f"line 2 announces {n_rows:,} rows and {n_columns:,} columns of data, but there are "
            f"{max(found_rows, 0):,} and {found_columns:,}. The file was cut off or edited."
        )
    table = exchange_table("GCT", grid, options)
    table.annotate(table.rows, table.rows.at(range(n_annotation_rows)))
    table.annotate(table.columns, table.columns.at(range(1, 1 + n_annotation_columns)))
    set_aside_words(table, options)
    return table


def read_geo_series(lines: Sequence[Line], options: ReadOptions) -> Table:
    """A series matrix, with its characteristics as the annotation of the samples."""
    if not lines[-1].text(40).lstrip('"').startswith("!series_matrix_table_end"):
        raise DataError("this GEO series matrix lacks its closing line. Download it again.")
    if len(body := _section(lines, "!series_matrix_table", "begin", "end")) <= 1:
        raise DataError(
            "this GEO series matrix describes the samples but holds no values, as is usual for "
            "RNA-seq. Use the counts among the series' supplementary files."
        )
    table = exchange_table("GEO series matrix", read_delimited(body, "\t", options), options)
    set_aside_words(table, options)
    width = len(table.columns.names)
    described = [cells for cells in _cells(lines[: -len(body) - 1]) if len(cells) == width]
    table.columns.annotation |= {
        cells[0].removeprefix("!Sample_").removesuffix("_ch1"): cells
        for cells in described
        if cells[0] in ("!Sample_title", "!Sample_source_name_ch1")
    }
    # A line does not always hold the same characteristic for every sample.
    traits = [cells for cells in described if cells[0].startswith("!Sample_characteristics_ch")]
    table.columns.annotation |= _by_key(zip(*traits, strict=True), width)
    return table


def read_geo_data_set(lines: Sequence[Line], options: ReadOptions) -> Table:
    """A curated data set (GDS) in SOFT format."""
    if len(body := _section(lines, "!dataset_table", "begin", "end")) <= 1:
        raise DataError(
            "this GEO file holds no whole table of a data set. Use the series matrix instead."
        )
    grid = read_delimited(body, "\t", options, is_ragged=True)
    table = exchange_table("GEO data set", grid, options)
    table.annotate(table.columns, ~table.columns.where(lambda name: name.startswith("GSM")))
    return table


def read_mwtab(lines: Sequence[Line], options: ReadOptions) -> Table:
    """A study of the Metabolomics Workbench, with its factors."""
    if len(body := _section(lines, r"(MS|NMR)_(METABOLITE|BINNED)_DATA")) <= 1:
        raise DataError(
            "this mwTab file holds no whole table of values. It was cut off, or the study keeps "
            "them in a results file of its own."
        )
    table = exchange_table("mwTab", read_delimited(body, "\t", options, is_ragged=True), options)
    rows, columns = table.rows, table.columns
    table.annotate(rows, rows.where("Factors".__eq__))
    factors = columns.annotation.pop("Factors", ())
    columns.annotation |= _by_key((cell.split("|") for cell in factors), len(columns.names))
    described = zip_longest(*_cells(_section(lines, "METABOLITES")), fillvalue="")
    rows.annotation |= looked_up(rows.names, {h: cells for h, *cells in described if h})[0]
    rows.names = numbered_apart(rows.names)
    return table


def exchange_table(format: str, grid: Grid, options: ReadOptions, id_column: int = 0) -> Table:
    """A table whose format puts the variables in rows, and says which column names them."""
    grid = replace(grid, format=format, id_column=id_column, is_named_for_sure=True)
    table = plain.with_row_names(grid, options)
    plain.keep_wanted_columns(table, options)
    return table


def _section(
    lines: Sequence[Line], name: str, opening: str = "START", closing: str = "END"
) -> Sequence[Line]:
    start, end = (
        next((i for i, line in enumerate(lines) if re.match(f'"?{name}_{mark}', line.text(40))), 0)
        for mark in (opening, closing)
    )
    return lines[start + 1 : end] if start else ()


def _cells(lines: Iterable[Line]) -> list[list[str]]:
    return [dialect.split(line.text(), "\t") for line in lines]


def _by_key(samples: Iterable[Iterable[str]], length: int) -> dict[str, list[str]]:
    """Columns from each sample's texts of the form `key: value`."""
    columns: dict[str, list[str]] = defaultdict(lambda: [""] * length)
    for sample, texts in enumerate(samples):
        for key, colon, value in (text.partition(":") for text in texts):
            if colon and key.strip():
                columns[key.strip()][sample] = value.strip()
    return dict(columns)
