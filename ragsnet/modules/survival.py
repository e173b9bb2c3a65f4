"""Times to an event, of which some are censored: the log-rank test and Cox's model."""

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Progress
from ragsnet.modules.cox import CoxModel
from ragsnet.modules.regression import Coefficients, LinearModel
from ragsnet.selection import NORMAL_975


def excess_events(times: Floats, events: Floats) -> Floats:
    """Each sample's event, less the number expected in its time: the martingale residual.

    It is positive for an early event, and negative for a long time without one. Its covariance
    with a score is the log-rank statistic.
    """
    _, index, counts = np.unique(times, return_inverse=True, return_counts=True)
    at_risk = np.cumsum(counts[::-1])[::-1]
    return events - np.cumsum(np.bincount(index, events) / at_risk)[index]


def fit_log_rank(model: LinearModel, responses: Floats) -> Coefficients:
    """The linear test of each response against the excess events."""
    fit = model.fit(responses)
    # It is too liberal where an early event meets an outlying response.
    guarded = np.maximum(fit.guarded_pvalue, model.pvalues_of_ranks(responses))
    return fit._replace(guarded_pvalue=guarded, joint_guarded_pvalue=guarded)


def fit_cox(
    model: LinearModel, scores: Floats, *, times: Floats, events: Floats, progress: Progress
) -> Coefficients:
    """R's `coxph(Surv(time, event) ~ score + covariates)`, for each column of scores.

    Args:
        model: That of the excess events, which has the units and the covariates.
        scores: Samples by modules.
        times: For each sample.
        events: Likewise.
        progress: Called after each fit.
    """
    from scipy.special import ndtr

    cox = CoxModel(model.units.firsts(times), model.units.firsts(events))
    # The baseline hazard takes the place of the intercept.
    axes = np.linalg.svd(model.covariates - model.covariates.mean(axis=0), full_matrices=False)[0]
    covariates = axes[:, :-1] * np.sqrt(len(axes))
    fits = []
    for score in model.reduced(scores).T:
        fits.append(cox.log_hazard_ratio(np.c_[score, covariates]))
        progress("Fitting Cox models", len(fits), scores.shape[1])
    estimate, error = np.array(fits).T[:, None, :]
    linear = model.fit(scores)
    # Where the fit fails, as when a score orders the events perfectly, the log-rank test stands.
    pvalue = np.where(np.isfinite(error), 2 * ndtr(-np.abs(estimate / error)), linear.pvalue)
    guarded = np.maximum(pvalue, model.pvalues_of_ranks(scores))  # As for the log-rank test.
    return Coefficients(
        estimate=estimate,
        low=estimate - NORMAL_975 * error,
        high=estimate + NORMAL_975 * error,
        pvalue=pvalue,
        guarded_pvalue=guarded,
        correlation=linear.correlation,
        joint_pvalue=pvalue,
        joint_guarded_pvalue=guarded,
        joint_correlation=linear.correlation,
    )
