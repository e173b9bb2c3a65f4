"""Setting aside the rows and columns of words in a wide table."""

from itertools import compress

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.notation import looks_measured
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.names import are_mostly_distinct, most
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Dimension, Table

_MOST_TOTALS = 3  # A sum, a mean and a grand total.
_MOST_DECORATED = 5  # Bounds the time. With more columns such as `45%`, the data are so.
_ROWS_BETWEEN_HEADINGS = 5  # Rows of numbers, such as age and yield, among rows of words.
_WORDS_PER_NUMBER = 3  # Among names, a few are numbers: 7157, or the serial of a date.


def set_aside_words(table: Table, options: ReadOptions) -> None:
    """Rows and columns of words, of totals, and under the commonest headings of annotation."""
    grid, rows, columns = table.grid, table.rows, table.columns
    assert grid is not None
    if grid.above and not (grid.is_number[0] | grid.is_word[0])[columns.kept].any():
        rows.drop(rows.at([0]), "of headings")  # Below several, pandas names the index.
    table.annotate(rows, _annotation_rows(grid, rows, columns))
    rows.drop(rows.where(vocabulary.is_counter_summary), "of unassigned reads")
    if rows.is_named and (unnamed := ~rows.where(bool)).any():  # Units, or more headings.
        is_wordy = grid.is_word.sum(axis=1) >= grid.is_number.sum(axis=1)
        rows.drop(unnamed & is_wordy, "of words without a name")
    table.annotate(
        columns,
        columns.at(grid.annotation_columns)
        | columns.where(vocabulary.is_annotation) & ~columns.where(options.columns.__contains__)
        | columns_of_words(grid, rows.kept, columns.kept),
    )
    set_aside_totals(table)


def set_aside_totals(table: Table) -> None:
    """The sums with which people close a spreadsheet."""
    for axis in (table.rows, table.columns):
        last, grid = axis.indices()[-_MOST_TOTALS:], table.grid if axis is table.rows else None
        labels = {i: (axis.names[i], _own_word(grid, i) if grid else "") for i in last}
        axis.drop(axis.at(i for i in last if any(map(vocabulary.is_total, labels[i]))), "of totals")


def _own_word(grid: Grid, row: int) -> str:
    """A row's only word, wherever the names stand. One that recurs in its column is a class."""
    columns = np.flatnonzero(grid.is_word[row]).tolist()
    texts = grid.column_text(columns[0]) if len(columns) == 1 else []
    return texts[row] if texts and texts.count(texts[row]) == 1 else ""


def _annotation_rows(grid: Grid, rows: Dimension, columns: Dimension) -> Mask:
    """Rows of classes or units between the header and the data, and the numbers among them."""
    measured = columns.kept & np.greater(*grid.counts)
    # Channels such as 126 and 127 may be numbered below headings that repeat.
    has_repeats = not are_mostly_distinct([columns.names[c] for c in np.flatnonzero(measured)])
    end = int(columns.is_named and has_repeats and not rows.names[0] and any(rows.names))
    for row in range(end, len(rows.names)):
        if row > end + _ROWS_BETWEEN_HEADINGS:
            break
        name, words = rows.names[row], np.flatnonzero(grid.is_word[row] & measured).tolist()
        is_wordy = bool(words) and not grid.is_number[row, measured].any()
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


def columns_of_words(grid: Grid, rows: Mask, columns: Mask) -> Mask:
    """Columns of descriptions. One that mixes numbers with `<0.01` or the like is none."""
    n_numbers, n_words = grid.counts
    n_numbers = n_numbers - grid.is_number[~rows].sum(axis=0)
    n_words = n_words - grid.is_word[~rows].sum(axis=0)
    found = np.zeros(len(columns), bool)
    n_decorated = 0
    for column in np.flatnonzero(columns & (n_words > n_numbers)).tolist():
        words = set(compress(grid.column_text(column), grid.is_word[:, column] & rows))
        if most(not looks_measured(word) for word in words):
            found[column] = len(words) > _WORDS_PER_NUMBER * n_numbers[column]
        elif (n_decorated := n_decorated + 1) > _MOST_DECORATED:
            break  # It will be refused.
    return found
