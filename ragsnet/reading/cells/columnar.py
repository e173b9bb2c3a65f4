"""Typed columns: Parquet, as pandas, R, polars and Spark write it, and Feather."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, product
from typing import Any, Self

import numpy as np
import pyarrow as pa

from ragsnet.arrays import chunks
from ragsnet.errors import DataError, decoding
from ragsnet.reading.cells.grid import Grid, cell_text, check_dimensions
from ragsnet.reading.cells.lines import HEAD_LINES
from ragsnet.reading.cells.notation import Notation
from ragsnet.reading.cells.records import BatchReader, Records
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.containers import is_parquet, open_parquet
from ragsnet.system.inputs import check_expansion

_FEATHER_MAGIC = (b"ARROW1\0", b"FEA1\0")
_CELLS_PER_READ = 1_000_000  # These two bound the memory beside the matrix to some tens of MB.
_ROWS_PER_BATCH = 250_000


@dataclass(frozen=True)
class Columnar:
    """A table whose columns can be had one by one, or in batches of rows."""

    format: str
    schema: pa.Schema
    n_rows: int
    read: Callable[[Sequence[int]], list[pa.ChunkedArray]]
    batches: Callable[[int], Iterable[pa.RecordBatch]]
    labels: Sequence[str] = ()
    """The columns that are known to hold no measurements, beside those of a pandas index."""
    has_header: bool = True

    @classmethod
    def of_table(cls, format: str, table: pa.Table, labels: Sequence[str] = ()) -> Self:
        def read(positions: Sequence[int]) -> list[pa.ChunkedArray]:
            return list(map(table.column, positions))

        return cls(format, table.schema, len(table), read, table.to_batches, labels)

    @property
    def header(self) -> list[str]:
        return ["" if n.startswith("__index_level_") else n.strip() for n in self.schema.names]

    def records(self, options: ReadOptions) -> Records:
        """As the lines of a long table."""

        def parts() -> Iterator[BatchReader]:
            with decoding(f"{self.format} file"):
                yield from ([batch].copy for batch in self.batches(_ROWS_PER_BATCH))

        def head() -> list[list[str]]:
            with decoding(f"{self.format} file"):
                first = next(iter(self.batches(HEAD_LINES)), None)
                return [] if first is None else list(map(_as_text, first.columns))

        notation = partial(Notation, missing_words=options.na_values)
        return Records(self.header, head, parts, math.ceil(self.n_rows / _ROWS_PER_BATCH), notation)

    def grid(self, options: ReadOptions) -> Grid:
        """As the cells of a wide table."""
        names, notation = self.schema.names, Notation(missing_words=options.na_values)
        n_stored, kind = len(names), f"{self.format} file"
        with decoding(kind):
            index = (self.schema.pandas_metadata or {}).get("index_columns", [])
            counted_ids = _named_range(index, self.n_rows)
            check_dimensions(self.n_rows, n_stored)
            numbers = np.empty((n_stored + len(counted_ids), self.n_rows))
            numbers[n_stored:] = np.nan
            is_word = np.zeros(numbers.shape, bool)
            for columns in chunks(n_stored, _CELLS_PER_READ // max(self.n_rows, 1)):
                positions = range(n_stored)[columns]
                for position, column in zip(positions, self.read(positions), strict=True):
                    if arrow.is_numeric(column.type):
                        numbers[position] = arrow.to_floats(column)
                    else:
                        cells = arrow.from_texts(_as_text(column))
                        numbers[position], is_word[position] = notation.parse(cells)
        ids = [names.index(name) for name in index if name in names] + [n_stored] * len(counted_ids)

        def texts(positions: Sequence[int], rows: slice = slice(None)) -> list[list[str]]:
            with decoding(kind):
                return [_as_text(column[rows]) for column in self.read(positions)]

        def row_text(row: int) -> list[str]:
            return [*chain(*texts(range(n_stored), slice(row, row + 1))), *[""] * len(counted_ids)]

        return Grid(
            format=self.format,
            header=[*self.header, *counted_ids] if self.has_header else None,
            numbers=numbers.T,
            is_word=is_word.T,
            fetch_columns=texts,
            row_text=row_text,
            known_text=dict(enumerate(counted_ids.values(), n_stored)),
            id_column=ids[0] if ids else None,
            is_named_for_sure=bool(counted_ids),
            annotation_columns=[*ids[1:], *map(names.index, self.labels)],
        )


def open_columnar(data: bytes) -> Columnar | None:
    """None if it is neither Parquet nor Feather."""
    if data.startswith(_FEATHER_MAGIC):
        from pyarrow import feather

        with decoding("Feather file"):
            table = feather.read_table(pa.BufferReader(data), use_threads=False)
            check_expansion(len(data), table.get_total_buffer_size())
            table.validate(full=True)  # Its offsets are used as they are stored.
        return Columnar.of_table("Feather", table)
    if not is_parquet(data):
        return None
    with decoding("Parquet file"):
        file = open_parquet(data)
        schema = file.schema_arrow
    names = schema.names

    def read(positions: Sequence[int]) -> list[pa.ChunkedArray]:
        if len(set(names)) < len(names):  # Reading one name would give all of its columns.
            return list(file.read(use_threads=False).select(positions).columns)
        return list(file.read([names[p] for p in positions], use_threads=False).columns)

    batches = partial(file.iter_batches, use_threads=False)
    return Columnar("Parquet", schema, file.metadata.num_rows, read, batches)


def joined_parts(parts: Sequence[tuple[bytes, Mapping[str, str]]]) -> Columnar:
    """One table from the parts of a data set. The keys in their folders' names become columns."""
    with decoding("Parquet file"):
        tables = [open_parquet(data).read(use_threads=False) for data, _ in parts]
    if len({frozenset(table.column_names) for table in tables}) > 1:
        raise DataError("its Parquet files have different columns. Name one of them.")
    keys = [key for key in parts[0][1] if key not in tables[0].column_names]
    for key, (n, (_, partition)) in product(keys, enumerate(parts)):
        cells = pa.repeat(arrow.text_scalar(partition.get(key, "")), len(tables[n]))
        tables[n] = tables[n].append_column(key, cells)
    with decoding("folder of Parquet files"):
        whole = pa.concat_tables(tables, promote_options="permissive").combine_chunks()
    return Columnar.of_table("Parquet", whole, keys)


def _named_range(index: Sequence[Any], n_rows: int) -> dict[str, list[str]]:
    """pandas stores evenly spaced IDs as three numbers. Without a name they only count rows."""
    for level in index:
        if isinstance(level, dict) and level["name"] is not None:
            ids = range(level["start"], level["stop"], level["step"])
            if len(ids) == n_rows:
                return {str(level["name"]): list(map(str, ids))}
    return {}


def _as_text(column: pa.Array | pa.ChunkedArray) -> list[str]:
    return [cell_text(value) for value in column.to_pylist()]
