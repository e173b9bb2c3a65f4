"""Telling labels and annotations from the data in a grid of cells."""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np

from ragsnet.arrays import Mask, compress
from ragsnet.errors import DataError
from ragsnet.messages import counted, listed, suggestion
from ragsnet.reading import vocabulary
from ragsnet.reading.formats.cells import looks_measured, looks_numeric
from ragsnet.reading.formats.grid import Grid, ReadOptions, Table
from ragsnet.settings.reading import Orientation


def extract_table(grid: Grid, options: ReadOptions) -> Table:
    """The measurements with their labels. Whatever else the grid holds is named, or refused."""
    if not len(grid.numbers):
        raise DataError("it has a header but no rows of data.")
    is_number = ~np.isnan(grid.numbers)
    id_column, counter = _find_id_column(grid, is_number, options.id_column)
    row_names = None if id_column is None else grid.column_text(id_column)
    rows = _Axis(grid, "row", row_names, len(grid.numbers))
    columns = _Axis(grid, "column", grid.header, grid.numbers.shape[1])
    columns.kept[[column for column in (id_column, counter) if column is not None]] = False
    columns.kept &= is_number.any(axis=0) | grid.is_word.any(axis=0) | columns.where(bool)

    _exclude(options.exclude, rows, columns)
    layout = _layout(grid, rows, columns)
    has_classes = [any(map(vocabulary.is_sample_annotation, a.names[:3])) for a in (rows, columns)]
    rows.drop(rows.at(grid.annotation_rows) | _annotation_rows(grid, is_number, rows, columns))
    rows.drop(rows.where(vocabulary.is_counter_summary), "of unassigned reads")
    columns.drop(
        columns.at(grid.annotation_columns)
        | columns.where(vocabulary.is_annotation) & (grid.variables_in is None)
        | _columns_of_words(grid, is_number, rows.kept, columns.kept)
    )
    for axis in (rows, columns):
        axis.drop(axis.where(vocabulary.is_total) & axis.last(3), "of totals")

    if not (rows.kept.any() and columns.kept.any()):
        raise DataError("it holds no table of numbers. Is it the data matrix?")
    _refuse_words(grid, rows, columns)
    values = compress(compress(grid.numbers, rows.kept, 0), columns.kept, 1)
    for number in options.na_values:
        with contextlib.suppress(ValueError):  # Words were dealt with as the cells were parsed.
            values[values == float(number)] = np.nan
    return Table(
        format=grid.format,
        values=values,
        row_names=rows.kept_names(),
        column_names=columns.kept_names(),
        remarks=grid.remarks,
        layout=layout,
        classes_in="rows" if has_classes[0] else "columns" if has_classes[1] else None,
    )


class _Axis:
    """The rows or the columns of a grid, and which of them are still taken for data."""

    def __init__(self, grid: Grid, noun: str, names: list[str] | None, length: int) -> None:
        self.remarks = grid.remarks
        self.noun = noun
        self.is_named = names is not None
        self.names = names or [""] * length
        self.kept = np.ones(length, bool)

    def where(self, test: Callable[[str], bool]) -> Mask:
        return np.fromiter(map(test, self.names), bool, len(self.names))

    def at(self, indices: Sequence[int]) -> Mask:
        return np.isin(np.arange(len(self.names)), indices)

    def last(self, count: int) -> Mask:
        return self.at(np.flatnonzero(self.kept)[-count:].tolist())

    def label(self, index: int) -> str:
        return self.names[index] or f"{self.noun} {index + 1}"

    def drop(self, mask: Mask, reason: str = "of annotation") -> None:
        dropped = np.flatnonzero(mask & self.kept).tolist()
        self.remarks.drop([self.label(index) for index in dropped], self.noun, reason)
        self.kept &= ~mask

    def kept_names(self) -> list[str] | None:
        return (
            [self.label(i) for i in np.flatnonzero(self.kept).tolist()] if self.is_named else None
        )


def _find_id_column(
    grid: Grid, is_number: Mask, wanted: str | None
) -> tuple[int | None, int | None]:
    """The column that labels the rows, and a row counter that precedes it."""
    header = grid.header or []
    is_wordy = grid.is_word.sum(axis=0) > is_number.sum(axis=0)
    is_blank = ~(grid.is_word.any(axis=0) | is_number.any(axis=0))
    first = int(np.argmin(is_blank)) if grid.id_column is None else grid.id_column
    is_label = grid.id_column is not None or _labels_rows(grid, first, is_wordy[first])

    if wanted is not None:
        if wanted not in header:
            raise DataError(
                f"--id-column: it has no column {wanted!r}.{suggestion(wanted, header)}"
            )
        return header.index(wanted), first if is_label else None
    if is_label and not _is_counter(grid, first):
        return first, None
    for column in np.flatnonzero(is_wordy).tolist():
        texts = grid.column_text(column)
        is_distinct = 2 * len(set(texts)) > len(texts)
        if is_distinct and not looks_measured(texts[0]) and grid.variables_in is None:
            return column, first if is_label else None
    return first if is_label else None, None


def _labels_rows(grid: Grid, column: int, is_wordy: bool) -> bool:
    """Whether the first column holds IDs, which may be numbers."""
    texts = grid.column_text(column)
    if is_wordy:
        # Class labels repeat far more than names do.
        return not all(map(looks_measured, texts)) and (
            4 * len(set(texts)) > len(texts) or vocabulary.is_id_heading(grid.column_name(column))
        )
    if grid.header and (not grid.header[column] or vocabulary.is_id_heading(grid.header[column])):
        return True
    ids = grid.numbers[:, column]
    if len(ids) < 3 or not all(map(str.isdecimal, texts)) or len(set(texts)) < len(texts):
        return False
    rest = grid.numbers[:100, column + 1 : column + 100]
    rest = rest[np.isfinite(rest)]
    if not (
        _is_counter(grid, column)
        or any(text.startswith("0") and text != "0" for text in texts)
        or (len(ids) >= 12 and np.all(np.diff(ids) > 0))
        or 2 * np.count_nonzero(rest % 1) > len(rest)
    ):
        return False
    grid.remarks.notes.append(f"Took the whole numbers in {grid.column_name(column)} for row IDs.")
    return True


def _is_counter(grid: Grid, column: int) -> bool:
    """Whether a column numbers the rows, perhaps with gaps where a filter removed some."""
    numbers = grid.numbers[:, column]
    if not np.isfinite(numbers).all() or np.any(numbers % 1):
        return False
    is_unnamed = grid.header is not None and not grid.header[column]
    return is_unnamed or np.array_equal(numbers - (numbers[0] == 1), np.arange(len(numbers)))


def _exclude(names: Sequence[str], rows: _Axis, columns: _Axis) -> None:
    known = {*rows.names, *columns.names}
    for name in names:
        if name not in known:
            raise DataError(
                f"--exclude: no row or column is named {name!r}.{suggestion(name, known)}"
            )
    for axis in (rows, columns):
        axis.drop(axis.where(set(names).__contains__), "named by --exclude")


def _layout(grid: Grid, rows: _Axis, columns: _Axis) -> tuple[Orientation, str] | None:
    if grid.variables_in:
        return grid.variables_in, f"the {grid.format} format"
    headings = [
        name
        for name, kept in zip(columns.names, columns.kept, strict=True)
        if kept and vocabulary.is_gene_annotation(name)
    ]
    # One such word alone, such as Length, could also describe samples.
    if len(headings) > 1 or any(map(vocabulary.is_id_heading, headings)):
        return "rows", f"annotation columns such as {headings[0]}"
    summaries = [
        name for name in rows.names[:5] + rows.names[-5:] if vocabulary.is_counter_summary(name)
    ]
    if "N_unmapped" in summaries and grid.header is None and columns.kept.sum() == 3:
        grid.remarks.warnings.append(
            "This looks like one sample's STAR output, whose three columns count strands, not "
            "samples. Join one column from each sample's file."
        )
    return ("rows", f"read-count rows such as {summaries[0]}") if summaries else None


def _annotation_rows(grid: Grid, is_number: Mask, rows: _Axis, columns: _Axis) -> Mask:
    """Rows of classes or units between the header and the data."""
    measured = columns.kept & (is_number.sum(axis=0) > grid.is_word.sum(axis=0))
    found = np.zeros(len(rows.names), bool)
    for row, name in enumerate(rows.names):
        words = np.flatnonzero(grid.is_word[row] & measured)
        is_wordy = len(words) and not is_number[row, measured].any()
        if is_wordy and looks_measured(grid.column_text(int(words[0]))[row]):
            break
        if not (is_wordy or vocabulary.is_annotation(name)):
            break
        found[row] = True
    return found


def _columns_of_words(grid: Grid, is_number: Mask, rows: Mask, columns: Mask) -> Mask:
    """Columns of descriptions. One that mixes numbers with `<0.01` or the like is none."""
    n_words = grid.is_word.sum(axis=0, where=rows[:, None])
    n_numbers = is_number.sum(axis=0, where=rows[:, None])
    found = np.zeros(len(columns), bool)
    for column in np.flatnonzero(columns & (n_words > n_numbers)).tolist():
        texts = grid.column_text(column)
        words = {texts[row] for row in np.flatnonzero(grid.is_word[:, column] & rows)}
        if 2 * sum(map(looks_measured, words)) >= len(words):
            break  # It will be refused.
        # A few numbers among many different words are names, such as 7157 or a date's serial.
        found[column] = len(words) > 3 * n_numbers[column]
    return found


def _refuse_words(grid: Grid, rows: _Axis, columns: _Axis) -> None:
    in_rows = grid.is_word.sum(axis=1, where=columns.kept) * rows.kept
    if not in_rows.any():
        return
    row = int(np.argmax(in_rows > 0))
    column = int(np.argmax(grid.is_word[row] & columns.kept))
    text = grid.column_text(column)[row]
    others = f" (nor are {counted(int(in_rows.sum()) - 1, 'other cell')})" * bool(in_rows.sum() > 1)
    remedy = (
        "Give --decimal comma or --decimal point, and use one notation throughout."
        if looks_numeric(text) and text.isascii()
        else f"If it means a missing value, give --na-value {text!r}; to leave out its row or "
        "column, use --exclude."
    )
    raise DataError(
        f"{grid.row_place(row)}, column {listed([grid.column_name(column)])}: {text[:60]!r} is not "
        f"a number{others}. {remedy}"
    )
