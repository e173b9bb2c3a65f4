"""Scores for a penalty: the mean of −ln|Ω| + yᵀΩy over rows that Ω was fitted without.

Held-out rows are centred, or adjusted for covariates, with the training rows' coefficients.
(rags2ridges leaves them uncentred, so its λ moves when a constant is added to the data.)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.estimation.estimators import Estimator, shifted
from ragsnet.estimation.folds import splits
from ragsnet.estimation.scaled import ScaledData
from ragsnet.estimation.spectrum import Spectrum, TargetMatrix
from ragsnet.estimation.subspace import Subspace
from ragsnet.messages import Progress
from ragsnet.preparing import orthonormal_basis

Score = Callable[[float], float]


@dataclass(frozen=True)
class Problem:
    """The centred data, with what is held fixed while λ varies.

    `rows` and `target` may be coordinates in a subspace, so that nothing here grows with p. Under a
    scalar target they are those in S's eigenvectors. In the `n_hidden` directions outside, every
    row is zero and the target is `hidden_target`·I.
    """

    rows: Floats
    n_hidden: int
    design: Floats
    estimator: Estimator
    target: Floats
    hidden_target: float

    @classmethod
    def of(cls, data: ScaledData, target: TargetMatrix, estimator: Estimator) -> Self:
        design = data.dataset.design
        if not target.ndim:
            n_hidden, scalar = data.covariance.n_hidden, np.asarray(target)
            return cls(data.coordinates, n_hidden, design, estimator, scalar, float(scalar))
        span = Subspace.around([target, data.covariance])
        return cls(
            data.within(span),
            span.n_hidden,
            design,
            estimator,
            span.compress(target) if isinstance(target, Spectrum) else target,
            span.value_outside(target),
        )

    def hidden_score(self, penalty: float) -> float:
        if not self.n_hidden:
            return 0.0
        _, shift = self.estimator.blend(penalty, np.asarray(self.hidden_target))
        return -self.n_hidden * float(np.log(self.estimator.precision_values(shift, penalty)))


def leave_one_out(problem: Problem) -> Score:
    """Exact, without refitting: leaving a row out changes YᵀY by a matrix of rank one."""
    n = len(problem.rows)
    slack = 1 - np.square(orthonormal_basis(problem.design)).sum(axis=1)
    scored = slack > 1e-8  # A row that alone sets a coefficient cannot be predicted.
    slack = np.where(scored, slack, 1)
    diagonalize = _diagonalizer(problem, n - 1)

    def score(penalty: float) -> float:
        weight, e, rotated = diagonalize(penalty)
        change, quadratic = problem.estimator.downdate(
            e, rotated.squares, weight / ((n - 1) * slack), penalty
        )
        log_determinant = np.log(problem.estimator.precision_values(e, penalty)).sum()
        held_out = np.mean(change + quadratic / slack**2, where=scored)
        return float(held_out - log_determinant) + problem.hidden_score(penalty)

    return score


def approximate_leave_one_out(problem: Problem) -> Score:
    """The paper's approximation. Its sum over rows collapses to Σ(yᵀΩy)² − n·tr(ΩSΩS)."""
    n = len(problem.rows)
    diagonalize = _diagonalizer(problem, n)

    def score(penalty: float) -> float:
        _, e, rotated = diagonalize(penalty)
        values = problem.estimator.precision_values(e, penalty)
        quadratic = rotated.squares @ values
        optimism = quadratic @ quadratic - n * values @ rotated.squared_covariance @ values
        fitted = quadratic.mean() - np.log(values).sum() + problem.hidden_score(penalty)
        return float(fitted + optimism / (n * (n - 1)))

    return score


def k_fold(problem: Problem, folds: Indices, progress: Progress) -> Score:
    """One decomposition for each fold under a scalar target; else one for each fold and λ."""
    estimator, target = problem.estimator, problem.target
    scored = splits(problem.design, folds)

    def decompositions(weight: float, shift: Floats) -> Iterator[tuple[Floats, Floats, int]]:
        for done, split in enumerate(scored, 1):
            fitted, held_out = split.residuals(problem.rows)
            e, vectors = np.linalg.eigh(shifted(weight / len(fitted) * (fitted.T @ fitted), shift))
            yield e, np.square(held_out @ vectors).sum(axis=0), len(held_out)
            progress("Decomposing folds", done, len(scored))

    unshifted = [] if target.ndim else list(decompositions(1.0, np.zeros(())))

    def score(penalty: float) -> float:
        weight, shift = estimator.blend(penalty, target)
        rescaled = ((weight * np.maximum(d, 0) + shift, z, m) for d, z, m in unshifted)
        total = n_scored = 0.0
        for e, squares, count in decompositions(weight, shift) if target.ndim else rescaled:
            values = estimator.precision_values(e, penalty)
            total += squares @ values - count * np.log(values).sum()
            n_scored += count
        return float(total / n_scored) + problem.hidden_score(penalty)

    return score


@dataclass(frozen=True)
class _Rotated:
    """The rows in some eigenbasis."""

    coordinates: Floats

    @cached_property
    def squares(self) -> Floats:
        return np.square(self.coordinates)

    @cached_property
    def squared_covariance(self) -> Floats:
        return np.square(self.coordinates.T @ self.coordinates / len(self.coordinates))


def _diagonalizer(
    problem: Problem, divisor: int
) -> Callable[[float], tuple[float, Floats, _Rotated]]:
    """For any λ: the weight a, the eigenvalues of a·YᵀY/divisor + M, and the rotated rows."""
    rows, target = problem.rows, problem.target
    unrotated = _Rotated(rows)
    covariance = (rows.T @ rows if target.ndim else unrotated.squares.sum(axis=0)) / divisor

    def diagonalize(penalty: float) -> tuple[float, Floats, _Rotated]:
        weight, shift = problem.estimator.blend(penalty, target)
        if not target.ndim:
            return weight, weight * covariance + shift, unrotated
        e, vectors = np.linalg.eigh(shifted(weight * covariance, shift))
        return weight, e, _Rotated(rows @ vectors)

    return diagonalize
