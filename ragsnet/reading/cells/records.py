"""A narrow table of any length, read in batches of columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.delimited import Body, is_comment
from ragsnet.reading.cells.lines import Line, read_lines
from ragsnet.reading.cells.notation import Notation, remedy_for
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

HEAD_ROWS = 200
_BYTES_PER_BATCH = 4_000_000


Result = TypeVar("Result")
Part = Callable[[], list[pa.RecordBatch]]


@dataclass(frozen=True)
class Records:
    header: list[str]
    head: Callable[[], list[list[str]]]
    """The first cells of each column."""
    parts: Callable[[], Iterable[Part]]
    """Calling a part parses it, so that several can be parsed at once."""
    n_parts: int
    notation: Callable[[], Notation]

    def batches(self) -> Iterator[pa.RecordBatch]:
        return self.map(lambda batch: batch, threads=1)

    def map(self, function: Callable[[pa.RecordBatch], Result], threads: int) -> Iterator[Result]:
        """The function's result for each batch that has any lines, in order."""

        def work(part: Part) -> list[Result]:
            return [function(batch) for batch in part() if len(batch)]

        for results in thread_map(work, self.parts(), max(1, min(threads, self.n_parts))):
            yield from results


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
    n_named = min(width, max((n for n, name in enumerate(names, 1) if name), default=0))
    names = [name or f"column {n + 1}" for n, name in enumerate((names + [""] * width)[:width])]
    spans = list(_spans(text, head[0].start))

    return Records(
        header=names,
        head=lambda: [[row[c] for row in rows if len(row) == width] for c in range(width)],
        parts=lambda: (
            partial(_parse, text, span, separator, width, n_named or width) for span in spans
        ),
        n_parts=len(spans),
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


def _parse(text: bytes, span: slice, separator: str, width: int, least_width: int) -> Any:
    from pyarrow import csv

    content: bytes | memoryview = memoryview(text)[span]
    if separator == " ":  # The columns may be aligned.
        content = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", content))
    names = list(map(str, range(width)))
    try:
        return csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            csv.ParseOptions(
                delimiter=separator, newlines_in_values=text.find(b'"', span.start, span.stop) >= 0
            ),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        ).to_batches()
    except pa.ArrowInvalid:  # Comments, stray separators, or a fault that needs naming.
        n_above = text.count(b"\n", 0, span.start)
        lines = [line._replace(number=line.number + n_above) for line in read_lines(text[span])]
        body = Body(
            [n for n in lines if not is_comment(n, separator)], separator, width, least_width
        )
        columns = zip(*map(body.split, body.lines), strict=True)
        return [pa.record_batch(list(map(arrow.from_texts, columns)), names)] if body.lines else []
