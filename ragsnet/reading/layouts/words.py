"""Setting aside the rows and columns of words in a wide table."""

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.reading import vocabulary
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.notation import looks_measured
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Side, Table

_MOST_DECORATED = 5  # Columns of annotation such as `45%`.
_MOST_ROWS_BETWEEN_HEADINGS = 5


def set_aside_words(table: Table, options: ReadOptions) -> None:
    """Rows and columns of words, of totals, and under the commonest headings of annotation."""
    grid, rows, columns = table.grid, table.rows, table.columns
    assert grid is not None
    is_number = ~np.isnan(grid.numbers)
    if grid.above and not (is_number[0] | grid.is_word[0])[columns.kept].any():
        rows.drop(rows.at([0]), "of headings")  # Below several, pandas names the index.
    table.annotate(rows, _annotation_rows(grid, is_number, rows, columns))
    if rows.is_named and (unnamed := ~rows.where(bool)).any():  # Units, or more headings.
        is_wordy = grid.is_word.sum(axis=1) > 2 * is_number.sum(axis=1)
        rows.drop(unnamed & is_wordy, "of words without a name")
    rows.drop(rows.where(vocabulary.is_counter_summary), "of unassigned reads")
    table.annotate(
        columns,
        columns.at(grid.annotation_columns)
        | columns.where(vocabulary.is_annotation) & ~columns.where(options.columns.__contains__)
        | columns_of_words(grid, is_number, rows.kept, columns.kept),
    )
    for side in (rows, columns):
        last = np.flatnonzero(side.kept)[-3:].tolist()
        side.drop(side.at(i for i in last if vocabulary.is_total(side.names[i])), "of totals")


def _annotation_rows(grid: Grid, is_number: Mask, rows: Side, columns: Side) -> Mask:
    """Rows of classes or units between the header and the data, and the numbers among them."""
    measured = columns.kept & (is_number.sum(axis=0) > grid.is_word.sum(axis=0))
    end = 0
    for row, name in enumerate(rows.names):
        if row > end + _MOST_ROWS_BETWEEN_HEADINGS:
            break
        words = np.flatnonzero(grid.is_word[row] & measured).tolist()
        is_wordy = bool(words) and not is_number[row, measured].any()
        if is_wordy and looks_measured(grid.column_text(words[0])[row]):
            break
        if row == end and (is_wordy or vocabulary.is_annotation(name)):
            end += 1
        elif is_wordy and (end or vocabulary.is_trait(rows.names[0])):
            # One word throughout, such as `failed`, may stand for a row's values.
            cells = grid.row_text(row)
            if not name or len({cells[column] for column in words}) > 1:
                end = row + 1
    return rows.at(range(end))


def columns_of_words(grid: Grid, is_number: Mask, rows: Mask, columns: Mask) -> Mask:
    """Columns of descriptions. One that mixes numbers with `<0.01` or the like is none."""
    n_words = grid.is_word.sum(axis=0, where=rows[:, None])
    n_numbers = is_number.sum(axis=0, where=rows[:, None])
    found = np.zeros(len(columns), bool)
    n_measured = 0
    for column in np.flatnonzero(columns & (n_words > n_numbers)).tolist():
        texts = grid.column_text(column)
        words = {texts[row] for row in np.flatnonzero(grid.is_word[:, column] & rows)}
        if 2 * sum(map(looks_measured, words)) >= len(words):
            if (n_measured := n_measured + 1) > _MOST_DECORATED:
                break  # It will be refused.
            continue
        # A few numbers among many different words are names, such as 7157 or a date's serial.
        found[column] = len(words) > 3 * n_numbers[column]
    return found
