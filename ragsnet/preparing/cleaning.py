"""Steps that drop and merge samples and variables. Each returns a new matrix."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import compress as select_names
from typing import TypeVar

import numpy as np

from ragsnet.arrays import Floats, Mask, compress
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import DuplicatePolicy

AnyMatrix = TypeVar("AnyMatrix", bound=Matrix)
Label = TypeVar("Label", bound=Hashable)

MIN_SAMPLES = 3  # Two samples correlate by ±1 whatever they hold.
MIN_VARIABLES = 2  # The ends of one edge.
SAMPLES_TO_A_LEVEL = 3  # The usual number of replicates. A column with fewer names no groups.
LARGEST_VALUE = 1e30  # λ has the units of a value to the fourth power, and is squared in turn.
_ROUNDING = 1e-14  # Some fifty times the precision of a double.


def mostly(marked: Mask, axis: int | None = None) -> Mask:
    """Whether more than half are marked."""
    return np.asarray(2 * marked.sum(axis) > (marked.size if axis is None else marked.shape[axis]))


def positions_by_label(labels: Iterable[Label]) -> dict[Label, list[int]]:
    """Where each label stands, in the order of their first places."""
    positions = defaultdict(list)
    for position, label in enumerate(labels):
        positions[label].append(position)
    return dict(positions)


def positions_among(known: Sequence[str], names: Iterable[str]) -> list[int]:
    """Where each name stands among those known; last, if it is repeated."""
    position_of = {name: position for position, name in enumerate(known)}
    return [position_of[name] for name in names]


def keep_variables(matrix: AnyMatrix, keep: Mask) -> AnyMatrix:
    """Only the marked variables."""
    names = tuple(select_names(matrix.variable_names, keep))
    return replace(matrix, values=compress(matrix.values, keep, 1), variable_names=names)


def keep_samples(matrix: Matrix, keep: Mask) -> Matrix:
    """Only the marked samples."""
    names = tuple(select_names(matrix.sample_names, keep))
    return replace(matrix, values=compress(matrix.values, keep, 0), sample_names=names)


def drop_variables(matrix: AnyMatrix, drop: Mask, reason: str, remarks: Remarks) -> AnyMatrix:
    """Without the marked variables, which are named with the reason."""
    remarks.drop(list(select_names(matrix.variable_names, drop)), "variable", reason)
    return require_size(keep_variables(matrix, ~drop), remarks)


def drop_samples(matrix: Matrix, drop: Mask, reason: str, remarks: Remarks) -> Matrix:
    """Without the marked samples, which are named with the reason."""
    remarks.drop(list(select_names(matrix.sample_names, drop)), "sample", reason)
    return require_size(keep_samples(matrix, ~drop), remarks)


def require_size(matrix: AnyMatrix, remarks: Remarks) -> AnyMatrix:
    """Refuse too small a matrix, with the notes that say how it came to that."""
    if matrix.n_samples < MIN_SAMPLES or matrix.n_variables < MIN_VARIABLES:
        raise DataError(
            f"a network needs at least {MIN_SAMPLES} samples and {MIN_VARIABLES} variables, but "
            f"this has {counted(matrix.n_samples, 'sample')} and "
            f"{counted(matrix.n_variables, 'variable')}. {' '.join(remarks.notes)}".strip()
        )
    return matrix


def first_cell(matrix: Matrix, where: Mask) -> str:
    """A phrase that names the first marked cell and its value."""
    sample, variable = divmod(int(where.argmax()), matrix.n_variables)
    value = matrix.values[sample, variable]
    return (
        f"{matrix.variable_names[variable]} is {'missing' if np.isnan(value) else f'{value:g}'} "
        f"in sample {matrix.sample_names[sample]}"
    )


def require_finite(matrix: Matrix) -> None:
    """Refuse infinite values."""
    values = matrix.values
    if max(np.nanmax(values, initial=0), -np.nanmin(values, initial=0)) > LARGEST_VALUE:
        outside = np.abs(values) > LARGEST_VALUE
        raise DataError(
            f"{first_cell(matrix, outside)}. If -inf comes from log(0), give the unlogged values "
            "with --transform log2; to treat such a value as missing, give --na-value=-Inf."
        )


def merge_duplicates(matrix: Matrix, policy: DuplicatePolicy, remarks: Remarks) -> Matrix:
    """One variable for each name."""
    columns_of = positions_by_label(matrix.variable_names)
    if not (repeated := [name for name, columns in columns_of.items() if len(columns) > 1]):
        return matrix
    if policy == "error":
        raise DataError(
            f"these variables occur more than once: {listed(repeated)}. Choose how to merge them "
            "with --duplicates."
        )
    values = matrix.values[:, [columns[0] for columns in columns_of.values()]]
    for position, columns in enumerate(columns_of.values()):
        if len(columns) > 1:
            values[:, position] = _merge(matrix.values[:, columns], policy)
    n_lost = matrix.n_variables - len(columns_of)
    remarks.notes.append(
        f"Merged {n_lost + len(repeated):,} variables into {len(repeated):,}, which leaves "
        f"{n_lost:,} fewer, by --duplicates {policy}: {listed(repeated)}."
    )
    remarks.dropped["repeats of variables"] = repeated
    merged = replace(matrix, values=values, variable_names=tuple(columns_of))
    return require_size(merged, remarks)


def varies(values: Floats) -> Mask:
    """Which columns differ by more than rounding."""
    highest, lowest = values.max(axis=0), values.min(axis=0)
    rounding = _ROUNDING * np.maximum(np.abs(highest), np.abs(lowest))
    return np.asarray(highest - lowest > np.maximum(rounding, 1 / LARGEST_VALUE))


def _merge(repeats: Floats, policy: DuplicatePolicy) -> Floats:
    known = np.ma.masked_invalid(repeats)
    if policy in ("mean", "sum"):
        return np.ma.filled(known.mean(axis=1) if policy == "mean" else known.sum(axis=1), np.nan)
    return repeats[:, 0 if policy == "first" else np.ma.filled(known.var(axis=0), -1).argmax()]
