"""The few directions in which some p×p matrices differ from multiples of I.

Sums and functions of such matrices are multiples of I outside those directions too, so all the work
can be done on small blocks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation.spectrum import Spectrum, TargetMatrix
from ragsnet.system.memory import require_memory

# The squared sine of the least angle that tells a new direction from rounding.
_NEW_DIRECTION = 1e-13


@dataclass(frozen=True)
class Subspace:
    n_variables: int
    basis: Floats | None
    """Orthonormal columns, or None for the variables themselves."""

    @classmethod
    def around(cls, matrices: Sequence[TargetMatrix]) -> Self:
        """The least that holds the low-rank terms; everything, if a matrix is given in full."""
        factored = [matrix for matrix in matrices if isinstance(matrix, Spectrum)]
        p = factored[0].size
        if any(isinstance(matrix, np.ndarray) and matrix.ndim for matrix in matrices):
            return cls(p, None)
        require_memory(
            8 * 3 * p * min(p, sum(len(matrix.offsets) for matrix in factored)),
            "Joining the samples of several fits",
            "Ask for more memory, or use --most-variable.",
        )
        basis = _orthonormal(factored[0].vectors, _NEW_DIRECTION)[0]
        for matrix in factored[1:]:
            basis = _extended(basis, matrix.vectors)
        return cls(p, basis)

    @property
    def dimension(self) -> int:
        return self.n_variables if self.basis is None else self.basis.shape[1]

    @property
    def n_hidden(self) -> int:
        return self.n_variables - self.dimension

    def project(self, columns: Floats) -> Floats:
        return columns if self.basis is None else self.basis.T @ columns

    def expand(self, columns: Floats) -> Floats:
        return columns if self.basis is None else self.basis @ columns

    def compress(self, matrix: TargetMatrix) -> Floats:
        """The matrix's block within the subspace."""
        if isinstance(matrix, Spectrum):
            vectors = self.project(matrix.vectors)
            return (vectors * matrix.offsets) @ vectors.T + matrix.baseline * np.eye(self.dimension)
        return matrix if matrix.ndim == 2 else matrix * np.eye(self.dimension)

    def value_outside(self, matrix: TargetMatrix) -> float:
        """The multiple of I that the matrix is in the hidden directions, if there are any."""
        if isinstance(matrix, Spectrum):
            return matrix.baseline
        return 0.0 if matrix.ndim else float(matrix)

    def assemble(self, block: Floats, outside: float) -> TargetMatrix:
        """The matrix that has this block within the subspace, and this value outside."""
        if self.basis is None:
            return block
        offsets, rotation = np.linalg.eigh(block - outside * np.eye(self.dimension))
        return Spectrum(self.expand(rotation), outside + offsets, outside, offsets)


def block_of(matrix: Spectrum, variables: Sequence[int]) -> Spectrum:
    """Some rows and columns, more of them than the rank, still in factored form."""
    vectors = matrix.vectors[variables]
    if len(variables) == matrix.size:
        return Spectrum(vectors, matrix.eigenvalues, matrix.baseline, matrix.offsets)
    basis, triangle = np.linalg.qr(vectors)
    offsets, rotation = np.linalg.eigh((triangle * matrix.offsets) @ triangle.T)
    return Spectrum(basis @ rotation, matrix.baseline + offsets, matrix.baseline, offsets)


def _extended(basis: Floats, columns: Floats) -> Floats:
    """The basis, with what some nearly orthonormal columns add to it."""
    # Stretching a short remainder stretches its rounding too, which the second pass removes.
    for least in (_NEW_DIRECTION, 0.25):
        columns, shortest = _orthonormal(columns - basis @ (basis.T @ columns), least)
        if shortest > 1e-2:
            break
    return np.hstack([basis, columns]) if columns.size else basis


def _orthonormal(columns: Floats, least: float) -> tuple[Floats, float]:
    """Their directions of squared length over `least`, at length 1; and the least such square."""
    gram = columns.T @ columns
    if np.allclose(gram, np.eye(len(gram)), rtol=0, atol=1e-12):
        return columns, 1.0
    squares, rotation = np.linalg.eigh(gram)
    kept = squares[squares > least]
    return columns @ (rotation[:, squares > least] / np.sqrt(kept)), float(kept.min(initial=1))
