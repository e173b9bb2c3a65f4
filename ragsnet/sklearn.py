"""The ridge estimator as a scikit-learn covariance estimator. Needs the `sklearn` extra."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ragsnet.errors import DataError, needing_extra
from ragsnet.estimation import TargetLike, estimate
from ragsnet.preparing import MIN_SAMPLES, Dataset, varies
from ragsnet.settings.estimation import CrossValidation, EstimatorName

with needing_extra("sklearn", "ragsnet.sklearn"):
    from sklearn.covariance import EmpiricalCovariance
    from sklearn.utils.validation import validate_data

__all__ = ["RidgeCovariance"]


class RidgeCovariance(EmpiricalCovariance):  # type: ignore[misc]
    """Covariance by the ridge precision estimator; `ragsnet.estimate` explains the parameters.

    Unlike `ragsnet.estimate`, this drops no feature. One that is constant is taken as independent
    of the others, with their smallest variance.

    Attributes:
        location_: The mean of each feature.
        covariance_: The estimate, in the features' own units even with `standardize`.
        precision_: Its inverse.
        penalty_: The λ that was given or chosen.
    """

    store_precision = True
    assume_centered = False

    def __init__(
        self,
        *,
        estimator: EstimatorName = "ridge",
        target: TargetLike = None,
        penalty: float | None = None,
        cv: CrossValidation = "loo",
        standardize: bool = True,
    ) -> None:
        self.estimator = estimator
        self.target = target
        self.penalty = penalty
        self.cv = cv
        self.standardize = standardize

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Fit to X, of shape (n_samples, n_features). y is ignored."""
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=MIN_SAMPLES)
        n, p = values.shape
        if not len(usable := np.flatnonzero(varies(values))):
            raise DataError("Every feature is constant.")
        names = getattr(self, "feature_names_in_", [f"variable_{j + 1}" for j in range(p)])
        dataset = Dataset(
            values=values[:, usable],
            sample_names=tuple(map(str, range(n))),
            variable_names=tuple(names[j] for j in usable),
            design=np.ones((n, 1)),
        )
        fit = estimate(dataset, **self.get_params(deep=False))

        block, units = np.ix_(usable, usable), np.outer(fit.scales, fit.scales)
        covariance = fit.covariance().to_numpy() * units
        floor = covariance.diagonal().min()
        self.covariance_, self.precision_ = np.eye(p) * floor, np.eye(p) / floor
        self.covariance_[block], self.precision_[block] = (
            covariance,
            fit.precision().to_numpy() / units,
        )
        self.location_ = values.mean(axis=0)
        self.penalty_ = fit.penalty
        return self
