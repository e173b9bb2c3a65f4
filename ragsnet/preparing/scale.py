"""Telling from the values what scale they are on."""

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.preparing.panel import panel_columns, thinned
from ragsnet.reading import Matrix

_LARGEST_LOGARITHM = 50
_LARGEST_MEDIAN_COUNT = 20_000


def is_logged(matrix: Matrix) -> bool:
    """Whether effects add in these values, as in logarithms, rather than multiply."""
    if declared := matrix.provenance.options.get("scale"):
        return bool(declared == "log")
    panel = panel_columns(matrix.variable_names, matrix.n_samples)
    return looks_logged(matrix.values[:, thinned(panel, matrix.n_samples)])


def looks_logged(values: Floats) -> bool:
    if (values < 0).any():
        return True
    positive = values[values > 0]
    if not len(positive) or np.quantile(positive, 0.999) > _LARGEST_LOGARITHM:
        return False
    return not (
        spread_follows_mean(values) or np.median(positive) < np.quantile(positive, 0.99) / 20
    )


def spread_follows_mean(values: Floats) -> bool:
    """In unlogged measurements, the variables of larger mean vary more, about in proportion."""
    means, spreads, counts = positive_moments(values)
    usable = (counts >= 3) & (spreads > 0)
    if usable.sum() < 5:
        return False
    if usable.sum() >= 40:  # Near their floor, values of log(x + 1) behave as unlogged ones do.
        usable &= means >= np.quantile(means[usable], 0.4)
    (of_means, shared), (_, of_spreads) = np.cov(np.log([means[usable], spreads[usable]]))
    return bool(
        of_means > 0.1 and shared > 0.6 * of_means and shared**2 > 0.6 * of_means * of_spreads
    )


def looks_like_counts(values: Floats) -> bool:
    """Whole numbers that reach down to a few. Intensities can be whole too, but stay far above."""
    positive = values[values > 0]
    if not len(positive) or (values < 0).any() or np.mean(positive == np.rint(positive)) <= 0.5:
        return False
    starts_low = positive.min() <= 10 or len(positive) == values.size
    return bool(starts_low and positive.max() > 30 and np.median(positive) < _LARGEST_MEDIAN_COUNT)


def positive_moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, standard deviation and number of each column's values above zero."""
    return known_moments(np.where(values > 0, values, np.nan))


def known_moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, standard deviation and number of each column's values that are not NaN."""
    counts = (~np.isnan(values)).sum(axis=0).astype(float)
    means = np.nansum(values, axis=0) / np.maximum(counts, 1)
    squares = np.nansum(np.square(values - means), axis=0)
    return means, np.sqrt(squares / np.maximum(counts - 1, 1)), counts
