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


def fused(covariances, weights, targets, penalty, fusion, tolerance=1e-11):
    """Sweep over the groups, each a ridge estimate given the others, from the pooled fit."""
    pooled = np.average(covariances, axis=0, weights=weights)
    estimates = np.array([precision(pooled, penalty / np.mean(weights), t) for t in targets])
    while True:
        before = estimates.copy()
        for g, weight in enumerate(weights):
            others = np.delete(estimates - targets, g, axis=0)
            estimates[g] = precision(
                covariances[g] - fusion / weight * others.sum(axis=0),
                (penalty + len(others) * fusion) / weight,
                targets[g],
            )
        if np.linalg.norm(estimates - before) <= tolerance * np.linalg.norm(estimates):
            return estimates


def fused_cv_score(groups, folds, targets, penalty, fusion, designs=None, tolerance=1e-11):
    """Refit all groups in every fold. Each argument before the penalties has one item a group."""
    designs = designs or [np.ones((len(values), 1)) for values in groups]
    sizes, total = [len(values) for values in groups], 0.0
    for fold in np.unique(np.concatenate(folds)):
        fitted, held_out = [], []
        for values, own, design in zip(groups, folds, designs, strict=True):
            training = own != fold
            residuals = values - design @ np.linalg.lstsq(design[training], values[training])[0]
            fitted.append(residuals[training])
            held_out.append(residuals[~training])
        covariances = [rows.T @ rows / len(rows) for rows in fitted]
        weights = [len(rows) / np.mean(sizes) for rows in fitted]
        estimates = fused(covariances, weights, targets, penalty, fusion, tolerance)
        for rows, estimate in zip(held_out, estimates, strict=True):
            total += np.sum(rows @ estimate * rows) - len(rows) * np.linalg.slogdet(estimate)[1]
    return total / sum(sizes)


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
