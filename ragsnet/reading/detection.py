"""Telling a file's or a folder's format from its content, and handing it to the right reader."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from urllib.parse import unquote

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import Remarks
from ragsnet.reading import worksheets
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.columnar import Columnar, joined_parts, open_columnar
from ragsnet.reading.cells.delimited import find_separator, note_skipped, read_delimited
from ragsnet.reading.cells.lines import HEAD_LINES, Line, decoded_text, read_lines
from ragsnet.reading.cells.notation import Notation
from ragsnet.reading.cells.r_data import is_r_data
from ragsnet.reading.cells.records import Records, text_records
from ragsnet.reading.cells.workbook import Workbook, is_workbook
from ragsnet.reading.folders import Folder
from ragsnet.reading.formats import PER_SAMPLE, TABLES, exchange, mztab, perseus, prepared, sparse
from ragsnet.reading.formats.hdf5 import HDF5_MAGIC, read_hdf5
from ragsnet.reading.formats.r_objects import read_r
from ragsnet.reading.heuristics import long_tables, vocabulary
from ragsnet.reading.heuristics.header import find_header
from ragsnet.reading.heuristics.text_annotation import set_aside_words
from ragsnet.reading.layouts import long, per_sample, plain
from ragsnet.reading.layouts.declarations import Long, Wide
from ragsnet.reading.layouts.flags import set_aside_marked
from ragsnet.reading.layouts.recognition import recognise, recognise_header
from ragsnet.reading.layouts.wide import read_wide
from ragsnet.reading.names import as_excel_shows
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.sheets import as_text
from ragsnet.reading.table import Table
from ragsnet.system import containers

# By how their first lines begin.
_EXCHANGE_FORMATS = {
    r'"?#1\.[23]\b': exchange.read_gct,
    r'(?i)"?!(series|sample)_': exchange.read_geo_series,
    r"\^DATA(BASE|SET)": exchange.read_geo_data_set,
    r'"?#METABOLOMICS WORKBENCH': exchange.read_mwtab,
    r"(.*\n)*MTD\tmzTab-version": mztab.read_mztab,
}


def read_file(data: bytes, options: ReadOptions) -> Table:
    """The table in a file of any format."""
    if containers.is_fit(data):
        raise DataError("it is a ragsnet fit, not a data matrix. Give it to select or export.")
    if containers.is_network(data):
        raise DataError("it is a ragsnet network, not a data matrix. Give it to export or report.")
    if columnar := open_columnar(data):
        return _read_columnar(columnar, options)
    if is_r_data(data):
        return read_r(data, options, _read_columnar)
    if data.startswith(HDF5_MAGIC):
        return read_hdf5(io.BytesIO(data), options)
    if is_workbook(data):
        return _read_workbook(Workbook(data), options)
    if sparse.is_biom(data):
        return sparse.read_biom(data, options)
    remarks = Remarks()
    return _read_text(decoded_text(data, options.encoding, remarks), None, options).after(remarks)


def read_folder(folder: Folder, options: ReadOptions) -> Table:
    """The table in a 10x folder, the parts of a Parquet table, or a file for each sample."""
    if matrices := [file for file in folder.files if "matrix.mtx" in file.name]:
        return sparse.read_10x(folder, matrices, options)
    parts = [file for file in folder.files if file.suffix in (".parquet", ".parq", ".pq")]
    if not parts or len(parts) < len(folder.files) - len(parts):
        return per_sample.read_per_sample(folder, PER_SAMPLE, options)
    keys = ([unquote(name).partition("=") for name in part.parent.parts] for part in parts)
    partitions = ({key: value for key, is_set, value in found if is_set} for found in keys)
    whole = joined_parts(list(zip(map(folder.read, parts), partitions, strict=True)))
    return _read_columnar(whole, options)


def read_labelled(data: bytes) -> tuple[Floats, list[str] | None, list[str] | None]:
    """A table's numbers as they lie, with the names of its rows and of its columns."""
    options = ReadOptions()
    if columnar := open_columnar(data):
        grid = columnar.grid(options)
    else:
        text, separator = as_text(data, options, Remarks())
        lines, separator = find_separator(read_lines(text), separator)
        grid = read_delimited(lines, separator, options, *find_header(lines, separator, Notation()))
    table = plain.with_row_names(grid, options)
    set_aside_words(table, options)
    table.require_numbers()
    return table.values(), table.rows.kept_names() or None, table.columns.kept_names() or None


def _read_columnar(file: Columnar, options: ReadOptions) -> Table:
    if (header := file.header)[:1] == [prepared.PREPARED_HEADING]:
        return prepared.read_prepared(file.grid(options), is_text=False)
    layout, records = recognise_header(header, TABLES), partial(file.records, options)
    table = _read_if_long(records, len(header), layout, options)
    return table or read_wide(file.grid(options), layout, options)


def _read_workbook(workbook: Workbook, options: ReadOptions) -> Table:
    remarks = Remarks()
    name, is_measure = worksheets.choose_worksheet(workbook, options, remarks)
    options = replace(options, measure=None) if is_measure else options
    table = _read_text(workbook.text(name), "\t", options).after(remarks)
    table.used.update(["--measure"] * is_measure)
    table.format = "spreadsheet" if table.format == dialect.SEPARATORS["\t"] else table.format
    table.variables.names = list(map(as_excel_shows, table.variables.names))
    worksheets.add_companions(table, workbook, name, options)
    return table


def _read_text(text: bytes, separator: str | None, options: ReadOptions) -> Table:
    """Only the head is split into lines until it is clear that the table is not long."""
    if not (head := read_lines(text, HEAD_LINES)):
        raise DataError("it holds no table.")
    beginnings = "\n".join(line.text(30) for line in head)
    for pattern, read in _EXCHANGE_FORMATS.items():
        if re.match(pattern, beginnings):
            set_aside_marked(table := read(read_lines(text), options), options)
            return table
    if own := re.match(f'"?{prepared.PREPARED_HEADING}"?([\t,;])', beginnings):
        grid = read_delimited(read_lines(text), own[1], options)
        return prepared.read_prepared(grid, is_text=True)
    layout = None
    if match := recognise(head, TABLES):
        layout, start, separator = match
        has_header = True
        options = replace(options, na_values=(*options.na_values, *layout.missing))
    else:
        _refuse_one_sample(head, options)
        head, separator = find_separator(head, separator)
        start, has_header = find_header(head, separator, Notation(missing_words=options.na_values))

    records = partial(text_records, text, head[start:], has_header, separator, options)
    width = dialect.count_cells(head[start], separator)
    if long_table := _read_if_long(records, width, layout, options):
        note_skipped(head[:start], separator, long_table.remarks)
        return long_table
    lines = head + read_lines(text)[HEAD_LINES:]
    if of_perseus := list(filter(perseus.is_annotation_row, lines[start:HEAD_LINES])):
        lines = [line for line in lines if not perseus.is_annotation_row(line)]
    grid = read_delimited(lines, separator, options, start, has_header)
    if not (isinstance(layout, Wide) and (layout.corner or layout.measures)):
        note_skipped(head[:start], separator, grid.remarks)
    return read_wide(perseus.with_types_and_groups(grid, of_perseus, separator), layout, options)


def _refuse_one_sample(head: Sequence[Line], options: ReadOptions) -> None:
    if options.long or options.columns or not (match := recognise(head, PER_SAMPLE)):
        return
    cells = dialect.split(head[match.line].text(), match.separator)
    # Merged files have a column of samples, or a header, or other columns than STAR's three.
    layout = match.layout
    is_alone = layout.has_header or (not match.line and len(cells) == len(layout.headings))
    if is_alone and "sample" not in map(vocabulary.role, cells):
        raise DataError(
            f"it is one sample's {layout.name} output. Give the folder that holds the file "
            "of every sample."
        )


def _read_if_long(
    records: Callable[[], Records], width: int, layout: Wide | Long | None, options: ReadOptions
) -> Table | None:
    declared = layout if isinstance(layout, Long) else None
    if options.long:
        return long.read_given(records(), declared, options)
    if declared and (table := long.read_declared(records(), declared, options)):
        return table
    # The same software may write a long table, with the same signature and none of the measures.
    may_be_long = (layout is None or layout.measures) and width <= long_tables.MOST_COLUMNS
    return long.read_if_long(records(), options) if may_be_long and not options.columns else None
