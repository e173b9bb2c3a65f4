"""What passes between the readers of each format and the code that makes sense of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ragsnet.arrays import Floats, Mask
from ragsnet.errors import LimitError
from ragsnet.messages import Remarks
from ragsnet.settings.reading import DecimalMark, Orientation
from ragsnet.system.memory import require_memory

MAX_ROWS_OR_COLUMNS = 2_000_000


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The user's word on what a file leaves open; `ragsnet.read_matrix` explains the fields."""

    exclude: tuple[str, ...] = ()
    id_column: str | None = None
    na_values: tuple[str, ...] = ()
    worksheet: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    threads: int = 1


@dataclass(kw_only=True)
class Grid:
    """Every cell below a file's header, before labels and annotations are told from data."""

    format: str
    header: list[str] | None
    numbers: Floats
    is_word: Mask
    column_text: Callable[[int], list[str]]
    line_numbers: Sequence[int] | None = None
    remarks: Remarks = field(default_factory=Remarks)

    # What some formats declare, and what must otherwise be inferred.
    id_column: int | None = None
    annotation_columns: Sequence[int] = ()
    annotation_rows: Sequence[int] = ()
    variables_in: Orientation | None = None

    def column_name(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {column + 1}"

    def row_place(self, row: int) -> str:
        return f"row {row + 1}" if self.line_numbers is None else f"line {self.line_numbers[row]}"


@dataclass(kw_only=True)
class Table:
    """The numbers of a file with their labels, still in the file's own orientation."""

    format: str
    values: Floats
    row_names: list[str] | None
    column_names: list[str] | None
    remarks: Remarks
    layout: tuple[Orientation, str] | None = None
    """The orientation, with the reason, if the format or its annotations settle it."""
    classes_in: Orientation | None = None
    """Whether a row or a column held class labels. They lie as a variable would."""


def check_dimensions(n_rows: int, n_columns: int) -> None:
    if max(n_rows, n_columns) > MAX_ROWS_OR_COLUMNS:
        raise LimitError(
            f"it has more than {MAX_ROWS_OR_COLUMNS:,} rows or columns, the limit. Use a subset."
        )
    require_memory(
        9 * n_rows * n_columns,
        f"a table of {n_rows:,} × {n_columns:,}",
        "Ask for more memory, or use a smaller file.",
    )


def cell_text(value: object) -> str:
    """A typed cell as the text that its owner sees: an ID stored as 7157.0 reads 7157."""
    if isinstance(value, float):
        return "" if value != value else str(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
