"""Finding the column that names the rows."""

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import suggestion
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.notation import looks_measured
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.names import FEWEST_SAMPLES, are_mostly_distinct, most, with_each
from ragsnet.reading.table import LOOKED_AT, Table

_ROWS_PER_NAME = 4  # Class labels repeat more often, and probes or replicates less.
_SORTED_ON_PURPOSE = 12  # Chance puts so many values in order once in 479 million tables.


def find_id_column(grid: Grid, wanted: str | None) -> tuple[int | None, int | None]:
    """The column that names the rows, and the labels or row counter that precede it."""
    header, (n_numbers, n_words) = grid.header or [], grid.counts
    first = int(np.argmax(n_words + n_numbers > 0)) if grid.id_column is None else grid.id_column
    is_label = grid.id_column is not None or (
        _are_names(grid, first) if n_words[first] > n_numbers[first] else _are_ids(grid, first)
    )
    if wanted is not None:
        if wanted not in header:
            raise DataError(
                f"--id-column: it has no column {wanted!r}.{suggestion(wanted, header)}"
            )
        return header.index(wanted), first if is_label else None
    if is_label and (grid.is_named_for_sure or not is_counter(grid, first)):
        return first, None
    for column in np.flatnonzero(n_words > n_numbers).tolist():
        texts = grid.column_text(column)
        if are_mostly_distinct(texts) and not looks_measured(texts[0]):
            return column, first if is_label else None
    return first if is_label else None, None


def is_counter(grid: Grid, column: int) -> bool:
    """Whether a column numbers the rows, perhaps with gaps where a filter removed some."""
    numbers = grid.numbers[:, column]
    if not np.isfinite(numbers).all() or np.any(numbers % 1):
        return False
    is_unnamed = grid.header is not None and not grid.header[column]
    return is_unnamed or np.array_equal(numbers - (numbers[0] == 1), np.arange(len(numbers)))


def improve_variable_names(table: Table) -> None:
    """Nameless variables take the IDs in their annotation. Repeated names get a warning."""
    rows, names = table.rows, table.rows.kept_names()
    if names and are_mostly_distinct(names):
        return
    annotation = rows.kept_annotation()
    headings = [heading for heading in annotation if heading in table.columns.written]
    best = max(headings, key=lambda heading: len(set(annotation[heading])), default="")
    ids = [heading for heading in headings if vocabulary.is_id_heading(heading)]
    if names and best and are_mostly_distinct(annotation[best]):
        table.remarks.warnings.append(
            f"Its {len(names):,} rows have only {len(set(names)):,} different names. To keep "
            f"them apart, give {with_each('--id-column', [best])}."
        )
    elif not names and (own := [h for h in ids if are_mostly_distinct(annotation[h])]):
        rows.names, rows.is_named = list(rows.annotation.pop(own[0])), True
        table.remarks.notes.append(f"Named the rows by {own[0]}. --id-column chooses another.")


def _are_names(grid: Grid, column: int) -> bool:
    texts = grid.column_text(column)
    return not all(map(looks_measured, texts)) and (
        len(texts) < _ROWS_PER_NAME * len(set(texts))
        or vocabulary.is_id_heading(grid.column_name(column))
    )


def _are_ids(grid: Grid, column: int) -> bool:
    """Whether the numbers in the first column are IDs."""
    texts, ids = grid.column_text(column), np.nan_to_num(grid.numbers[:, column])
    heading = grid.header[column] if grid.header else None
    is_id = heading and vocabulary.is_id_heading(heading)
    # IDs such as 1.1 occur, but a name that merely ends like one, as `myosin-Id`, needs whole ones.
    if heading == "" or (is_id and (vocabulary.role(heading or "") or not most(ids % 1 > 0))):
        return True
    if len(ids) < FEWEST_SAMPLES or not all(map(str.isdecimal, texts)) or len(set(ids)) < len(ids):
        return False
    rest = grid.numbers[:LOOKED_AT, column + 1 : column + LOOKED_AT]
    if are_ids := (
        is_counter(grid, column)
        or any(text.startswith("0") and text != "0" for text in texts)
        or (len(ids) >= _SORTED_ON_PURPOSE and bool(np.all(np.diff(ids) > 0)))
        or most(rest[np.isfinite(rest)] % 1 > 0)
    ):
        grid.remarks.notes.append(
            f"Took the whole numbers in {grid.column_name(column)} for row IDs."
        )
    return are_ids
