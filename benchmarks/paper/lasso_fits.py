"""The ridge estimator and the graphical lasso on one subsample, tuned on the same folds."""

from dataclasses import dataclass, field

import numpy as np
from sklearn.covariance import empirical_covariance, graphical_lasso, log_likelihood

import ragsnet
from ragsnet.arrays import Floats, Mask

N_FOLDS = 5
ALPHAS = 1.5 ** -np.arange(12.0)  # As shares of the largest covariance, at which no edge is left.
KINDS = {"Type I": "inverse-variance", "Type II": "zero"}


@dataclass
class Estimates:
    """By kind and method: the precision scaled to a unit diagonal, and the selected pairs."""

    precision: dict[tuple[str, str], Floats] = field(default_factory=dict)
    edges: dict[tuple[str, str], Mask] = field(default_factory=dict)
    n_lasso_fits: int = 0
    n_lasso_failures: int = 0

    def lasso(self, covariance: Floats, alpha: float, penalizes_diagonal: bool) -> Floats | None:
        self.n_lasso_fits += 1
        # Penalising the diagonal is the same as adding α to that of S.
        shifted = covariance + penalizes_diagonal * alpha * np.eye(len(covariance))
        try:
            return graphical_lasso(shifted, alpha, tol=1e-2, enet_tol=1e-5, max_iter=30)[1]
        except FloatingPointError:
            self.n_lasso_failures += 1
            return None

    def tuned_lasso(self, values: Floats, penalizes_diagonal: bool) -> Floats | None:
        """Lower α for as long as the held-out likelihood rises."""
        folds = np.arange(len(values)) % N_FOLDS
        largest = np.abs(np.triu(empirical_covariance(values), 1)).max()
        best, best_score = largest, -np.inf
        for alpha in largest * ALPHAS:
            score = 0.0
            for fold in range(N_FOLDS):
                training, held_out = values[folds != fold], values[folds == fold]
                precision = self.lasso(empirical_covariance(training), alpha, penalizes_diagonal)
                scatter = empirical_covariance(
                    held_out - training.mean(axis=0), assume_centered=True
                )
                score += -np.inf if precision is None else log_likelihood(scatter, precision)
            if score > best_score:
                best, best_score = alpha, score
            elif alpha < largest / 4:  # Above that the fits are nearly diagonal, and scores flat.
                break
        return self.lasso(empirical_covariance(values), best, penalizes_diagonal)


def unit_diagonal(precision: Floats) -> Floats:
    scales = np.sqrt(precision.diagonal())
    return precision / np.outer(scales, scales)


def estimate_both(values: Floats) -> Estimates:
    upper = np.triu_indices(values.shape[1], 1)
    found = Estimates()
    for kind, target in KINDS.items():
        if (lasso := found.tuned_lasso(values, target == "zero")) is None:
            continue
        fit = ragsnet.estimate(values, target=target, cv=N_FOLDS, standardize=False)
        found.precision[kind, "lasso"] = unit_diagonal(lasso)
        found.precision[kind, "ridge"] = unit_diagonal(fit.precision().to_numpy())
        found.edges[kind, "lasso"] = lasso[upper] != 0
        n_edges = int(found.edges[kind, "lasso"].sum())
        rules = {"ridge": {"method": "lfdr"}, "matched ridge": {"top": max(1, n_edges)}}
        for method, rule in rules.items():
            found.edges[kind, method] = (
                ragsnet.select(fit, decoys=0, **rule).adjacency().toarray()[upper] != 0
            )
    return found
