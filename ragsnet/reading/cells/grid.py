"""A rectangle of cells, whatever file it came from."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.errors import LimitError
from ragsnet.messages import Remarks
from ragsnet.reading.names import numbered_apart
from ragsnet.system.memory import require_memory

MAX_ROWS_OR_COLUMNS = 2_000_000  # Twice the probes of the largest methylation array.


@dataclass(kw_only=True)
class Grid:
    """Every cell below a file's header, before labels and annotations are told from data."""

    format: str
    header: list[str] | None
    numbers: Floats
    is_word: Mask
    fetch_columns: Callable[[list[int]], list[list[str]]]
    """The text of some columns. It may take a pass over the file, so ask for them together."""
    row_text: Callable[[int], list[str]]
    known_text: dict[int, list[str]] = field(default_factory=dict)
    above: Sequence[list[str]] = ()
    """The cells of the lines above the header."""
    line_numbers: Sequence[int] | None = None
    remarks: Remarks = field(default_factory=Remarks)

    # What some formats declare, and what must otherwise be inferred.
    id_column: int | None = None
    is_named_for_sure: bool = False
    """Whether the IDs name the rows even if they merely count them."""
    annotation_columns: Sequence[int] = ()
    column_annotation: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def is_number(self) -> Mask:
        return ~np.isnan(self.numbers)

    @cached_property
    def counts(self) -> tuple[Indices, Indices]:
        """Of the numbers and of the words in each column."""
        return self.is_number.sum(axis=0), self.is_word.sum(axis=0)

    def column_text(self, column: int) -> list[str]:
        return self.columns_text([column])[0]

    def columns_text(self, columns: Sequence[int]) -> list[list[str]]:
        if missing := [column for column in columns if column not in self.known_text]:
            self.known_text.update(zip(missing, self.fetch_columns(missing), strict=True))
        return [self.known_text[column] for column in columns]

    def by_heading(self, columns: Sequence[int] | None = None) -> dict[str, list[str]]:
        columns = range(self.numbers.shape[1]) if columns is None else columns
        headings = numbered_apart(list(map(self.column_name, columns)))
        return dict(zip(headings, self.columns_text(columns), strict=True))

    def column_name(self, column: int) -> str:
        """Its heading, which may stand on the line above the names of the samples."""
        above = self.above[-1][column:] if self.above and column else []
        return (self.header and self.header[column]) or "".join(above[:1]) or f"column {column + 1}"


def check_dimensions(n_rows: int, n_columns: int) -> None:
    """Refuse a table that is too large, before any memory is taken for it."""
    if max(n_rows, n_columns) > MAX_ROWS_OR_COLUMNS:
        raise LimitError(
            f"it has more than {MAX_ROWS_OR_COLUMNS:,} rows or columns, the limit. Use a subset."
        )
    require_memory(
        9 * n_rows * n_columns,  # A float and a mark for each cell.
        f"a table of {n_rows:,} × {n_columns:,}",
        "Ask for more memory, or use a smaller file.",
    )


def from_compressed_columns(values: Any, rows: Any, starts: Any, shape: Sequence[int]) -> Floats:
    """A sparse matrix made dense, by indexing, which unlike SciPy checks every position."""
    n_rows, n_columns = map(int, shape)
    check_dimensions(n_rows, n_columns)
    if np.min(rows, initial=0) < 0 or starts[-1] - starts[0] != len(values):
        raise ValueError("its positions do not fit its values")
    dense = np.zeros((n_rows, n_columns))
    dense[rows, np.repeat(np.arange(n_columns), np.diff(starts))] = values
    return dense


def cell_text(value: object) -> str:
    """A typed cell as the text that its owner sees: an ID stored as 7157.0 reads 7157."""
    if isinstance(value, float):
        return "" if value != value else str(value).removesuffix(".0")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()
