"""What the plain correlations of some pairs say about chance, however the pairs were chosen.

The ridge magnifies weak directions, so variables that are only noise can score highly together.
Their plain correlation gives them away, as its law under independence is known.
"""

import numpy as np
from scipy.special import gammaln

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.estimation import Fit
from ragsnet.qvalues import q_values
from ragsnet.selection.null import p_values
from ragsnet.selection.outliers import effective_freedom, outlier_caution
from ragsnet.selection.pairs import correlations

CHANCE_PER_LFDR = 2
"""So the default allows 2% of independent pairs. At 1%, studies of 20 samples lose known pairs."""


def marginal_p_values(
    fit: Fit, first: Indices, second: Indices, threads: int = 1, plain: Floats | None = None
) -> Floats:
    """Each pair's test of independence by its correlation, allowing for outliers and ties.

    `plain` holds the correlations, if they are known already.
    """
    if plain is None:
        plain = correlations(fit.sample_covariance, first, second, threads)
    caution = outlier_caution(fit)
    pvalues = p_values(plain / (caution[first] * caution[second]), effective_freedom(fit))
    if fit.n_detected is not None:
        n, detected = fit.n_samples, np.minimum(fit.n_detected[first], fit.n_detected[second])
        tied = np.flatnonzero(detected < n - 1)
        pvalues[tied] = np.maximum(pvalues[tied], _by_coinciding(plain[tied], detected[tied], n))
    return pvalues


def _by_coinciding(plain: Floats, m: Indices, n: int) -> Floats:
    """The chance that a shuffle pairs up the m detected samples of n, and that they then agree.

    For counts that are mostly 0, that is far likelier than the law of a correlation allows.
    """
    agreeing = np.maximum(p_values(plain, np.maximum(m, 2)), np.exp(-gammaln(m + 1)))
    return np.asarray(agreeing * np.exp(gammaln(m + 1) + gammaln(n - m + 1) - gammaln(n + 1)))


def is_self_consistent(pvalues: Floats, n_pairs: int, level: float) -> Mask:
    """The largest set R of some pairs whose p-values are all at most level·|R|/N.

    That holds its expected share of independent pairs to the level, however the candidates were
    chosen from the N pairs (Blanchard and Roquain 2008).
    """
    return q_values(pvalues, n_pairs) <= level


def chance_bound(pvalues: Floats, n_pairs: int) -> float:
    """At most this share of some pairs is expected to be independent.

    About N·t independent pairs of all N have p ≤ t, and at worst those above t are independent too.
    """
    ordered = np.sort(pvalues)
    at_worst = n_pairs * ordered + np.arange(len(ordered))[::-1]
    return float(at_worst.min(initial=len(ordered)) / max(len(ordered), 1))
