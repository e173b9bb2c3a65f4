"""The expected value of a measurement that fell below a detection limit.

On the log scale variable j is normal with mean μⱼ and variance σⱼ². Sample i loses a value x with
probability Φ((ρᵢ − x)/ζ): ρᵢ is its limit, and ζ says how soft the limits are. Where gaps have
nothing to do with level, ζ comes out large and a gap gets its variable's mean.
"""

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask, chunks
from ragsnet.preparing.scale import known_moments

_SOFTNESSES = 2.0 ** np.arange(-2, 8)  # Typical standard deviations: from sharp to no limit.
_ROUNDS, _NEWTON_STEPS = 4, 8  # Of fitting the limits. MaxQuant's intensities settle in 3 and 5.
_EM_STEPS = 12  # For the moments. Those of a variable with many gaps are the slowest to settle.
_BINS = 50  # Variables of about the same mean are pooled, so the cost does not grow with them.
_PSEUDOCOUNT = 1e-3  # Keeps the limit finite in a sample that lacks nothing.
_PRIOR_SAMPLES = 2  # A variance from few values is pulled towards the typical one.


def fill_below_limit(logs: Floats, sampled: Indices) -> Floats:
    """A copy without NaN. The limits are estimated from the `sampled` columns."""
    values = logs[:, sampled]
    _, spreads, _ = known_moments(values)
    typical = float(np.median(spreads[spreads > 0])) if spreads.any() else 1.0
    means, variances = _observed_moments(values, typical)
    for _ in range(_ROUNDS):
        limits, softness = _fit_limits(np.isnan(values), means, variances, typical)
        _, means, variances = _complete(values, limits, softness, typical)

    filled = logs.copy()
    incomplete = np.flatnonzero(np.isnan(logs).any(axis=0))
    for block in chunks(len(incomplete), 1024):
        columns = incomplete[block]
        filled[:, columns], _, _ = _complete(logs[:, columns], limits, softness, typical)
    return filled


def _observed_moments(values: Floats, typical: float) -> tuple[Floats, Floats]:
    means, spreads, counts = known_moments(values)
    return means, _moderated(counts * spreads**2, counts, typical)


def _moderated(squares: Floats, counts: Floats | int, typical: float) -> Floats:
    return (squares + _PRIOR_SAMPLES * typical**2) / (counts + _PRIOR_SAMPLES)


def _complete(
    values: Floats, limits: Floats, softness: float, typical: float
) -> tuple[Floats, Floats, Floats]:
    """Expectation–maximisation: the filled values, and each variable's mean and variance."""
    rows, columns = np.nonzero(np.isnan(values))
    means, variances = _observed_moments(values, typical)
    filled = values.copy()
    for _ in range(_EM_STEPS):
        scale = np.sqrt(variances + softness**2)[columns]
        z, pull = (limits[rows] - means[columns]) / scale, variances[columns] / scale
        hazard = _inverse_mills(z)
        filled[rows, columns] = means[columns] - pull * hazard
        uncertainty = variances[columns] - pull**2 * hazard * (z + hazard)
        means = filled.mean(axis=0)
        squares = len(filled) * filled.var(axis=0) + np.bincount(columns, uncertainty, len(means))
        variances = _moderated(squares, len(filled), typical)
    return filled, means, variances


def _fit_limits(
    missing: Mask, means: Floats, variances: Floats, typical: float
) -> tuple[Floats, float]:
    """A probit regression of each sample's gaps on the variables' means, at the likeliest ζ."""
    from scipy.special import log_ndtr, ndtri

    bins = np.array_split(np.argsort(means, kind="stable"), min(len(means), _BINS))
    lost = np.column_stack([missing[:, columns].sum(axis=1) for columns in bins]) + _PSEUDOCOUNT
    kept = np.array(list(map(len, bins))) - lost + 2 * _PSEUDOCOUNT
    centres, spreads = np.transpose([(means[b].mean(), variances[b].mean()) for b in bins])
    depths = ndtri(lost.sum(axis=1) / (lost + kept).sum(axis=1))
    candidates = []
    for softness in typical * _SOFTNESSES:
        scales = np.sqrt(spreads + softness**2)
        limits = centres.mean() + scales.mean() * depths
        for _ in range(_NEWTON_STEPS):
            z = (limits[:, None] - centres) / scales
            below, above = _inverse_mills(z), _inverse_mills(-z)
            slope = (lost * below - kept * above) / scales
            curvature = (lost * below * (z + below) + kept * above * (above - z)) / scales**2
            limits = limits + slope.sum(axis=1) / curvature.sum(axis=1)
        z = (limits[:, None] - centres) / scales
        candidates.append(((lost * log_ndtr(z) + kept * log_ndtr(-z)).sum(), limits, softness))
    _, limits, softness = max(candidates, key=lambda candidate: candidate[0])
    return limits, float(softness)


def _inverse_mills(z: Floats) -> Floats:
    """φ(z)/Φ(z), which does not underflow in this form."""
    from scipy.special import erfcx

    return np.asarray(np.sqrt(2 / np.pi) / erfcx(-z / np.sqrt(2)))
