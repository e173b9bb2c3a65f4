"""Counts that are stored as row, column and value: 10x Genomics folders and BIOM's JSON."""

import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError, about, decoding
from ragsnet.messages import Remarks
from ragsnet.reading.cells.grid import cell_text, check_dimensions
from ragsnet.reading.cells.lines import decoded_text, read_lines
from ragsnet.reading.folders import Folder
from ragsnet.reading.layouts.flags import set_aside_marked
from ragsnet.reading.names import numbered_apart
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table


def is_biom(data: bytes) -> bool:
    """JSON with the key that every BIOM table has."""
    return data[:100].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and b'"matrix_type"' in data


def read_biom(data: bytes, options: ReadOptions) -> Table:
    """Version 1, with the metadata of both its samples and its taxa."""
    with decoding("BIOM file"):
        biom = json.loads(data)
        shape = len(biom["rows"]), len(biom["columns"])
        check_dimensions(*shape)
        cells = np.array(biom["data"], float)
        if biom["matrix_type"] == "sparse":
            rows, columns, values = cells.reshape(-1, 3).T
            cells = np.zeros(shape)
            cells[rows.astype(np.uintp), columns.astype(np.uintp)] = values
        samples, variables = ([str(e["id"]) for e in biom[side]] for side in ("columns", "rows"))
        table = Table.of_matrix("BIOM", cells.reshape(shape).T, samples, variables)
        table.samples.annotation = _metadata(biom["columns"])
        table.variables.annotation = _metadata(biom["rows"])
    set_aside_marked(table, options)
    return table


def read_10x(folder: Folder, matrices: list[Path], options: ReadOptions) -> Table:
    """The folder of a matrix, its barcodes and its features."""
    from scipy.io import mmread

    matrix, *others = matrices
    if others:
        raise DataError(
            f"it holds several 10x matrices, {matrix} and {others[0]}. Name one's folder."
        )
    barcodes = [cells[0] for cells in _beside(folder, matrix, "barcodes")]
    features = _beside(folder, matrix, "features", "genes")
    with about(folder.label_of(matrix)), decoding("Matrix Market file"):
        counts: Any = mmread(io.BytesIO(folder.read(matrix)), spmatrix=False)
    if counts.shape != (len(features), len(barcodes)):
        raise DataError(
            f"its matrix has {counts.shape[0]:,} rows and {counts.shape[1]:,} columns, but there "
            f"are {len(features):,} features and {len(barcodes):,} barcodes."
        )
    check_dimensions(*counts.shape)
    numbers = counts.astype(float).toarray() if hasattr(counts, "toarray") else counts.astype(float)
    return table_of_10x(numbers.T, barcodes, list(zip(*features, strict=False)), options)


def table_of_10x(
    counts: Floats, barcodes: list[str], features: Sequence[Sequence[str]], options: ReadOptions
) -> Table:
    """From the features' IDs and, as far as they are given, their symbols and types."""
    ids, *rest = features
    symbols = numbered_apart(rest[0] if rest else ids)
    table = Table.of_matrix("10x matrix", counts, barcodes, symbols)
    table.variables.annotation["gene_id"], table.scale = ids, "counts"
    if len(rest) > 1:
        kinds = sorted(set(rest[1]), key=lambda kind: (kind != "Gene Expression", kind))
        table.take_measure(kind := options.chosen_measure(kinds), kinds)
        table.variables.drop(np.array(rest[1]) != kind, "of other types")
    return table


def _beside(folder: Folder, matrix: Path, *kinds: str) -> list[list[str]]:
    stems = tuple(matrix.name.partition("matrix.mtx")[0] + f"{kind}.tsv" for kind in kinds)
    for file in folder.files:
        if file.parent == matrix.parent and file.name.startswith(stems):
            with about(folder.label_of(file)):
                lines = read_lines(decoded_text(folder.read(file), None, Remarks()))
            return [line.text().split("\t") for line in lines]
    raise DataError(f"it has {matrix}, but no {stems[0]} to name its rows and columns.")


def _metadata(entries: Sequence[Any]) -> dict[str, Sequence[str]]:
    def text(value: object) -> str:
        parts = value if isinstance(value, list) else [value]
        return "; ".join(cell_text(part).strip('"') for part in parts)

    given = (entry.get("metadata") for entry in entries)
    records: list[Any] = [each if isinstance(each, dict) else {} for each in given]
    headings = dict.fromkeys(heading for record in records for heading in record)
    return {heading: [text(record.get(heading)) for record in records] for heading in headings}
