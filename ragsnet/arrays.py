"""Names for the array types, the means to keep results immutable, and small array helpers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

EPSILON = float(np.finfo(np.float64).eps)
CACHED_VALUES = 100_000
"""A block of this many numbers stays in the processor's cache between passes over it."""


class ReadOnlyArrays:
    """Base of frozen dataclasses whose array fields must not change either."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, dict):
                object.__setattr__(self, name, {key: _read_only(v) for key, v in value.items()})
            else:
                object.__setattr__(self, name, _read_only(value))


def _read_only(value: object) -> object:
    if isinstance(value, np.ndarray):
        value = value.view()  # The caller's own array stays writable.
        value.flags.writeable = False
    return value


def chunks(length: int, step: int) -> Iterator[slice]:
    """Consecutive slices of at most `step` items that cover `length`."""
    step = max(1, step)
    return (slice(start, min(start + step, length)) for start in range(0, length, step))


def in_parts(indices: Indices, most: int) -> list[Indices]:
    """Consecutive parts of at most this many."""
    return [indices[part] for part in chunks(len(indices), most)]


def spread(length: int, most: int) -> Indices:
    """Up to `most` indices, evenly spaced: a sample that needs no seed."""
    return np.linspace(0, length - 1, min(length, most)).astype(np.intp)


def compress(values: Floats, keep: Mask, axis: int) -> Floats:
    """The kept rows or columns, without a copy when they are adjacent."""
    kept = np.flatnonzero(keep)
    if len(kept) and kept[-1] - kept[0] + 1 == len(kept):
        span = slice(kept[0], kept[-1] + 1)
        return values[span] if axis == 0 else values[:, span]
    return values[kept] if axis == 0 else values[:, kept]


def smaller_gram(matrix: Floats) -> Floats:
    """The smaller of AAᵀ and AᵀA, which have the same positive eigenvalues. AAᵀ if A is square."""
    n_rows, n_columns = matrix.shape
    return matrix @ matrix.T if n_rows <= n_columns else matrix.T @ matrix
