"""A narrow table of any length, read in batches of columns."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import counted
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.cells.notation import Notation, remedy_for
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

HEAD_ROWS = 200
_BYTES_PER_BATCH = 4_000_000


@dataclass(frozen=True)
class Records:
    format: str
    header: list[str]
    head: Callable[[], list[list[str]]]
    """The first cells of each column."""
    batches: Callable[[], Iterator[pa.RecordBatch]]
    n_batches: int
    notation: Callable[[], Notation]


def text_records(
    text: bytes, header: Line | None, head: Sequence[Line], separator: str, options: ReadOptions
) -> Records:
    """The records from the first line of `head` to the end of the text."""
    rows = [dialect.split(line.text(), separator) for line in head[:HEAD_ROWS]]
    if not rows:
        raise DataError("it has a header but no rows of data.")
    width = dialect.find_width(head, separator)
    names = dialect.split(header.text(), separator) if header else []
    if len(names) == width - 1 and any(row[-1] for row in rows):  # As R writes row names.
        names = ["", *names]
    names = [name or f"column {n + 1}" for n, name in enumerate((names + [""] * width)[:width])]
    spans = list(_spans(text, head[0].start))

    def batches() -> Iterator[pa.RecordBatch]:
        def parse(span: slice) -> Any:
            return _parse(text, span, separator, width)

        for parsed in thread_map(parse, spans, min(options.threads, len(spans))):
            yield from parsed

    return Records(
        format=dialect.SEPARATORS.get(separator, "delimited text"),
        header=names,
        head=lambda: [[row[c] for row in rows if len(row) == width] for c in range(width)],
        batches=batches,
        n_batches=len(spans),
        notation=lambda: dialect.find_notation(head, separator, options),
    )


def as_texts(column: pa.Array) -> pa.Array:
    """A column of any simple type as text, with nothing for null."""
    column = column.cast(pa.large_string())
    return pc.fill_null(column, arrow.text_scalar("")) if column.null_count else column


def as_numbers(column: pa.Array, heading: str, notation: Notation) -> Floats:
    if arrow.is_numeric(column.type):
        return arrow.to_floats(column)
    cells = as_texts(column)
    numbers, is_word = notation.parse(cells)
    if is_word.any():
        text = cells[int(np.argmax(is_word))].as_py().strip()
        raise DataError(f"column {heading}: {text[:60]!r} is not a number. {remedy_for(text)}.")
    return numbers


def _spans(text: bytes, start: int) -> Iterator[slice]:
    """Stretches that end with a line, and not inside quotes."""
    while start < len(text):
        end = text.find(b"\n", start + _BYTES_PER_BATCH) + 1 or len(text)
        if text.find(b'"', start, end) >= 0 and end < len(text):
            characters = np.frombuffer(text, np.uint8, end - start, start)
            if np.count_nonzero(characters == ord('"')) % 2:
                end = _past_closing_quote(text, end)
        yield slice(start, end)
        start = end


def _past_closing_quote(text: bytes, start: int) -> int:
    end = start
    for _ in range(50):
        end = text.find(b"\n", end) + 1 or len(text)
        if text.count(b'"', start, end) % 2:
            return end
    return start  # The odd quote was an ordinary character.


def _parse(text: bytes, span: slice, separator: str, width: int) -> Any:
    from pyarrow import csv

    faulty = []

    def on_faulty_line(line: Any) -> str:
        if line.text.startswith("#") or not line.text.strip(f' "{separator}'):
            return "skip"
        faulty.append(line)
        return "error"

    names = list(map(str, range(width)))
    content: bytes | memoryview = memoryview(text)[span]
    if separator == " ":  # The columns may be aligned.
        content = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", content))
    has_quotes = text.find(b'"', span.start, span.stop) >= 0
    try:
        return csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(
                column_names=names, use_threads=False, block_size=span.stop - span.start + 1
            ),
            csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=has_quotes,
                invalid_row_handler=on_faulty_line,
            ),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        ).to_batches()
    except pa.ArrowInvalid as error:
        if not faulty:
            raise DataError(f"it is not a regular table ({error}).") from error
        number = text.count(b"\n", 0, span.start) + (faulty[0].number or 1)
        raise DataError(
            f"line {number} has {counted(faulty[0].actual_columns, 'cell')}, but the table has "
            f"{width} columns. Complete or remove that line; the file may be cut off."
        ) from error
