"""Parquet, as pandas, R, polars and Spark write it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from ragsnet.arrays import chunks
from ragsnet.errors import DataError, decoding
from ragsnet.reading.cells.grid import Grid, cell_text, check_dimensions
from ragsnet.reading.cells.notation import Notation
from ragsnet.reading.cells.records import HEAD_ROWS, Part, Records
from ragsnet.reading.options import ReadOptions
from ragsnet.system import arrow
from ragsnet.system.containers import open_parquet

_CELLS_PER_READ = 1_000_000
_ROWS_PER_BATCH = 250_000
_PARTITIONS = b"partitions"


class Parquet:
    def __init__(self, data: bytes, options: ReadOptions) -> None:
        with decoding("Parquet file"):
            self._file = open_parquet(data)
            self._schema = self._file.schema_arrow
        self._names: list[str] = self._schema.names
        self._has_repeats = len(set(self._names)) < len(self._names)
        self._notation = Notation(missing_words=options.na_values)
        self.header = ["" if n.startswith("__index_level_") else n.strip() for n in self._names]

    def records(self) -> Records:
        def parts() -> Iterator[Part]:
            with decoding("Parquet file"):
                for batch in self._file.iter_batches(_ROWS_PER_BATCH, use_threads=False):
                    yield [batch].copy

        def head() -> list[list[str]]:
            with decoding("Parquet file"):
                first = next(self._file.iter_batches(HEAD_ROWS, use_threads=False), None)
                return [] if first is None else list(map(_as_text, first.columns))

        n_batches = -(-self._file.metadata.num_rows // _ROWS_PER_BATCH)
        return Records(self.header, head, parts, n_batches, lambda: self._notation)

    def grid(self) -> Grid:
        with decoding("Parquet file"):
            n_rows, n_stored = self._file.metadata.num_rows, len(self._names)
            index = (self._schema.pandas_metadata or {}).get("index_columns", [])
            counted_ids = _named_range(index, n_rows)
            check_dimensions(n_rows, n_stored)
            numbers = np.full((n_stored + len(counted_ids), n_rows), np.nan)
            is_word = np.zeros(numbers.shape, bool)
            for columns in chunks(n_stored, _CELLS_PER_READ // max(n_rows, 1)):
                positions = range(n_stored)[columns]
                for position, column in zip(positions, self._read(positions), strict=True):
                    if arrow.is_numeric(column.type):
                        numbers[position] = arrow.to_floats(column)
                    else:
                        cells = arrow.from_texts(_as_text(column))
                        numbers[position], is_word[position] = self._notation.parse(cells)
        labels = [self._names.index(name) for name in index if name in self._names]
        labels += [n_stored] * len(counted_ids)
        n_partitions = int((self._schema.metadata or {}).get(_PARTITIONS, 0))

        def fetch_columns(positions: list[int]) -> list[list[str]]:
            with decoding("Parquet file"):
                return list(map(_as_text, self._read(positions)))

        def row_text(row: int) -> list[str]:
            with decoding("Parquet file"):
                cells = [cell_text(column[row].as_py()) for column in self._read(range(n_stored))]
            return cells + [""] * len(counted_ids)

        return Grid(
            format="Parquet",
            header=[*self.header, *counted_ids],
            numbers=numbers.T,
            is_word=is_word.T,
            fetch_columns=fetch_columns,
            row_text=row_text,
            known_text=dict(enumerate(counted_ids.values(), n_stored)),
            id_column=labels[0] if labels else None,
            is_named_for_sure=bool(counted_ids),
            annotation_columns=[*labels[1:], *range(n_stored - n_partitions, n_stored)],
        )

    def _read(self, positions: Sequence[int]) -> list[pa.ChunkedArray]:
        if self._has_repeats:  # Reading one name would give all of its columns.
            return list(self._file.read(use_threads=False).select(positions).columns)
        names = [self._names[position] for position in positions]
        return list(self._file.read(names, use_threads=False).columns)


def joined_parts(parts: Sequence[tuple[bytes, Mapping[str, str]]]) -> bytes:
    """One file from the parts of a data set. The keys in their folders' names become columns."""
    import pyarrow.parquet as pq

    with decoding("Parquet file"):
        tables = [open_parquet(data).read(use_threads=False) for data, _ in parts]
    if len({frozenset(table.column_names) for table in tables}) > 1:
        raise DataError("its Parquet files have different columns. Name one of them.")
    keys = [key for key in parts[0][1] if key not in tables[0].column_names]
    for number, (table, (_, partition)) in enumerate(zip(tables, parts, strict=True)):
        for key in keys:
            cells = pa.repeat(arrow.text_scalar(partition.get(key, "")), len(table))
            tables[number] = tables[number].append_column(key, cells)
    with decoding("folder of Parquet files"):
        whole = pa.concat_tables(tables, promote_options="permissive")
    metadata = (tables[0].schema.metadata or {}) | {_PARTITIONS: str(len(keys))}
    stream = pa.BufferOutputStream()
    pq.write_table(whole.replace_schema_metadata(metadata), stream, compression="none")
    return bytes(stream.getvalue())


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
