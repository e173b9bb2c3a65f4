"""Cox's proportional hazards model, with Efron's (1977) rule for tied events.

Hundreds of modules meet the same outcome, so its risk sets are laid out once. In the order of
falling time, each is a stretch from the first sample, and its sums are running sums.
"""

import numpy as np

from ragsnet.arrays import Floats

_LAST_STEP = 1e-5  # Newton's method squares the error at each step, so about 1e-10 is left.
_MOST_STEPS = 20  # As in R.
_SINGULAR = 1e-12  # About R's `toler.chol`. It drops a covariate that all those at risk share.


class CoxModel:
    """One outcome, to be fitted by any number of designs."""

    def __init__(self, times: Floats, events: Floats) -> None:
        self._order = np.lexsort((events, -times))
        self._events = np.flatnonzero(events[self._order])
        falling = -times[self._order][self._events]
        first, last = falling.searchsorted(falling), falling.searchsorted(falling, "right") - 1
        # The k-th of d tied events, from 0, meets a risk set that has lost k/d of each of them.
        lost = (np.arange(len(first)) - first) / (last + 1 - first)
        self._shares = np.array([1 - lost, lost])
        self._lengths = np.array([self._events[last] + 1, self._events[first]])
        """Each risk set mixes two stretches: one with the tied events, and one without them."""

    def log_hazard_ratio(self, design: Floats) -> tuple[float, float]:
        """That of the first column, and its standard error. NaN if there is no finite estimate."""
        with np.errstate(all="ignore"):
            try:
                estimate, variance = self._maximum(design[self._order])
            except np.linalg.LinAlgError:
                return np.nan, np.nan
        return (estimate, variance**0.5) if 0 < variance < np.inf else (np.nan, np.nan)

    def _maximum(self, design: Floats) -> tuple[float, float]:
        """The first coefficient and its variance, by Newton's method.

        Only that one must settle. A covariate's runs off if one of its levels has no event.
        """
        coefficients = step = np.zeros(design.shape[1])
        best = -np.inf
        for _ in range(_MOST_STEPS):
            likelihood, gradient, information = self._derivatives(design, coefficients + step)
            is_last = best > -np.inf and np.abs(step).max() < _LAST_STEP
            if not (likelihood >= best or is_last):
                step = step / 2
                continue
            best, coefficients = likelihood, coefficients + step
            covariance = np.linalg.pinv(information, _SINGULAR, hermitian=True)
            step = covariance @ gradient
            if is_last:
                break
        if abs(step[0]) < _LAST_STEP and np.isclose(covariance[0] @ information[0], 1):
            return float(coefficients[0]), float(covariance[0, 0])
        return np.nan, np.nan

    def _derivatives(self, design: Floats, coefficients: Floats) -> tuple[float, Floats, Floats]:
        """The partial log-likelihood, its gradient, and the information matrix."""
        predictors = design @ coefficients
        hazards = np.exp(predictors)
        running = np.zeros((len(design) + 1, design.shape[1] + 1))
        running[1:, 0], running[1:, 1:] = hazards, hazards[:, None] * design
        sums = np.einsum("se,sek->ek", self._shares, running.cumsum(axis=0)[self._lengths])
        totals, means = sums[:, 0], sums[:, 1:] / sums[:, :1]
        # A sample expects its share of the event of every stretch that reaches it.
        by_length = np.bincount(
            self._lengths.ravel(), (self._shares / totals).ravel(), len(running)
        )
        expected = hazards * by_length[:0:-1].cumsum()[::-1]
        return (
            float(predictors[self._events].sum() - np.log(totals).sum()),
            design[self._events].sum(axis=0) - means.sum(axis=0),
            (design.T * expected) @ design - means.T @ means,
        )
