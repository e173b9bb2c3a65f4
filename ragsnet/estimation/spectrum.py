"""Symmetric p×p matrices that are never formed: a multiple of I plus a term of low rank."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ragsnet.arrays import EPSILON, Floats, Indices, ReadOnlyArrays, chunks, smaller_gram
from ragsnet.system.memory import require_memory

Variables = slice | Sequence[int] | Indices

_ROTATED_ROWS = 1024  # Enough for a matrix product to run at full speed.
# Single precision errs by about 10⁻⁶ of a typical coordinate. Along an axis with this share of the
# mean variance, that still leaves four digits.
_LEAST_ROUGH_VARIANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Spectrum(ReadOnlyArrays):
    """The matrix baseline·I + V diag(offsets) Vᵀ, for V of size p×k with orthonormal columns.

    `offsets` is `eigenvalues − baseline`. Both are kept because subtracting one from the other
    would lose the digits that matter. The offsets may have either sign.
    """

    vectors: Floats
    eigenvalues: Floats
    baseline: float
    offsets: Floats

    ndim: ClassVar[int] = 2

    @classmethod
    def from_eigenpairs(cls, vectors: Floats, eigenvalues: Floats) -> Self:
        return cls(vectors, eigenvalues, 0.0, eigenvalues)

    @property
    def size(self) -> int:
        return len(self.vectors)

    @property
    def shape(self) -> tuple[int, int]:
        return self.size, self.size

    @property
    def signs(self) -> Floats:
        return np.where(self.offsets < 0, -1.0, 1.0)

    @property
    def n_hidden(self) -> int:
        """The number of directions outside V. Their eigenvalue is the baseline."""
        return self.size - len(self.eigenvalues)

    def all_eigenvalues(self) -> Floats:
        return np.concatenate([self.eigenvalues, np.full(self.n_hidden, self.baseline)])

    def condition_number(self) -> float:
        eigenvalues = self.all_eigenvalues()
        return float(eigenvalues.max() / eigenvalues.min())

    def diagonal(self) -> Floats:
        return self._diagonal.copy()

    def dense(self, variables: Variables = slice(None)) -> Floats:
        """The matrix itself, or its block for some variables."""
        root = self._root(variables)
        matrix = (root * self.signs) @ root.T
        for row in range(1, len(matrix)):  # Exactly symmetric, with no second copy.
            matrix[row, :row] = matrix[:row, row]
        matrix[np.diag_indices(len(matrix))] += self.baseline
        return matrix

    def pcor_factor(self, variables: Variables = slice(None)) -> Floats:
        """Rows of B, where −B diag(signs) Bᵀ holds the partial correlations off its diagonal."""
        factor = self._root(variables)
        factor *= 1 / np.sqrt(self._diagonal[variables, None])
        return factor

    def partial_correlations(self, rows: Variables, columns: Variables) -> Floats:
        """A block of them, this being a precision matrix. A variable has 1 with itself."""
        block: Floats = (self.pcor_factor(rows) * -self.signs) @ self.pcor_factor(columns).T
        positions = np.arange(self.size)
        block[positions[rows, None] == positions[columns]] = 1
        return block

    def inverse(self) -> "Spectrum":
        inverted = 1 / self.eigenvalues
        if self.baseline == 0:
            return Spectrum.from_eigenpairs(self.vectors, inverted)
        offsets = -self.offsets * inverted / self.baseline
        return Spectrum(self.vectors, inverted, 1 / self.baseline, offsets)

    def multiply(self, rows: Floats) -> Floats:
        """Each row times the matrix."""
        product: Floats = (rows @ self.vectors * self.offsets) @ self.vectors.T
        product += self.baseline * rows
        return product

    def quadratic_form(self, rows: Floats) -> Floats:
        """yᵀAy for each row y."""
        along = np.square(rows @ self.vectors) @ self.offsets
        return np.asarray(along + self.baseline * np.square(rows).sum(axis=1))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self.dense(), dtype)

    @cached_property
    def _diagonal(self) -> Floats:
        low_rank: Floats = np.einsum("jk,jk,k->j", self.vectors, self.vectors, self.offsets)
        return self.baseline + low_rank

    def _root(self, variables: Variables) -> Floats:
        root: Floats = self.vectors[variables] * np.sqrt(np.abs(self.offsets))
        return root


TargetMatrix = Floats | Spectrum
"""Of 0 dimensions for a multiple of I, 1 for a diagonal, else a matrix in full or in factors."""


def sample_covariance(
    centred: Floats, *, overwrite: bool = False, is_rough: bool = False
) -> tuple[Spectrum, Floats]:
    """S = YᵀY/n, from the smaller of YYᵀ and YᵀY, and the rows' coordinates YV.

    With `overwrite` the coordinates may take the place of Y, which spares a copy of the data.
    With `is_rough` they may be found in single precision, in half the time. S is always exact.
    """
    n, p = centred.shape
    require_memory(
        8 * (n * p + 4 * min(n, p) ** 2),
        f"Decomposing {n:,} samples × {p:,} variables",
        "Ask for more memory, or use --most-variable.",
    )
    d, vectors = np.linalg.eigh(smaller_gram(centred) / n)
    first = int(np.searchsorted(d, 4 * min(n, p) * EPSILON * d[-1]))
    d, vectors = d[first:], np.ascontiguousarray(vectors[:, first:])
    if n > p:
        coordinates = centred[:, : len(d)] if overwrite else np.empty((n, len(d)))
        is_single = is_rough and d[0] > _LEAST_ROUGH_VARIANCE * d.mean()
        axes = vectors.astype(np.float32 if is_single else float, copy=False)
        for some in chunks(n, _ROTATED_ROWS):
            coordinates[some] = centred[some].astype(axes.dtype, copy=False) @ axes
        return Spectrum.from_eigenpairs(vectors, d), coordinates
    lengths = np.sqrt(n * d)
    return Spectrum.from_eigenpairs(centred.T @ (vectors / lengths), d), vectors * lengths
