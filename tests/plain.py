"""The slow, plain formulas, which judge the fast ones."""

import numpy as np
from scipy import optimize, stats


def standardized(values):
    return (values - values.mean(axis=0)) / values.std(axis=0)


def covariance(values):
    return np.cov(values, rowvar=False, bias=True)


def precision(sample_covariance, penalty, target, estimator="ridge"):
    if estimator == "archetype-1":
        return np.linalg.inv((1 - penalty) * sample_covariance + penalty * np.linalg.inv(target))
    if estimator == "archetype-2":
        return np.linalg.inv(sample_covariance + penalty * np.eye(len(target)))
    e, vectors = np.linalg.eigh(sample_covariance - penalty * target)
    e = e.astype(np.longdouble)  # The paper's formula cancels for large λ.
    return (vectors / (np.sqrt(penalty + e**2 / 4) + e / 2).astype(float)) @ vectors.T


def partial_correlations(precision):
    scales = np.sqrt(np.diag(precision))
    return 2 * np.eye(len(precision)) - precision / np.outer(scales, scales)


def cv_score(values, folds, penalty, target, estimator="ridge", design=None):
    """Refit the regression and the precision matrix in every fold."""
    design = np.ones((len(values), 1)) if design is None else design
    total = 0.0
    for fold in np.unique(folds):
        training = folds != fold
        residuals = values - design @ np.linalg.lstsq(design[training], values[training])[0]
        fitted, held_out = residuals[training], residuals[~training]
        estimate = precision(fitted.T @ fitted / len(fitted), penalty, target, estimator)
        total += np.sum(held_out @ estimate * held_out)
        total -= len(held_out) * np.linalg.slogdet(estimate)[1]
    return total / len(values)


def direct_test(values, first, second, given, design):
    """The p-value of `second` in the least-squares regression of `first` on it and `given`."""
    regressors = np.column_stack([values[:, [second, *given]], design])
    coefficients, (residual_sum,), rank, _ = np.linalg.lstsq(regressors, values[:, first])
    freedom = len(values) - rank
    error = np.sqrt(residual_sum / freedom * np.linalg.inv(regressors.T @ regressors)[0, 0])
    return 2 * stats.t.sf(abs(coefficients[0]) / error, freedom)


def censored_kappa(pcor, cutoff):
    squares = pcor[np.abs(pcor) <= cutoff] ** 2

    def loss(log_kappa):
        null = stats.beta(0.5, (np.exp(log_kappa) - 1) / 2)
        return null.logcdf(cutoff**2) - null.logpdf(squares).mean()

    return np.exp(optimize.minimize_scalar(loss, bounds=(1, 20), options={"xatol": 1e-8}).x)
