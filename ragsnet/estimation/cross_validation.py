"""Scores for a penalty: the mean of −ln|Ω| + yᵀΩy over rows that Ω was fitted without.

Held-out rows are centred, or adjusted for covariates, with the training rows' coefficients.
(rags2ridges leaves them uncentred, so its λ moves when a constant is added to the data.)
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.errors import DataError
from ragsnet.estimation.estimators import Estimator, shifted
from ragsnet.messages import Progress
from ragsnet.preparing.covariates import orthonormal_basis

Score = Callable[[float], float]


@dataclass(frozen=True)
class Problem:
    """The centred data, with what is held fixed while λ varies.

    Under a scalar target `rows` may be the coordinates in S's eigenvectors, so that nothing here
    grows with p; `n_hidden` counts the directions in which every row is zero.
    """

    rows: Floats
    n_hidden: int
    design: Floats
    estimator: Estimator
    target: Floats

    def hidden_score(self, penalty: float) -> float:
        if not self.n_hidden:
            return 0.0
        _, shift = self.estimator.blend(penalty, self.target)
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
    splits = _splits(problem.design, folds)

    def decompositions(weight: float, shift: Floats) -> Iterator[tuple[Floats, Floats, int]]:
        for done, (training, held_out) in enumerate(splits, 1):
            coefficients = _pseudo_inverse(problem.design[training]) @ problem.rows[training]
            residuals = problem.rows - problem.design @ coefficients
            fitted = residuals[training]
            e, vectors = np.linalg.eigh(shifted(weight / len(fitted) * (fitted.T @ fitted), shift))
            yield e, np.square(residuals[held_out] @ vectors).sum(axis=0), int(held_out.sum())
            progress("Decomposing folds", done, len(splits))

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


def assign_folds(units: Indices, n_folds: int, seed: int | None) -> Indices:
    """Deal rows, or groups of rows, into folds: in turn, or shuffled if there is a seed."""
    _, units = np.unique(units, return_inverse=True)
    n_units = int(units.max()) + 1
    if n_folds > n_units:
        raise DataError(f"--cv {n_folds} asks for more folds than the {n_units} samples or groups.")
    order = np.arange(n_units) if seed is None else np.random.default_rng(seed).permutation(n_units)
    return (order % n_folds)[units]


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


def _splits(design: Floats, folds: Indices) -> Sequence[tuple[Mask, Mask]]:
    """Each fold's training rows, and those held-out rows whose covariates they can predict."""
    splits = []
    for fold in np.unique(folds):
        training = folds != fold
        unexplained = design - design @ (_pseudo_inverse(design[training]) @ design[training])
        held_out = ~training & (np.abs(unexplained).max(axis=1) < 1e-6)
        if held_out.any():
            splits.append((training, held_out))
    if not splits:
        raise DataError(
            "no held-out sample can be adjusted, because its fold holds a whole level of a "
            "covariate. --adjust-for is confounded with --group-by or the folds: drop one."
        )
    return splits


def _pseudo_inverse(design: Floats) -> Floats:
    return np.asarray(np.linalg.pinv(design, rtol=1e-9))
