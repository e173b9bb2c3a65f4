"""Getting a `Matrix` from a file, a data frame or an array."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, listed, logger
from ragsnet.provenance import Provenance
from ragsnet.reading.annotating import UNWRITABLE, annotated, renamed
from ragsnet.reading.formats.detection import read_columns, read_grid
from ragsnet.reading.formats.grid import ReadOptions, Table
from ragsnet.reading.matrix import Matrix
from ragsnet.reading.orientation import decide_orientation
from ragsnet.reading.table import extract_table
from ragsnet.settings.reading import DecimalMark, Orientation
from ragsnet.settings.validation import require_choice
from ragsnet.system.inputs import PathLike, read_input
from ragsnet.system.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

Data: TypeAlias = "Matrix | pd.DataFrame | NDArray[Any] | PathLike"

_NOT_DATA = {
    ("pcor", "weight"): "an edge table",
    ("tpm", "expected_count"): "one sample's RSEM output",
    ("tpm", "numreads"): "one sample's salmon output",
    ("tpm", "est_counts"): "one sample's kallisto output",
    ("log2foldchange", "pvalue"): "a table of differential expression",
    ("logfc", "p.value"): "a table of differential expression",
    ("logfc", "pvalue"): "a table of differential expression",
}


def read_matrix(
    path: PathLike,
    *,
    variables_in: Orientation | None = None,
    exclude: str | Iterable[str] = (),
    id_column: str | None = None,
    na_values: str | Iterable[str] = (),
    worksheet: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    threads: int | None = None,
    annotation: PathLike | None = None,
    name_from: str | None = None,
) -> Matrix:
    """Read measurements from a file in any supported format, or from `-`, standard input.

    Args:
        path: The file. Its format is judged by content.
        variables_in: Whether variables are the "rows" or "columns". By default the evidence
            decides, and an unclear case is refused.
        exclude: Names of rows or columns to leave out.
        id_column: The heading of the column that names the rows, if not the first.
        na_values: Further texts or numbers that mean a missing value.
        worksheet: The sheet to read, if a workbook has several tables.
        encoding: The encoding of text that is neither Unicode nor Windows-1252.
        decimal: "point" or "comma", if the numbers leave it open.
        threads: The most cores to use.
        annotation: A table about the variables, with their names in any column.
        name_from: The column of that table, or of the file's own annotation, to name them by.
    """
    if variables_in is not None:
        require_choice("--variables-in", variables_in, Orientation)
    if decimal is not None:
        require_choice("--decimal", decimal, DecimalMark)
    options = ReadOptions(
        exclude=as_names(exclude),
        id_column=id_column,
        na_values=as_names(na_values),
        worksheet=worksheet,
        encoding=encoding,
        decimal=decimal,
        threads=thread_count(threads),
    )
    source = read_input(path)
    with about(source.label):
        table = extract_table(read_grid(source.content(), options), options)
        _refuse_results(table)
        side, reason = (variables_in, "as given") if variables_in else decide_orientation(table)
        values, samples, variables = table.values, table.row_names, table.column_names
        if side == "rows":
            values, samples, variables = values.T, variables, samples
        provenance = Provenance(
            name=source.name,
            sha256=hashlib.sha256(source.stored).hexdigest(),
            format=table.format,
            variables_in=side,
            orientation_reason=reason,
        ).extended(table.remarks, id_column=id_column, na_values=list(options.na_values))
        matrix = _named(values, samples, variables, provenance)
    logger.info(
        f"Read {counted(matrix.n_samples, 'sample')} × {counted(matrix.n_variables, 'variable')} "
        f"({listed(matrix.variable_names[:3])}, …) from {source.label} ({table.format}). "
        f"Variables are in {side}: {reason}."
    )
    table.remarks.log()
    remarks = Remarks()
    if annotation is not None:
        file = read_input(annotation)
        with about(file.label):
            matrix = annotated(matrix, read_columns(file.content(), remarks), remarks)
    if name_from is not None:
        matrix = renamed(matrix, name_from, remarks)
    remarks.log()
    return replace(matrix, provenance=provenance.extended(remarks, name_from=name_from))


def read_labelled(data: bytes) -> tuple["NDArray[Any]", list[str] | None, list[str] | None]:
    """A table's numbers as they lie, with the names of its rows and of its columns."""
    table = extract_table(read_grid(data, ReadOptions()), ReadOptions())
    return table.values, table.row_names, table.column_names


def as_matrix(data: Data) -> Matrix:
    """A file is read. A data frame or an array has samples in rows."""
    if isinstance(data, Matrix):
        return data
    if isinstance(data, str | os.PathLike):
        return read_matrix(data)
    samples = variables = None
    if hasattr(data, "columns"):
        frame: Any = data
        if words := [name for name, kind in frame.dtypes.items() if kind.kind not in "fiub"]:
            raise DataError(
                f"These columns are not numeric: {listed(words)}. Drop them or make them the index."
            )
        samples, variables = list(map(str, frame.index)), list(map(str, frame.columns))
        data = frame.to_numpy(dtype=float, na_value=np.nan)
    try:
        values = np.asarray(data, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"The data is not a table of numbers ({error}).") from error
    if values.ndim != 2:
        raise DataError(f"The data must be samples by variables, not of shape {values.shape}.")
    return _named(values, samples, variables, Provenance())


def as_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def _named(
    values: "NDArray[Any]",
    samples: list[str] | None,
    variables: list[str] | None,
    provenance: Provenance,
) -> Matrix:
    n_samples, n_variables = values.shape
    samples = samples or [f"sample_{number + 1}" for number in range(n_samples)]
    variables = variables or [f"variable_{number + 1}" for number in range(n_variables)]
    if name := next(filter(UNWRITABLE.search, variables + samples), None):
        raise DataError(f"the name {name[:60]!r} holds a control character. Remove it.")
    return Matrix(
        values=values,
        sample_names=tuple(samples),
        variable_names=tuple(variables),
        provenance=provenance,
    )


def _refuse_results(table: Table) -> None:
    values, names = table.values, {name.lower() for name in table.column_names or []}
    for headings, what in _NOT_DATA.items():
        if names.issuperset(headings):
            raise DataError(f"it is {what}. Give a matrix with the values of every sample.")
    if len(values) == values.shape[1] > 1 and is_symmetric(values):
        raise DataError(
            "it is symmetric, like a correlation or covariance matrix. Give the measurements "
            "themselves: choosing λ needs the samples."
        )


def is_symmetric(values: "NDArray[Any]") -> bool:
    """Up to the rounding of a matrix that was printed."""
    with np.errstate(all="ignore"):
        return bool(np.abs(values - values.T).max() < 1e-6 * np.ptp(values))
