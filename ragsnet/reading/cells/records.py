"""A narrow table of any length, read in batches of columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ragsnet.arrays import Floats, Indices
from ragsnet.errors import DataError
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.delimited import Body, is_comment
from ragsnet.reading.cells.lines import Line, closing_line, read_lines
from ragsnet.reading.cells.notation import Notation, remedy_for
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

_BYTES_PER_BATCH = 4_000_000  # Bounds a thread's memory, yet hides the cost of the calls.
_OPTIONAL = "additional_species"  # MetaPhlAn 4.2 writes this last cell only where it is filled.
_JOINT = "\x1f"

Codes = NDArray[np.int32]
Encoded = tuple[Codes, pa.Array]
Result = TypeVar("Result")
BatchReader = Callable[[], list[pa.RecordBatch]]


@dataclass(frozen=True)
class Records:
    """The lines of a long table."""

    header: list[str]
    head: Callable[[], list[list[str]]]
    """The first cells of each column."""
    parts: Callable[[], Iterable[BatchReader]]
    """Calling a part parses it, so that several can be parsed at once."""
    n_parts: int
    notation: Callable[[], Notation]

    def batches(self) -> Iterator[pa.RecordBatch]:
        return self.map(lambda batch: batch, threads=1)

    def map(self, function: Callable[[pa.RecordBatch], Result], threads: int) -> Iterator[Result]:
        """The function's result for each batch that has any lines, in order."""

        def work(part: BatchReader) -> list[Result]:
            return [function(batch) for batch in part() if len(batch)]

        for results in thread_map(work, self.parts(), max(1, min(threads, self.n_parts))):
            yield from results


class Levels:
    """The distinct names in some columns, numbered in order of appearance."""

    def __init__(self, columns: Sequence[int]) -> None:
        self.columns = columns
        self.batches: list[Codes] = []
        """The number of each line's name."""
        self._codes: dict[str, int] = {}
        # Names as written, spaces and all, and their numbers: only new ones pass through Python.
        self._written = arrow.from_texts([])
        self._codes_of_written: Codes = np.empty(0, np.int32)

    def __len__(self) -> int:
        return len(self._codes)

    def encode(self, batch: pa.RecordBatch) -> Encoded:
        """A batch's own numbers for its lines, and the names behind them. Safe on any thread."""
        texts = [as_texts(batch.column(column)) for column in self.columns]
        if len(texts) > 1:
            texts = [pc.binary_join_element_wise(*texts, arrow.text_scalar(_JOINT))]
        return arrow.to_codes(texts[0])

    def add(self, local: Codes, names: pa.Array) -> Indices:
        """Take in the next encoded batch, and give the lines on which a name is new."""
        n_known = len(self._written)
        places, self._written = arrow.to_codes(pa.concat_arrays([self._written, names]))
        codes, new = self._codes, self._written[n_known:].to_pylist()
        added = np.array([codes.setdefault(name.strip(), len(codes)) for name in new], np.int32)
        self._codes_of_written = np.concatenate([self._codes_of_written, added])
        self.batches.append(self._codes_of_written[places[n_known:]].take(local))
        wanted = np.flatnonzero(places[n_known:] >= n_known).astype(local.dtype)
        return np.searchsorted(np.maximum.accumulate(local), wanted)

    def names(self, n_columns: int | None = None) -> list[str]:
        return [" ".join(name.split(_JOINT)[:n_columns]).strip() for name in self._codes]


def cells_of(samples: Levels, variables: Levels) -> Iterator[Indices]:
    """Batch by batch, each line's place in the flat matrix."""
    for rows, columns in zip(samples.batches, variables.batches, strict=True):
        yield rows * np.intp(len(variables)) + columns


def text_records(
    text: bytes, head: Sequence[Line], has_header: bool, separator: str, options: ReadOptions
) -> Records:
    """The table from the first line of `head` to the end of the text."""
    names, head = dialect.split(head[0].text(), separator) * has_header, head[has_header:]
    if not (rows := [dialect.split(line.text(), separator) for line in head]):
        raise DataError("it has a header but no rows of data.")
    width = dialect.find_width(head, separator)
    if names[-1:] == [_OPTIONAL] and len(names) >= width:
        width, names = len(names), names[:-1]
    elif len(names) == width - 1 and any(row[-1] for row in rows):  # As R writes row names.
        names = ["", *names]
    n_named = min(width, max((n for n, name in enumerate(names, 1) if name), default=0))
    names = [name or f"column {n + 1}" for n, name in enumerate((names + [""] * width)[:width])]
    spans = _spans(text, head[0].start)
    parts = [partial(_parse, text, span, separator, width, n_named or width) for span in spans]
    return Records(
        header=names,
        head=lambda: [[row[c] for row in rows if len(row) == width] for c in range(width)],
        parts=lambda: parts,
        n_parts=len(parts),
        notation=lambda: dialect.find_notation(head, separator, options),
    )


def as_texts(column: pa.Array) -> pa.Array:
    """A column of any simple type as text, with nothing for null."""
    column = column.cast(pa.large_string())
    return pc.fill_null(column, arrow.text_scalar("")) if column.null_count else column


def as_numbers(column: pa.Array, heading: str, notation: Notation) -> Floats:
    """A column as numbers. A word among them is refused."""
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
        if end < len(text) and text.find(b'"', start, end) >= 0:
            is_quote = np.frombuffer(text, np.uint8, end - start, start) == ord('"')
            end = closing_line(text, end - 1) + 1 if np.count_nonzero(is_quote) % 2 else end
        yield slice(start, end)
        start = end


def _parse(text: bytes, span: slice, separator: str, width: int, least_width: int) -> Any:
    from pyarrow import csv

    content: bytes | memoryview = memoryview(text)[span]
    if separator == " ":  # The columns may be aligned.
        content = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", content))
    names = list(map(str, range(width)))
    has_quotes = text.find(b'"', span.start, span.stop) >= 0
    types = dict.fromkeys(names, pa.large_string())
    try:
        return csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            csv.ParseOptions(delimiter=separator, newlines_in_values=has_quotes),
            csv.ConvertOptions(column_types=types, check_utf8=False),
        ).to_batches()
    except pa.ArrowInvalid:  # Comments, stray separators, or a fault that needs naming.
        n_above = text.count(b"\n", 0, span.start)
        lines = [line._replace(number=line.number + n_above) for line in read_lines(text[span])]
        lines = [line for line in lines if not is_comment(line, separator)]
        columns = zip(*map(Body(lines, separator, width, least_width).split, lines), strict=True)
        return [pa.record_batch(list(map(arrow.from_texts, columns)), names)] if lines else []
