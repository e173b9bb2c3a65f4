"""Parquet, as pandas, R and polars write it."""

import numpy as np
import pyarrow as pa

from ragsnet.arrays import chunks
from ragsnet.errors import decoding
from ragsnet.reading.formats.cells import Notation
from ragsnet.reading.formats.grid import Grid, ReadOptions, cell_text, check_dimensions
from ragsnet.system import arrow
from ragsnet.system.containers import open_parquet

_CELLS_PER_READ = 1_000_000


def read_parquet(data: bytes, options: ReadOptions) -> Grid:
    with decoding("Parquet file"):
        file = open_parquet(data)
        schema = file.schema_arrow
        names: list[str] = schema.names
        n_rows = file.metadata.num_rows
        check_dimensions(n_rows, len(names))
        numbers = np.empty((len(names), n_rows))
        is_word = np.zeros(numbers.shape, bool)

        def read(columns: slice) -> list[pa.ChunkedArray]:
            # Names may repeat, and reading one name gives all of its columns.
            if len(distinct) < len(names):
                return list(file.read(use_threads=False).columns[columns])
            return list(file.read(names[columns], use_threads=False).columns)

        distinct = set(names)
        for columns in chunks(len(names), _CELLS_PER_READ // max(n_rows, 1)):
            for index, column in enumerate(read(columns), columns.start):
                if _is_numeric(column.type):
                    numbers[index] = arrow.to_floats(column)
                else:
                    notation = Notation(missing_words=options.na_values)
                    cells = arrow.from_texts(_as_text(column))
                    numbers[index], is_word[index] = notation.parse(cells)
        index_names = (schema.pandas_metadata or {}).get("index_columns", [])
        stored_index = [names.index(name) for name in index_names if name in names]

    def column_text(index: int) -> list[str]:
        with decoding("Parquet file"):
            return _as_text(read(slice(index, index + 1))[0])

    return Grid(
        format="Parquet",
        header=["" if name.startswith("__index_level_") else name.strip() for name in names],
        numbers=numbers.T,
        is_word=is_word.T,
        column_text=column_text,
        id_column=stored_index[0] if stored_index else None,
        annotation_columns=stored_index[1:],
    )


def _is_numeric(kind: pa.DataType) -> bool:
    return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind))


def _as_text(column: pa.ChunkedArray) -> list[str]:
    return [cell_text(value) for value in column.to_pylist()]
