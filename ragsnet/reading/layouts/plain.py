"""Reading a wide table of no declared kind, by asking `heuristics` one question after another."""

import numpy as np

from ragsnet.arrays import Floats, Mask
from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.heuristics import measures, non_samples, orientation, row_names
from ragsnet.reading.heuristics.non_variables import SHEET_WIDTH, set_aside_traits
from ragsnet.reading.heuristics.text_annotation import set_aside_words
from ragsnet.reading.layouts.flags import set_aside_marked
from ragsnet.reading.names import without_software_endings
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_PRINTED_ASYMMETRY = 1e-6  # Of the range: the rounding of R's seven digits.


def read_plain(grid: Grid, options: ReadOptions, declared: orientation.Clue | None = None) -> Table:
    """The measurements with their labels. Whatever else the grid holds is named, or refused."""
    table = with_row_names(grid, options)
    statistics = non_samples.find_statistics(table, table.columns)
    headings = declared or orientation.annotation_clue(table, statistics)
    set_aside_words(table, options)
    keep_wanted_columns(table, options)
    has_measure = options.columns == ("*",) or measures.choose_measure(table, options)
    if not options.columns:  # What the user has chosen is not doubted.
        non_samples.set_aside_statistics(table, statistics)
    if not (table.rows.kept.any() and table.columns.kept.any()):
        table.require_numbers()
    if table.rows.kept.sum() == table.columns.kept.sum() > 1 and is_symmetric(table.values()):
        raise DataError(
            "it is symmetric, like a correlation or covariance matrix. Give the measurements "
            "themselves: choosing λ needs the samples."
        )

    if options.variables_in:
        table.variables_in = options.variables_in
    else:
        table.variables_in, table.reason = orientation.decide_orientation(table, headings)
    if table.variables_in == "rows" and not has_measure:  # Variables may well differ in kind.
        has_measure = measures.choose_measure(table, options, by_values=True)
    if not options.columns:
        if table.variables_in == "rows" and not has_measure:
            measures.keep_lone_measure(table)
        _set_aside_annotation(table)
    if excluded := set(options.exclude[:SHEET_WIDTH]):  # Age may yet be adjusted for.
        table.keep_text(table.variables, table.variables.where(excluded.__contains__))
    if table.variables_in == "rows" and options.id_column is None:
        row_names.improve_variable_names(table)
    measures.join_lines_of_headings(table)
    if names := table.samples.kept_names():
        table.samples.rename_kept(without_software_endings(names))
    set_aside_marked(table, options)
    return table


def with_row_names(grid: Grid, options: ReadOptions) -> Table:
    """The grid with its rows named, less what is empty or excluded."""
    if not len(grid.numbers):
        raise DataError("it has a header but no rows of data.")
    id_column, first = row_names.find_id_column(grid, options.id_column)
    table = Table.of_grid(grid, None if id_column is None else grid.column_text(id_column))
    columns = table.columns
    columns.kept &= ~columns.at(column for column in (id_column, first) if column is not None)
    columns.kept &= np.any(grid.counts, axis=0) | columns.where(bool)
    if first is not None and first != id_column and not row_names.is_counter(grid, first):
        table.rows.annotation[columns.names[first] or "id"] = grid.column_text(first)
    table.exclude(options)
    return table


def keep_wanted_columns(table: Table, options: ReadOptions) -> None:
    """Where --columns is given, the others become annotation."""
    if options.columns:
        wanted = np.any([matching_columns(table, pattern) for pattern in options.columns], axis=0)
        table.annotate(table.columns, ~wanted, "not named by --columns")


def matching_columns(table: Table, pattern: str) -> Mask:
    """Those that a pattern of --columns names, which must be some."""
    table.used.add("--columns")
    if not (mask := table.columns.matching(pattern)).any():
        raise DataError(
            f"--columns {pattern!r} matches none of {listed(table.columns.kept_names(), 8)}. "
            "A pattern must match the whole heading, as in 'Area*'."
        )
    return mask


def is_symmetric(values: Floats) -> bool:
    """Up to the rounding of a matrix that was printed."""
    with np.errstate(all="ignore"):
        return bool(np.abs(values - values.T).max() < _PRINTED_ASYMMETRY * np.ptp(values))


def _set_aside_annotation(table: Table) -> None:
    n_columns = table.columns.kept.sum()
    if table.variables.is_named:
        set_aside_traits(table)
    if table.samples.is_named:
        non_samples.set_aside_non_samples(table)
    if table.columns.kept.sum() < n_columns:
        table.remarks.notes.append("To choose the columns yourself, give --columns PATTERN.")
