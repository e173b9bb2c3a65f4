"""Selection by local false discovery rate, as in the paper."""

import math
from collections.abc import Iterator

import numpy as np

from ragsnet.selection.distribution import Distribution, bin_edge_below
from ragsnet.selection.mixture import Mixture
from ragsnet.selection.null import Null, fit_null, misfit
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.survey import Survey

MIN_PAIRS = 200

_FIRST_EXACT = 2000
_LOW_ETA0 = 0.8
_LARGE_MISFIT = 0.03  # Simulated Gaussian data stay under 2%; strongly skewed data reach 4%.


def select_by_lfdr(survey: Survey, max_lfdr: float) -> Outcome:
    """Fit on the histogram, then again with exact values wherever edges are found."""
    signed = survey.signed()
    floor = 0.0 if survey.is_complete else bin_edge_below(survey.threshold_for(_FIRST_EXACT))
    while True:
        exact = survey.everything() if survey.is_complete else survey.above(floor)
        magnitudes = Distribution.of_magnitudes(survey.bins, floor, np.abs(exact.values))
        null = fit_null(signed, magnitudes)
        if null is None:
            return Outcome(exact[:0], warnings=["Most partial correlations are zero or equal."])
        mixture = Mixture(null, magnitudes)
        cutoff = mixture.cutoff(max_lfdr)
        if cutoff >= floor:
            break
        floor = bin_edge_below(0.99 * cutoff)

    edges = exact[np.abs(exact.values) >= cutoff].strongest_first()
    return Outcome(
        edges,
        mixture.statistics(edges.values),
        mixture.null,
        list(_doubts(mixture.null, magnitudes, max_lfdr)),
    )


def _doubts(null: Null, magnitudes: Distribution, max_lfdr: float) -> Iterator[str]:
    if max_lfdr > 0.5:
        yield (
            f"--max-lfdr {max_lfdr:g} keeps edges that are probably false. The R packages state "
            "their cutoff as 1 − lfdr"
            + (f": their {max_lfdr:g} is --max-lfdr {1 - max_lfdr:.3g}." if max_lfdr < 1 else ".")
        )
    if magnitudes.total < MIN_PAIRS:
        yield (
            f"The null cannot be fitted to {magnitudes.total} pairs (it takes {MIN_PAIRS}), so "
            "these lfdr values are unreliable. Use --method direct."
        )
        return
    if null.eta0 < _LOW_ETA0:
        yield (
            f"Only {null.eta0:.0%} of the pairs fit the null, but lfdr assumes that nearly all do. "
            "Look for batches (--adjust-for) or skewed values (--transform), or use "
            "--method direct."
        )
    chance = 1.63 / math.sqrt(magnitudes.total * magnitudes.share_up_to(null.cutoff))  # At 1%.
    if (gap := misfit(null, magnitudes)) > max(_LARGE_MISFIT, chance):
        yield (
            f"The null fits the weak partial correlations poorly (off by {gap:.1%}), so the lfdr "
            "values are doubtful. Look for batches (--adjust-for), skewed values (--transform) or "
            "barely expressed variables (--most-variable), or use --method direct."
        )
