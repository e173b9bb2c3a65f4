"""Selection by local false discovery rate, as in the paper."""

import math
from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.selection.distribution import Distribution, bin_edge_below, count_in_bins
from ragsnet.selection.mixture import Mixture
from ragsnet.selection.null import Null, fit_null, misfit
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.pairs import Pairs, stripes
from ragsnet.selection.survey import Survey
from ragsnet.system.threads import thread_map

MIN_PAIRS = 200

_FIRST_EXACT = 2000
_LOW_ETA0 = 0.8
_LARGE_MISFIT = 0.03  # Simulated Gaussian data stay under 2%; strongly skewed data reach 4%.


def select_by_lfdr(survey: Survey, max_lfdr: float) -> Outcome:
    """Fit on the histogram, then again with exact values wherever edges are found."""
    signed, incautious = survey.signed(), _without_caution(survey.pairs)
    floor = 0.0 if survey.is_complete else bin_edge_below(survey.threshold_for(_FIRST_EXACT))
    while True:
        exact = survey.everything() if survey.is_complete else survey.above(floor)
        magnitudes = Distribution.of_magnitudes(survey.bins, floor, np.abs(exact.values))
        bulk = incautious or (signed, magnitudes)
        null = fit_null(*bulk)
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
        list(_doubts(mixture.null, bulk[1], max_lfdr)),
    )


def _without_caution(pairs: Pairs) -> tuple[Distribution, Distribution] | None:
    """The signed scores and magnitudes among the panel, to fit the null to; None if no different.

    Caution narrows some rows. A null fitted to those would lower the bar for all the others.
    """
    if pairs.scales is None or pairs.scales.caution.max() == 1:
        return None
    panel, caution = pairs.scales.panel, pairs.scales.caution.astype(np.float32)

    def count(rows: Indices) -> Indices:
        columns = panel[panel >= rows[0]]
        scores = pairs.block(rows, columns)
        scores *= caution[rows, None]
        scores *= caution[columns]
        scores[:, : len(rows)][np.tri(len(rows), dtype=bool)] = np.nan
        return count_in_bins(scores)

    bins = np.sum(list(thread_map(count, stripes(panel), pairs.threads)), axis=0)
    return Distribution.of_signed_bins(bins), Distribution.of_magnitude_bins(bins)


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
