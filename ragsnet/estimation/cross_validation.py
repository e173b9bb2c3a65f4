"""Scores for a penalty: the mean of −ln|Ω| + yᵀΩy over rows that Ω was fitted without.

Held-out rows are centred, or adjusted for covariates, with the training rows' coefficients.
(rags2ridges leaves them uncentred, so its λ moves when a constant is added to the data.)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, Indices, chunks
from ragsnet.estimation.conditioning import within_range
from ragsnet.estimation.estimators import Estimator, shifted
from ragsnet.estimation.folds import HoldOut, require_scored
from ragsnet.estimation.interpolation import Interpolation
from ragsnet.estimation.scaled import ScaledData
from ragsnet.estimation.shrinkage import Shrinkage
from ragsnet.estimation.spectrum import Spectrum
from ragsnet.messages import Progress
from ragsnet.preparing import orthonormal_basis
from ragsnet.system.threads import thread_map

Score = Callable[[float], float]

_TYPICAL_TRIALS = 25  # Of one search: 13 decades, and Brent's steps.
# What is 0 but for rounding: an eigenvalue of I − H, and a row's squared weight in its eigenvector.
_NO_SLACK, _NO_WEIGHT = 1e-8, 1e-12
_FOLDS_PER_TASK = 1024  # A few milliseconds' work, which is worth a thread.
_GATHERED_VALUES = 4 * CACHED_VALUES  # So that each stretch of eigenvalues is worth its call.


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
    def of(cls, data: ScaledData, shrinkage: Shrinkage) -> Self:
        design, estimator, target = data.dataset.design, shrinkage.estimator, shrinkage.target
        if not target.ndim:
            n_hidden, scalar = data.covariance.n_hidden, np.asarray(target)
            return cls(data.coordinates, n_hidden, design, estimator, scalar, float(scalar))
        span = shrinkage.span
        return cls(
            data.within(span),
            span.n_hidden,
            design,
            estimator,
            span.compress(target) if isinstance(target, Spectrum) else target,
            span.value_outside(target),
        )

    @cached_property
    def largest_target(self) -> Floats:
        """The target's largest eigenvalue."""
        target = self.target
        return np.asarray((np.linalg.eigvalsh(target) if target.ndim == 2 else target).max())

    def hidden_score(self, penalty: float) -> float:
        if not self.n_hidden:
            return 0.0
        _, shift = self.estimator.blend(penalty, np.asarray(self.hidden_target))
        return -self.n_hidden * float(np.log(self.estimator.precision_values(shift, penalty)))


def exact(problem: Problem, folds: Indices, progress: Progress, threads: int = 1) -> Score:
    """Leave out each fold in turn. A fold may be a single row."""
    order = np.argsort(folds, kind="stable")
    _, sizes = np.unique(folds, return_counts=True)
    size_of_row = np.repeat(sizes, sizes)
    parts: list[_ScoredFolds] = []
    refitted: list[Indices] = []
    for size in np.unique(sizes).tolist():
        members = order[size_of_row == size].reshape(-1, size)
        if _is_cheaper_to_downdate(problem, *members.shape):
            parts.append(_downdated(problem, members, threads))
        else:
            refitted.extend(members)
    parts.append(_refitted(problem, refitted, progress))
    n_scored = sum(part.n_scored for part in parts)
    require_scored(n_scored)

    def score(penalty: float) -> float:
        total = sum(part.loss(penalty) for part in parts if part.n_scored)
        return total / n_scored + problem.hidden_score(penalty)

    return score


def approximate_leave_one_out(problem: Problem) -> Score:
    """The paper's approximation. Its sum over rows collapses to Σ(yᵀΩy)² − n·tr(ΩSΩS)."""
    n = len(problem.rows)
    diagonalize = _diagonalizer(problem, problem.rows, n)

    def score(penalty: float) -> float:
        _, e, rotated = diagonalize(penalty)
        values = problem.estimator.precision_values(e, penalty)
        quadratic = rotated.squares @ values
        optimism = quadratic @ quadratic - n * values @ rotated.squared_covariance @ values
        fitted = quadratic.mean() - np.log(values).sum() + problem.hidden_score(penalty)
        return float(fitted + optimism / (n * (n - 1)))

    return score


class _ScoredFolds(NamedTuple):
    """Some folds: the sum of their losses at any λ, and the rows that it is over."""

    loss: Score
    n_scored: int


def _is_cheaper_to_downdate(problem: Problem, n_folds: int, size: int) -> bool:
    """By the operations of one search, weighted as they were timed."""
    n, k = problem.rows.shape
    decomposing = 2 * n * k**2 + 12 * k**3
    downdating = _TYPICAL_TRIALS * n_folds * size**2 * (300 * k + 15_000 * size)
    if problem.target.ndim:
        return size == 1 or downdating < _TYPICAL_TRIALS * (n_folds - 1) * decomposing
    return size == 1 or downdating < n_folds * decomposing


def _downdated(problem: Problem, members: Indices, threads: int) -> _ScoredFolds:
    """Without refitting: leaving m rows out changes YᵀY by a matrix of rank m.

    `members` has the rows of one fold in each of its own rows.
    """
    estimator, size = problem.estimator, members.shape[1]
    mixing, emphasis, counts = _deletions(problem, members)
    n_training = len(problem.rows) - size
    tasks = list(chunks(len(members), _FOLDS_PER_TASK))
    threads = min(threads, len(tasks))
    if problem.target.ndim:
        terms_at = _rotated_terms(problem, members, mixing)
    else:
        terms_at = _gathered_terms(problem, members, mixing, threads)

    def loss(penalty: float) -> float:
        e, nodes, products = terms_at(penalty)
        weight, floor = estimator.blend(penalty, problem.largest_target)
        log_determinant = np.log(estimator.precision_values(e, penalty)).sum()

        def loss_of(some: slice) -> float:
            with within_range(penalty):  # Each thread has its own handling of overflow.
                change, quadratic = estimator.downdate(
                    nodes, products[some], weight / n_training, float(floor), penalty
                )
                determinants = counts[some] @ (change - log_determinant)
                return float(determinants + np.vdot(emphasis[some], quadratic))

        return sum(thread_map(loss_of, tasks, threads))

    return _ScoredFolds(loss, int(counts.sum()))


class _Terms(NamedTuple):
    """What a downdate takes at one λ."""

    eigenvalues: Floats
    nodes: Floats
    """The eigenvalues, or what stands in for them."""
    products: Floats


def _rotated_terms(problem: Problem, members: Indices, mixing: Floats) -> Callable[[float], _Terms]:
    """Under a matrix as the target, each λ has eigenvectors of its own."""
    n_training = len(problem.rows) - members.shape[1]
    diagonalize = _diagonalizer(problem, mixing @ problem.rows[members], n_training)

    def terms_at(penalty: float) -> _Terms:
        _, e, rotated = diagonalize(penalty)
        return _Terms(e, e, rotated.products)

    return terms_at


def _gathered_terms(
    problem: Problem, members: Indices, mixing: Floats, threads: int
) -> Callable[[float], _Terms]:
    """Under a scalar target, one pass over the rows serves every λ."""
    rows, size = problem.rows, members.shape[1]
    d = np.einsum("ij,ij->j", rows, rows) / (len(rows) - size)
    interpolation = Interpolation.of(d, float(problem.target), len(rows))
    products = np.empty((len(members), size, size, len(interpolation.nodes)))

    def gather(some: slice) -> None:
        mixed = np.einsum("fab,fbk->fak", mixing[some], rows[members[some]])
        products[some] = interpolation.gather(_Rotated(mixed).products)

    list(thread_map(gather, chunks(len(members), _GATHERED_VALUES // (size**2 * len(d))), threads))

    def terms_at(penalty: float) -> _Terms:
        weight, shift = problem.estimator.blend(penalty, problem.target)
        return _Terms(weight * d + shift, weight * interpolation.nodes + shift, products)

    return terms_at


def _deletions(problem: Problem, members: Indices) -> tuple[Floats, Floats, Indices]:
    """For each fold, what mixes its rows into vectors u, weights c, and how many rows are scored.

    Without the fold, YᵀY is less by Σuuᵀ, and those rows' scatter is Σc·uuᵀ. With H the fold's
    block of the hat matrix and E its rows, these are Eᵀ(I − H)⁻¹E and the scatter of (I − H)⁻¹E.
    """
    basis = orthonormal_basis(problem.design)[members]
    slack, axes = np.linalg.eigh(np.eye(members.shape[1]) - basis @ basis.mT)
    is_free = (slack > _NO_SLACK)[:, None, :]
    # Where a fold alone sets a coefficient, the rows that depend on it cannot be predicted.
    is_scored = np.square(axes * ~is_free).sum(axis=2) < _NO_WEIGHT
    root = axes * is_free / np.sqrt(np.maximum(slack, _NO_SLACK))[:, None, :]
    emphasis, rotation = np.linalg.eigh(root.mT @ (root * is_scored[:, :, None]))
    return (root @ rotation).mT, emphasis, is_scored.sum(axis=1)


def _refitted(problem: Problem, members: list[Indices], progress: Progress) -> _ScoredFolds:
    """One decomposition for each fold under a scalar target; else one for each fold and λ."""
    estimator, target, positions = problem.estimator, problem.target, np.arange(len(problem.rows))
    every = (HoldOut.leaving_out(np.isin(positions, rows), problem.design) for rows in members)
    splits = [split for split in every if split.held_out.any()]

    def decompositions(weight: float, shift: Floats) -> Iterator[tuple[Floats, Floats, int]]:
        for done, split in enumerate(splits, 1):
            fitted, held_out = split.residuals(problem.rows)
            e, vectors = np.linalg.eigh(shifted(weight / len(fitted) * (fitted.T @ fitted), shift))
            yield e, np.square(held_out @ vectors).sum(axis=0), len(held_out)
            progress("Decomposing folds", done, len(splits))

    unshifted = [] if target.ndim else list(decompositions(1.0, np.zeros(())))

    def loss(penalty: float) -> float:
        weight, shift = estimator.blend(penalty, target)
        rescaled = ((weight * np.maximum(d, 0) + shift, z, m) for d, z, m in unshifted)
        total = 0.0
        for e, squares, count in decompositions(weight, shift) if target.ndim else rescaled:
            values = estimator.precision_values(e, penalty)
            total += squares @ values - count * np.log(values).sum()
        return float(total)

    return _ScoredFolds(loss, sum(int(split.held_out.sum()) for split in splits))


@dataclass(frozen=True)
class _Rotated:
    """Some vectors in an eigenbasis, along the last axis."""

    coordinates: Floats

    @cached_property
    def squares(self) -> Floats:
        return np.square(self.coordinates)

    @cached_property
    def products(self) -> Floats:
        """Of each two vectors of a fold, entry by entry."""
        return self.coordinates[:, :, None] * self.coordinates[:, None, :]

    @cached_property
    def squared_covariance(self) -> Floats:
        return np.square(self.coordinates.T @ self.coordinates / len(self.coordinates))


def _diagonalizer(
    problem: Problem, vectors: Floats, divisor: int
) -> Callable[[float], tuple[float, Floats, _Rotated]]:
    """For any λ: the weight a, the eigenvalues of a·YᵀY/divisor + M, and the vectors rotated."""
    rows, target = problem.rows, problem.target
    unrotated = _Rotated(vectors)
    covariance = (rows.T @ rows if target.ndim else np.einsum("ij,ij->j", rows, rows)) / divisor

    def diagonalize(penalty: float) -> tuple[float, Floats, _Rotated]:
        weight, shift = problem.estimator.blend(penalty, target)
        if not target.ndim:
            return weight, weight * covariance + shift, unrotated
        e, rotation = np.linalg.eigh(shifted(weight * covariance, shift))
        return weight, e, _Rotated(np.tensordot(vectors, rotation, 1))

    return diagonalize
