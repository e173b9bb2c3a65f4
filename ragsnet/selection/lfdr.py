"""Selection by local false discovery rate."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ragsnet.estimation import Fit
from ragsnet.selection.distribution import Distribution, bin_edge_below
from ragsnet.selection.marginal import CHANCE_PER_LFDR, is_self_consistent, marginal_p_values
from ragsnet.selection.mixture import Mixture
from ragsnet.selection.null import Null, fit_bounded_null, fit_null, misfit
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.pair_scan import PairScan
from ragsnet.settings.selection import MIN_PAIRS

_FIRST_EXACT = 2000
_LOW_ETA0 = 0.8
_LARGE_MISFIT = 0.03  # Simulated Gaussian data stay under 2%; strongly skewed data reach 4%.
_KOLMOGOROV = 1.63  # Over √n, the gap that chance passes in 1% of samples.
_EVEN_ODDS = 0.5


def select_pooled(scan: PairScan, max_lfdr: float) -> Outcome:
    """The paper's rule."""
    outcome, magnitudes = _select(scan, max_lfdr, partial(fit_null, scan.signed()))
    if outcome.null and magnitudes.total >= MIN_PAIRS:
        outcome.warnings.extend(_about_fit(outcome.null, magnitudes))
    return outcome


def select_per_variable(fit: Fit, scan: PairScan, max_lfdr: float) -> Outcome:
    """The pairs whose score stands out, and whose plain correlation is no chance either."""
    outcome, _ = _select(scan, max_lfdr, partial(fit_bounded_null, freedom=fit.degrees_of_freedom))
    edges, pairs = outcome.edges, scan.pairs
    pvalues = marginal_p_values(fit, edges.first, edges.second, pairs.threads)
    return outcome.keeping(is_self_consistent(pvalues, pairs.count, CHANCE_PER_LFDR * max_lfdr))


def _select(
    scan: PairScan, max_lfdr: float, null_of: Callable[[Distribution], Null | None]
) -> tuple[Outcome, Distribution]:
    """Fit on the histogram, then again with exact values wherever edges are found."""
    floor = 0.0 if scan.is_complete else bin_edge_below(scan.threshold_for(_FIRST_EXACT))
    while True:
        exact = scan.kept() if scan.is_complete else scan.above(floor)
        magnitudes = Distribution.of_magnitudes(scan.bins, floor, np.abs(exact.values))
        if (null := null_of(magnitudes)) is None:
            warnings = ["Most partial correlations are zero or equal."]
            return Outcome(scan, max_lfdr, exact[:0], warnings=warnings), magnitudes
        mixture = Mixture(null, magnitudes)
        cutoff = mixture.cutoff(max_lfdr)
        if cutoff >= floor:
            break
        floor = bin_edge_below(0.99 * cutoff)

    edges = exact[np.abs(exact.values) >= cutoff].strongest_first()
    statistics, warnings = mixture.statistics(edges.values), _about_use(max_lfdr, magnitudes.total)
    return Outcome(scan, max_lfdr, edges, statistics, mixture.null, warnings), magnitudes


def _about_use(max_lfdr: float, n_pairs: int) -> list[str]:
    warnings = []
    if max_lfdr > _EVEN_ODDS:
        warnings.append(
            f"--max-lfdr {max_lfdr:g} keeps edges that are probably false. The R packages state "
            "their cutoff as 1 − lfdr"
            + (f": their {max_lfdr:g} is --max-lfdr {1 - max_lfdr:.3g}." if max_lfdr < 1 else ".")
        )
    if n_pairs < MIN_PAIRS:
        warnings.append(
            f"The null cannot be fitted to {n_pairs} pairs (it takes {MIN_PAIRS}), so these lfdr "
            "values are unreliable. Use --method direct."
        )
    return warnings


def _about_fit(null: Null, magnitudes: Distribution) -> Iterator[str]:
    if null.eta0 < _LOW_ETA0:
        yield (
            f"Only {null.eta0:.0%} of the pairs fit the null, but lfdr assumes that nearly all do. "
            "Use --null per-variable."
        )
    by_chance = _KOLMOGOROV / math.sqrt(magnitudes.total * magnitudes.share_up_to(null.cutoff))
    if (gap := misfit(null, magnitudes)) > max(_LARGE_MISFIT, by_chance):
        yield (
            f"One null for all pairs fits these data poorly (off by {gap:.1%}), so the lfdr values "
            "are doubtful. Use --null per-variable."
        )
