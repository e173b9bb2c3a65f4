"""Delimited text, read as one long run of cells so that wide and tall files are equally fast."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.arrays import chunks
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.grid import Grid, check_dimensions
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.cells.notation import is_numeral
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

_ROWS_TO_FIT = 20  # That show whether cells past the last heading are filled; bounds the time.
_CELLS_PER_CHUNK = 200_000  # Bounds a thread's memory, yet hides the cost of the calls.


def note_skipped(lines: Sequence[Line], separator: str, remarks: Remarks) -> None:
    """Tell of the titles and comments above a table."""
    if skipped := [line.text(60).strip(separator) for line in lines]:
        remarks.notes.append(
            f"Skipped {counted(len(lines), 'line')} above the table: {listed(skipped, 2)}."
        )


def find_separator(lines: list[Line], separator: str | None) -> tuple[list[Line], str]:
    """The table's lines and their separator, which Excel may declare on a line of its own."""
    if lines and (declared := re.match(r'"?sep=([^\w"])', lines[0].text(10))):
        lines, separator = lines[1:], declared[1]
    if not lines:
        raise DataError("it holds no table.")
    return lines, separator or dialect.guess_separator(lines)


def read_delimited(
    all_lines: Sequence[Line],
    separator: str,
    options: ReadOptions,
    start: int = 0,
    has_header: bool = True,
    is_ragged: bool = False,
) -> Grid:
    """The table that begins on line `start`. Ragged lines may leave out empty cells at the end."""
    lines = [line for line in all_lines[start + has_header :] if not is_comment(line, separator)]
    if not lines:
        raise DataError("it has a header but no rows of data.")
    width = dialect.find_width(lines, separator)
    header, has_row_names = None, False
    if is_ragged:
        header = dialect.split(all_lines[start].text(), separator)
    elif has_header:
        header, has_row_names = _fit_header(all_lines[start], lines, separator, width)
    width = max(width, len(header or ()))
    check_dimensions(len(lines), width)
    body = Body(lines, separator, width, 0 if is_ragged else len(header) if header else width)
    notation = dialect.find_notation(lines, separator, options)

    numeric = dialect.find_numeric_columns(lines, separator, notation)
    labels = [c for c in range(min(width, dialect.PEEKED_COLUMNS)) if c == 0 or c not in numeric]
    is_label = np.isin(np.arange(width), labels)
    numbers = np.empty((len(lines), width))
    is_word = np.zeros(numbers.shape, bool)
    parts = list(chunks(len(lines), _CELLS_PER_CHUNK // width))

    def parse(rows: slice) -> list[list[str]]:
        cells = body.cells(rows)
        parsed, words = notation.parse(cells, np.tile(is_label, rows.stop - rows.start))
        numbers[rows], is_word[rows] = parsed.reshape(-1, width), words.reshape(-1, width)
        return body.columns(cells, labels)

    def fetch_columns(columns: list[int]) -> list[list[str]]:
        return _joined(body.columns(body.cells(rows), columns) for rows in parts)

    label_texts = _joined(thread_map(parse, parts, options.threads))
    return Grid(
        format=dialect.SEPARATORS.get(separator, "delimited text"),
        header=header and header + [""] * (width - len(header)),
        numbers=numbers,
        is_word=is_word,
        fetch_columns=fetch_columns,
        row_text=lambda row: (dialect.split(lines[row].text(), separator) + [""] * width)[:width],
        known_text=dict(zip(labels, label_texts, strict=True)),
        above=[dialect.split(line.text(), separator) for line in all_lines[:start]],
        line_numbers=[line.number for line in lines],
        id_column=0 if has_row_names else None,
    )


@dataclass(frozen=True)
class Body:
    """The lines below the header."""

    lines: Sequence[Line]
    separator: str
    width: int
    least_width: int

    def cells(self, rows: slice) -> pa.Array:
        """The cells of these lines in reading order, `width` to a line, quotes still on."""
        contents = [line.content for line in self.lines[rows]]
        texts = arrow.from_offsets(b"".join(contents), np.cumsum([0, *map(len, contents)]))
        if self.separator == " ":
            cells = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(texts))
        else:
            cells = pc.split_pattern(texts, self.separator)
        if np.all(arrow.to_floats(pc.list_value_length(cells)) == self.width):
            return cells.values
        # Separators inside quotes, or a ragged line.
        return arrow.from_texts(
            [_quoted(cell) for line in self.lines[rows] for cell in self.split(line)]
        )

    def columns(self, cells: pa.Array, columns: Sequence[int]) -> list[list[str]]:
        places = (arrow.from_numbers(np.arange(c, len(cells), self.width)) for c in columns)
        return [[_unquote(cell.strip()) for cell in cells.take(own).to_pylist()] for own in places]

    def split(self, line: Line) -> list[str]:
        cells = dialect.split(line.text(), self.separator)
        if len(cells) < self.least_width or any(cells[self.width :]):
            is_cut = line is self.lines[-1] and len(cells) < self.width
            raise DataError(
                f"line {line.number} has {counted(len(cells), 'cell')}, but the table has "
                f"{self.width} columns. "
                + ("The file may be cut off." if is_cut else "Complete or remove that line.")
            )
        return (cells + [""] * self.width)[: self.width]


def _joined(parts: Iterable[list[list[str]]]) -> list[list[str]]:
    return [list(chain(*pieces)) for pieces in zip(*parts, strict=True)]


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if '"' in cell else cell


def _unquote(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"').strip() if is_quoted else cell


def is_comment(line: Line, separator: str) -> bool:
    """A line that starts with #, unless it holds numbers as a row does."""
    return line.text(1) == "#" and not any(map(is_numeral, dialect.peek(line, separator)[1:]))


def _fit_header(
    header_line: Line, lines: Sequence[Line], separator: str, width: int
) -> tuple[list[str], bool]:
    """The column names, and whether the header is one cell short, as R writes it."""
    header = dialect.split(header_line.text(), separator)
    n_cells = len(header)
    while len(header) > 1 and not header[-1]:
        header.pop()
    n_named = len(header)
    if n_named == width:
        return header, False
    rows = [dialect.split(line.text(), separator) for line in lines[:_ROWS_TO_FIT]]
    if n_named < width and not any(any(row[n_named:]) for row in rows):
        return header, False
    if n_cells == width - 1 or (n_cells < width and not any(any(r[n_named + 1 :]) for r in rows)):
        return ["", *header], True
    if n_named < width <= n_cells:
        return header + [""] * (width - n_named), False
    if any(len(row) == n_named for row in rows):
        return header, False
    raise DataError(
        f"the header on line {header_line.number} has {counted(n_named, 'name')}, but the lines "
        f"below it have {counted(width, 'cell')}. Look for a name that holds the separator, or "
        "a file that was cut off."
    )
