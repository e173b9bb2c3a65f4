"""The linear model of module scores on one trait."""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.preparing import orthonormal_basis

_TINY = 1e-8


@dataclass(frozen=True)
class Coefficients:
    """Arrays with a row for each regressor that can be estimated, and a column for each score."""

    regressors: Indices
    estimate: Floats
    low: Floats
    high: Floats
    pvalue: Floats
    correlation: Floats


def regress(
    scores: Floats, regressors: Floats, covariates: Floats, subjects: Indices | None
) -> Coefficients | None:
    """Least squares, or None if the covariates leave nothing to estimate or to test it against."""
    from scipy.special import stdtr, stdtrit
    from statsmodels.regression.linear_model import OLS

    if subjects is not None:
        scores, regressors, covariates = _independent(scores, regressors, covariates, subjects)
    units = np.linalg.norm(regressors - regressors.mean(axis=0), axis=0)
    regressors = (regressors - regressors.mean(axis=0)) / np.where(units > 0, units, 1)
    kept = _estimable(regressors, orthonormal_basis(covariates))
    nuisance = orthonormal_basis(np.c_[covariates, np.delete(regressors, kept, axis=1)])
    design = np.c_[regressors[:, kept], nuisance]
    if not len(kept) or len(design) <= design.shape[1]:
        return None

    # All scores share the design, so one model serves for all.
    model = OLS(scores, design, hasconst=True).fit()
    parameters, freedom = model.params.reshape(design.shape[1], -1), model.df_resid
    variances = np.square(scores - design @ parameters).sum(axis=0) / freedom
    factors = model.normalized_cov_params.diagonal()[: len(kept)]
    estimate = parameters[: len(kept)] / units[kept, None]
    error = np.sqrt(np.outer(factors, np.maximum(variances, 1e-30))) / units[kept, None]
    t, margin = estimate / error, error * stdtrit(freedom, 0.975)
    return Coefficients(
        regressors=kept,
        estimate=estimate,
        low=estimate - margin,
        high=estimate + margin,
        pvalue=2 * stdtr(freedom, -np.abs(t)),
        correlation=t / np.sqrt(t**2 + freedom),
    )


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
