"""Telling from the values what scale they are on."""

import numpy as np

from ragsnet.arrays import Floats, Indices, spread
from ragsnet.preparing.cleaning import MIN_SAMPLES, mostly
from ragsnet.reading import Matrix

# The checks look at about so many values, which keeps them to a tenth of a large fit's time.
_CHECKED_VALUES, _CHECKED_VARIABLES = 300_000, (300, 1000)
TOP, _STRAYS = 0.01, 0.001  # Shares of the values: the top percentile, and typing errors above it.
_LARGEST_LOGARITHM = 50  # No instrument reports 2⁵⁰.
_WIDEST_LOGARITHMS = 20  # The top percentile over the median. Ratios and percentages exceed it.
_FEWEST_FOR_A_TREND = 5  # Variables. Through fewer, a line fits by chance.
_ENOUGH_WITHOUT_FLOOR = 40  # Variables. A smaller panel needs all of its own for a trend.
_FLOOR_SHARE = 0.4  # Of the variables: the faintest, where log(x + 1) is still proportional to x.
_LEAST_RANGE = 0.1  # The variance of the log means. Means that are all alike show no trend.
_LEAST_TREND = 0.6  # Slope and R² of log spread on log mean: 1 for amounts, 0 for logarithms.
_FEW_READS, _MANY_READS = 10, 30  # Counts span both; intensities start higher, scores end lower.
_LARGEST_MEDIAN_COUNT = 20_000  # A mass spectrometer's whole numbers lie above it.


def representative_columns(matrix: Matrix) -> Indices:
    """Some variables that stand for all. They go by name, so the file's order does not matter."""
    names = matrix.variable_names
    count = int(np.clip(_CHECKED_VALUES // matrix.n_samples, *_CHECKED_VARIABLES))
    return np.array(sorted(range(len(names)), key=names.__getitem__))[spread(len(names), count)]


def is_logged(matrix: Matrix, sampled: Floats | None = None) -> bool:
    """Whether effects add in these values: by the transform, else the format, else their looks.

    `sampled` gives the values to look at, in place of the representative columns.
    """
    if matrix.provenance.settings.takes_logarithms:
        return False
    if declared := matrix.provenance.scale:
        return declared == "log"
    if sampled is None:
        sampled = matrix.values[:, representative_columns(matrix)]
    return looks_logged(sampled)


def looks_logged(values: Floats) -> bool:
    """Signed; or small, of a narrow range, and with spreads that do not grow with the means."""
    if (values < 0).any():
        return True
    if not len(positive := values[values > 0]):
        return False
    median, high, highest = np.quantile(positive, [0.5, 1 - TOP, 1 - _STRAYS])
    is_narrow = highest <= _LARGEST_LOGARITHM and high <= _WIDEST_LOGARITHMS * median
    return bool(is_narrow) and not spread_follows_mean(values)


def spread_follows_mean(values: Floats) -> bool:
    """In unlogged measurements, the variables of larger mean vary more, about in proportion."""
    means, spreads = positive_moments(values)
    if len(means) < _FEWEST_FOR_A_TREND:
        return False
    points = np.log([means, spreads])
    if len(means) >= _ENOUGH_WITHOUT_FLOOR:
        points = points[:, means >= np.quantile(means, _FLOOR_SHARE)]
    (of_means, shared), (_, of_spreads) = np.cov(points)
    is_steep = of_means > _LEAST_RANGE and shared > _LEAST_TREND * of_means
    return bool(is_steep and shared**2 > _LEAST_TREND * of_means * of_spreads)


def looks_like_counts(values: Floats) -> bool:
    """Whole numbers that reach down to a few. Intensities can be whole too, but stay far above."""
    positive = values[values > 0]
    if not mostly(positive == np.rint(positive)) or positive.max() <= _MANY_READS:
        return False
    starts_low = positive.min() <= _FEW_READS or len(positive) == values.size
    return bool(starts_low and np.median(positive) < _LARGEST_MEDIAN_COUNT)


def positive_moments(values: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the values above zero, in the columns where they vary."""
    means, spreads, counts = known_moments(np.where(values > 0, values, np.nan))
    usable = (counts >= MIN_SAMPLES) & (spreads > 0)
    return means[usable], spreads[usable]


def known_moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, standard deviation and number of each column's values that are not NaN."""
    counts = (~np.isnan(values)).sum(axis=0).astype(float)
    means = np.nansum(values, axis=0) / np.maximum(counts, 1)
    squares = np.nansum(np.square(values - means), axis=0)
    return means, np.sqrt(squares / np.maximum(counts - 1, 1)), counts
