"""CSV and TSV."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.arrays import Floats, chunks
from ragsnet.exporting.text import Renderer, concatenate
from ragsnet.system import arrow
from ragsnet.system.spreadsheet_text import guarded
from ragsnet.system.threads import thread_map

# A spreadsheet may split at semicolons or tabs too, and find a formula after one.
_NEEDS_QUOTES = re.compile('[";\t\r\n]')
_CELLS_AT_ONCE = 200_000
_FEWEST_ROWS_AT_ONCE = 500  # With fewer, the calls for each column cost more than its cells.


def write_tables(stream: BinaryIO, parts: Iterable[pa.Table], separator: str, threads: int) -> None:
    """Write one table that comes in one part or more, under one header."""
    parts = iter(parts)
    first = next(parts)
    renderers = [Renderer(partial(_cell, separator)) for _ in first.columns]

    def lines(table: pa.Table) -> pa.Array:
        cells = [render(column) for render, column in zip(renderers, table.columns, strict=True)]
        return concatenate([*cells[:-1], concatenate([cells[-1], "\n"])], separator)

    stream.write(_header(first.column_names, separator))
    n_rows = max(_CELLS_AT_ONCE // (first.num_columns or 1), _FEWEST_ROWS_AT_ONCE)
    pieces = (part[rows] for part in chain([first], parts) for rows in chunks(len(part), n_rows))
    for texts in thread_map(lines, pieces, threads):
        stream.write(arrow.concatenated(texts))


def write_rows(
    stream: BinaryIO,
    values: Floats,
    row_names: Sequence[str],
    header: Sequence[str],
    separator: str,
    threads: int,
) -> None:
    """A matrix can have more columns than an Arrow table holds cheaply, so it goes as one run."""
    render = Renderer(partial(_cell, separator))
    width = values.shape[1]

    def lines(rows: slice) -> pa.Array:
        cells = render(arrow.from_numbers(values[rows].reshape(-1)))
        cells = pc.coalesce(cells, arrow.text_scalar(""))
        starts = arrow.from_numbers(np.arange(0, len(cells) + 1, width))
        numbers = pc.binary_join(
            pa.LargeListArray.from_arrays(starts, cells), arrow.text_scalar(separator)
        )
        return concatenate([render(arrow.from_texts(row_names[rows])), separator, numbers, "\n"])

    stream.write(_header(header, separator))
    for texts in thread_map(lines, chunks(len(values), _CELLS_AT_ONCE // width), threads):
        stream.write(arrow.concatenated(texts))


def _header(names: Sequence[str], separator: str) -> bytes:
    return (separator.join(_cell(separator, name) for name in names) + "\n").encode()


def _cell(separator: str, text: str) -> str:
    text = guarded(text)
    if separator in text or _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
