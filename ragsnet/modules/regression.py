"""The linear model of module scores on one trait."""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.preparing import normal_scores, orthonormal_basis

_TINY = 1e-8
_FEW_SAMPLES = 20
_FEW_SHARE = 1 / 8


@dataclass(frozen=True)
class Coefficients:
    """Arrays with a row for each regressor that can be estimated, and a column for each score."""

    regressors: Indices
    estimate: Floats
    low: Floats
    high: Floats
    pvalue: Floats
    guarded_pvalue: Floats
    """The same, unless a few samples carry the estimate: then no lower than the ranks give."""
    correlation: Floats


def regress(
    scores: Floats, regressors: Floats, covariates: Floats, subjects: Indices | None
) -> Coefficients | None:
    """Least squares, or None if the covariates leave nothing to estimate or to test it against."""
    from scipy.special import stdtr, stdtrit

    if subjects is not None:
        scores, regressors, covariates = _independent(scores, regressors, covariates, subjects)
    units = np.linalg.norm(regressors - regressors.mean(axis=0), axis=0)
    regressors = (regressors - regressors.mean(axis=0)) / np.where(units > 0, units, 1)
    kept = _estimable(regressors, orthonormal_basis(covariates))
    nuisance = orthonormal_basis(np.c_[covariates, np.delete(regressors, kept, axis=1)])
    design = np.c_[regressors[:, kept], nuisance]
    if not len(kept) or len(design) <= design.shape[1]:
        return None

    freedom = len(design) - design.shape[1]
    estimate, error = (values[: len(kept)] / units[kept, None] for values in _fit(scores, design))
    t, margin = estimate / error, error * stdtrit(freedom, 0.975)
    # Where an estimate averages few samples, the t test trusts the tails of the scores to be
    # Gaussian. Those of a module that is on in one sample are far from it.
    guarded = np.abs(t)
    if (is_fragile := _rests_on_few(design)[: len(kept)]).any():
        by_ranks = np.abs(np.divide(*_fit(normal_scores(scores), design)))[: len(kept)]
        guarded[is_fragile] = np.minimum(guarded, by_ranks)[is_fragile]
    return Coefficients(
        regressors=kept,
        estimate=estimate,
        low=estimate - margin,
        high=estimate + margin,
        pvalue=2 * stdtr(freedom, -np.abs(t)),
        guarded_pvalue=2 * stdtr(freedom, -guarded),
        correlation=t / np.sqrt(t**2 + freedom),
    )


def _fit(scores: Floats, design: Floats) -> tuple[Floats, Floats]:
    """The coefficients and their standard errors. All scores share one model's design."""
    from statsmodels.regression.linear_model import OLS

    model = OLS(scores, design, hasconst=True).fit()
    coefficients = model.params.reshape(design.shape[1], -1)
    variances = np.square(scores - design @ coefficients).sum(axis=0) / model.df_resid
    factors = model.normalized_cov_params.diagonal()
    return coefficients, np.sqrt(np.outer(factors, np.maximum(variances, 1e-30)))


def _rests_on_few(design: Floats) -> Mask:
    """A coefficient Σwᵢyᵢ rests on (Σw²)²/Σw⁴ samples: about m, for a rare level of m."""
    squares = np.linalg.pinv(design) ** 2
    counts = squares.sum(axis=1) ** 2 / np.square(squares).sum(axis=1)
    return np.asarray(counts < min(_FEW_SAMPLES, _FEW_SHARE * len(design)))


def _independent(
    scores: Floats, regressors: Floats, covariates: Floats, subjects: Indices
) -> tuple[Floats, Floats, Floats]:
    """A model whose errors are independent although subjects repeat.

    A trait that varies mostly within subjects is tested there, with an intercept for each. Any
    other is tested between them, on their means. Both tests are exact, however few the subjects.
    """
    indicators = (subjects[:, None] == np.unique(subjects)).astype(float)
    averaging = indicators.T / indicators.sum(axis=0)[:, None]
    within = np.square(regressors - indicators @ (averaging @ regressors)).sum()
    # Of a trait that is dealt at random to pairs of samples, half lies within the pairs.
    if within > np.square(regressors - regressors.mean(axis=0)).sum() / 4:
        return scores, regressors, np.c_[covariates, indicators]
    return averaging @ scores, averaging @ regressors, averaging @ covariates


def _estimable(regressors: Floats, basis: Floats) -> Indices:
    """The regressors that take part in no exact relation with the others and the basis."""
    left = regressors - basis @ (basis.T @ regressors)
    sizes, relations = np.linalg.eigh(left.T @ left)
    return np.flatnonzero(np.square(relations[:, sizes < _TINY]).sum(axis=1) < _TINY)
