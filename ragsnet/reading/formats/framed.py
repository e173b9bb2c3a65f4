"""Text formats that wrap their table in a frame: GCT, GEO, mwTab and mzTab."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.reading.annotating import looked_up
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.delimited import read_body
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.layouts import plain
from ragsnet.reading.layouts.words import set_aside_words
from ragsnet.reading.names import numbered_apart
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table


def is_gct(lines: Sequence[Line]) -> bool:
    return re.match(r'"?#1\.[23]\b', lines[0].text(10)) is not None


def is_geo_series(lines: Sequence[Line]) -> bool:
    return lines[0].text(20).lstrip('"').lower().startswith(("!series_", "!sample_"))


def is_mwtab(lines: Sequence[Line]) -> bool:
    return lines[0].text(30).lstrip('"').startswith("#METABOLOMICS WORKBENCH")


def is_geo_data_set(lines: Sequence[Line]) -> bool:
    return lines[0].text(20).startswith(("^DATABASE", "^DATASET"))


def is_mztab(lines: Sequence[Line]) -> bool:
    return any(line.text(20).startswith("MTD\tmzTab-version") for line in lines[:20])


def read_gct(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Table:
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
    table = _table("GCT", grid, options)
    table.annotate(table.rows, table.rows.at(range(n_annotation_rows)))
    table.annotate(table.columns, table.columns.at(range(1, 1 + n_annotation_columns)))
    set_aside_words(table, options)

    return table


def read_geo_series(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Table:
    if not lines[-1].text(40).lstrip('"').startswith("!series_matrix_table_end"):
        raise DataError("this GEO series matrix lacks its closing line. Download it again.")
    begins = (i for i, line in enumerate(lines) if "!series_matrix_table_begin" in line.text(40))
    begin = next(begins, len(lines))
    if len(body := lines[begin + 1 : -1]) < 2:
        raise DataError(
            "this GEO series matrix describes the samples but holds no values, as is usual for "
            "RNA-seq. Use the counts among the series' supplementary files."
        )
    table = _table(
        "GEO series matrix", read_body(body[0], body[1:], "\t", options, remarks), options
    )
    set_aside_words(table, options)
    width = len(table.columns.names)
    described = [cells for cells in _cells(lines[:begin]) if len(cells) == width]
    table.columns.about |= {
        cells[0].removeprefix("!Sample_").removesuffix("_ch1"): cells
        for cells in described
        if cells[0] in ("!Sample_title", "!Sample_source_name_ch1")
    }
    # A line does not always hold the same characteristic for every sample.
    traits = [cells for cells in described if cells[0].startswith("!Sample_characteristics_ch")]
    table.columns.about |= _by_key(zip(*traits, strict=True), width)
    return table


def read_geo_data_set(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Table:
    if len(body := _section(lines, "!dataset_table", "begin", "end")) < 2:
        raise DataError(
            "this GEO file holds no whole table of a data set. Use the series matrix instead."
        )
    grid = read_body(body[0], body[1:], "\t", options, remarks, is_ragged=True)
    table = _table("GEO data set", grid, options)
    table.annotate(table.columns, ~table.columns.where(lambda name: name.startswith("GSM")))
    return table


def read_mztab(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Table:
    """The proteins or the small molecules. Each line begins with the code of its section."""
    sections = defaultdict(list)
    for line in lines:
        sections[line.text(3)].append(line)
    header, body = (
        sections[code] for code in (("PRH", "PRT") if "PRT" in sections else ("SMH", "SML"))
    )
    if not header:
        raise DataError("this mzTab file has no section of proteins or small molecules.")
    grid = read_body(header[0], body, "\t", options, remarks)
    table = _table("mzTab", grid, options, id_column=1)
    columns = table.columns
    found = {c: name.partition("abundance_")[2] for c, name in enumerate(columns.names)}
    assays = {column: name for column, name in found.items() if name.startswith("assay[")}
    columns.kept[0] = False
    table.annotate(columns, columns.where(lambda name: "[" not in name))
    columns.drop(~columns.at(assays), "of other measurements and statistics")
    named = {cells[1]: cells[2] for cells in _cells(sections["MTD"]) if len(cells) > 2}
    columns.rename({column: named.get(assay, assay) for column, assay in assays.items()})
    return table


def read_mwtab(lines: Sequence[Line], options: ReadOptions, remarks: Remarks) -> Table:
    body = _section(lines, r"(MS|NMR)_(METABOLITE|BINNED)_DATA")
    if len(body) < 2:
        raise DataError(
            "this mwTab file holds no whole table of values. It was cut off, or the study keeps "
            "them in a results file of its own."
        )
    grid = read_body(body[0], body[1:], "\t", options, remarks, is_ragged=True)
    table = _table("mwTab", grid, options)
    rows, columns = table.rows, table.columns
    table.annotate(rows, rows.where("Factors".__eq__))
    factors = columns.about.pop("Factors", ())
    columns.about |= _by_key((cell.split("|") for cell in factors), len(columns.names))
    if len(metabolites := _cells(_section(lines, "METABOLITES"))) > 1:
        header, *cells = metabolites
        described = {
            h: [(row + [""] * len(header))[c] for row in cells] for c, h in enumerate(header)
        }
        rows.about |= looked_up(rows.names, described)[0]
    rows.names = numbered_apart(rows.names)
    return table


def _table(format: str, grid: Grid, options: ReadOptions, id_column: int = 0) -> Table:
    table = plain.labelled(
        replace(grid, format=format, id_column=id_column, is_named_for_sure=True), options
    )
    if options.columns:
        table.annotate(
            table.columns, ~plain.wanted_columns(table, options), "not named by --columns"
        )
    return table


def _section(
    lines: Sequence[Line], name: str, opening: str = "START", closing: str = "END"
) -> Sequence[Line]:
    start, end = (
        next((i for i, line in enumerate(lines) if re.match(f'"?{name}_{mark}', line.text(40))), 0)
        for mark in (opening, closing)
    )
    return lines[start + 1 : end]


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
