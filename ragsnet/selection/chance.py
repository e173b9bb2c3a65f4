"""The share of a network's edges that is chance.

The plain correlations bound it. Where that bound is loose, two measures take its place, as each
sees what the other misses: decoys, and the edges of variables that are only noise.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import binom

from ragsnet.arrays import Floats
from ragsnet.errors import DataError, LimitError
from ragsnet.estimation import Fit
from ragsnet.messages import Progress, Remarks
from ragsnet.selection.decoys import DecoyCounts, draw_decoys
from ragsnet.selection.marginal import chance_bound, is_self_consistent
from ragsnet.selection.pairs import PairList
from ragsnet.settings.rules import Rule
from ragsnet.settings.selection import TOLERATED_CHANCE

MANY_EDGES = 2 * TOLERATED_CHANCE
"""If this share of the edges is suspect, and half of those are chance, it calls for a warning."""
_SIMULATED_VARIABLES = 2000
_NOISE_CLASSES = 5
"""With 2, weak but real variables count as noise; with 10, too few are left to count."""


@dataclass(frozen=True)
class Chance:
    share: float | None = None
    """None if nothing can tell, or nothing was asked to."""
    bound: float | None = None
    n_decoys: int = 0
    is_of_rare_variables: bool = False
    """Whether the share is only a bound, as few samples detect the ends of many edges."""


def measure_chance(
    fit: Fit,
    rule: Rule,
    edges: PairList,
    pvalues: Floats,
    n_decoys: int | None,
    remarks: Remarks,
    threads: int,
    progress: Progress,
) -> Chance:
    """Of edges with these marginal p-values. Decoys are drawn on request, or if they can tell."""
    if not len(edges):
        return Chance()
    bound = chance_bound(pvalues, math.comb(fit.n_variables, 2))
    is_tight = bound <= TOLERATED_CHANCE
    by_bound = Chance(bound if is_tight else None, bound)
    if rule.regresses and _rest_on_few_samples(fit, edges):  # A decoy has no ties, and sees none.
        return Chance(bound, bound, is_of_rare_variables=True)
    if n_decoys == 0 or (is_tight and n_decoys is None):
        return by_bound
    if fit.target.ndim == 2:
        origin = "the other groups (unless --fusion is 0)" if fit.fusion else "a target"
        remarks.notes.append(
            f"Drew no decoys, as they cannot mix the data that the fit takes from {origin}."
        )
        return by_bound
    try:
        decoys = draw_decoys(fit, rule, len(edges), n_decoys, threads, progress)
    except (DataError, LimitError) as obstacle:  # The edges are no worse for it.
        remarks.warnings.append(f"Drew no decoys. {obstacle}")
        decoys = DecoyCounts()
    # A regression tests noise exactly, and rightly keeps pairs whose plain correlation is weak.
    of_noise = 0.0 if rule.regresses else noise_share(fit, edges, pvalues)
    if decoys.share is None and of_noise <= TOLERATED_CHANCE:
        return replace(by_bound, n_decoys=decoys.n_decoys)
    return Chance(min(bound, max(decoys.share or 0, of_noise)), bound, decoys.n_decoys)


def _rest_on_few_samples(fit: Fit, edges: PairList) -> bool:
    """Whether many edges join variables so rarely detected that some pair would coincide."""
    if fit.n_detected is None:
        return False
    n = fit.n_samples
    detected = np.maximum(fit.n_detected[edges.first], fit.n_detected[edges.second])
    is_rare = (2 * detected <= n) & (binom(n, detected) < fit.n_variables**2 / 2)
    return bool(is_rare.mean() > MANY_EDGES)


def noise_share(fit: Fit, edges: PairList, pvalues: Floats) -> float:
    """The share of edges whose plain correlation may be chance, and that have noise at an end."""
    is_doubtful = ~is_self_consistent(pvalues, math.comb(fit.n_variables, 2), TOLERATED_CHANCE)
    real = 1 - noise_probabilities(fit)
    return float(np.mean(is_doubtful * (1 - real[edges.first] * real[edges.second])))


def noise_probabilities(fit: Fit) -> Floats:
    """For each variable, the probability that it is independent of all others.

    Variables are classed by the sum of their squared correlations, into classes that simulated
    noise fills equally. The weakest class is taken to be all noise (as in Storey 2002), and each
    other class to hold as much.
    """
    covariance, freedom = fit.sample_covariance, fit.degrees_of_freedom
    d, random = covariance.eigenvalues, np.random.default_rng(0)
    variances = covariance.diagonal()
    # Each other variable counts by its variance, which is 1 in standardised data.
    sums = np.einsum("jk,jk,k->j", covariance.vectors, covariance.vectors, d**2) / variances
    sums = (sums - variances) / (d.sum() - variances)

    squares = np.square(random.standard_normal((_SIMULATED_VARIABLES, len(d))))
    outside = random.gamma(max(freedom - len(d), 0) / 2, 2, _SIMULATED_VARIABLES)
    simulated = squares @ d / (squares.sum(axis=1) + outside) / d.sum()
    limits = np.quantile(simulated, np.arange(1, _NOISE_CLASSES) / _NOISE_CLASSES)
    classes = np.searchsorted(limits, sums)
    counts = np.bincount(classes, minlength=_NOISE_CLASSES)
    return np.asarray(np.minimum(1, counts[0] / counts[classes]))
