"""The few directions in which some p×p matrices differ from multiples of I.

Sums and functions of such matrices are multiples of I outside those directions too, so all the work
can be done on small blocks.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations_with_replacement
from typing import Self

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation.spectrum import Spectrum, TargetMatrix, Variables
from ragsnet.system.memory import require_memory

# About half the square of the least angle that tells a new direction from rounding.
_NEW_DIRECTION = 1e-13


@dataclass(frozen=True)
class Subspace:
    """Its orthonormal basis is never formed: it is a combination of the members' eigenvectors."""

    n_variables: int
    members: Mapping[Spectrum, Floats]
    """For each, the coordinates of its eigenvectors, in columns."""
    squares: Floats | None
    """What each axis holds of all those eigenvectors. None if the axes are the variables."""

    @classmethod
    def around(cls, matrices: Sequence[TargetMatrix]) -> Self:
        """The least that holds the low-rank terms; everything, if a matrix is given in full."""
        factored = list(dict.fromkeys(m for m in matrices if isinstance(m, Spectrum)))
        p, ranks = factored[0].size, [len(matrix.offsets) for matrix in factored]
        if any(isinstance(matrix, np.ndarray) and matrix.ndim for matrix in matrices):
            return cls(p, {matrix: matrix.vectors for matrix in factored}, None)
        require_memory(
            8 * sum(ranks) * (2 * p + 4 * sum(ranks)),
            "Joining the samples of several fits",
            "Ask for more memory, or use --most-variable.",
        )
        parts = [slice(end - rank, end) for rank, end in zip(ranks, accumulate(ranks), strict=True)]
        gram = np.zeros((sum(ranks), sum(ranks)))
        for a, b in combinations_with_replacement(range(len(factored)), 2):
            gram[parts[b], parts[a]] = factored[b].vectors.T @ factored[a].vectors
        squares, axes = np.linalg.eigh(gram)  # It reads the lower triangle alone.
        first = max(int(np.searchsorted(squares, _NEW_DIRECTION * squares[-1])), len(gram) - p)
        coordinates = (axes[:, first:] * np.sqrt(squares[first:])).T
        members = {m: coordinates[:, part] for m, part in zip(factored, parts, strict=True)}
        return cls(p, members, squares[first:])

    @property
    def dimension(self) -> int:
        return self.n_variables if self.squares is None else len(self.squares)

    @property
    def n_hidden(self) -> int:
        return self.n_variables - self.dimension

    def expand(self, columns: Floats, variables: Variables = slice(None)) -> Floats:
        """From coordinates to values of the variables."""
        if self.squares is None:
            return columns[variables]
        weights = columns / self.squares[:, None]
        parts = (m.vectors[variables] @ (own.T @ weights) for m, own in self.members.items())
        expanded: Floats = next(parts)
        for part in parts:
            expanded += part
        return expanded

    def compress(self, matrix: TargetMatrix) -> Floats:
        """The block within the subspace, of one of the matrices that it was made around."""
        if isinstance(matrix, Spectrum):
            vectors = self.members[matrix]
            return (vectors * matrix.offsets) @ vectors.T + matrix.baseline * np.eye(self.dimension)
        return matrix if matrix.ndim == 2 else matrix * np.eye(self.dimension)

    def value_outside(self, matrix: TargetMatrix) -> float:
        """The multiple of I that the matrix is in the hidden directions, if there are any."""
        if isinstance(matrix, Spectrum):
            return matrix.baseline
        return 0.0 if matrix.ndim else float(matrix)

    def assemble(self, block: Floats, outside: float) -> TargetMatrix:
        """The matrix that has this block within the subspace, and this value outside."""
        if self.squares is None:
            return block
        offsets, rotation = np.linalg.eigh(block - outside * np.eye(self.dimension))
        return Spectrum(self.expand(rotation), outside + offsets, outside, offsets)


@dataclass(frozen=True)
class Compressed:
    """A matrix whose eigenvectors are still coordinates, as expanding them costs the most."""

    span: Subspace
    block: Spectrum
    """Its baseline is the matrix's value outside the span."""

    def condition_number(self) -> float:
        values = np.append(self.block.eigenvalues, [self.block.baseline][: self.span.n_hidden])
        return float(values.max() / values.min())

    def dense(self, variables: Variables) -> Floats:
        """The rows and columns of some variables."""
        return self.expanded(variables).dense()

    def expanded(self, variables: Variables = slice(None)) -> Spectrum:
        return replace(self.block, vectors=self.span.expand(self.block.vectors, variables))


def block_of(matrix: Spectrum, variables: Sequence[int]) -> Spectrum:
    """Some rows and columns, more of them than the rank, still in factored form."""
    vectors = matrix.vectors[variables]
    if len(variables) == matrix.size:
        return Spectrum(vectors, matrix.eigenvalues, matrix.baseline, matrix.offsets)
    basis, triangle = np.linalg.qr(vectors)
    offsets, rotation = np.linalg.eigh((triangle * matrix.offsets) @ triangle.T)
    return Spectrum(basis @ rotation, matrix.baseline + offsets, matrix.baseline, offsets)
