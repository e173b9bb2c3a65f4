"""What the checks of the values look at."""

from functools import cached_property

import numpy as np

from ragsnet.arrays import Indices, spread
from ragsnet.preparing import scale
from ragsnet.preparing.cleaning import positions_among
from ragsnet.reading import Matrix

STRAY_ZEROS = 0.001  # A smaller share of the values is rounding, and changes no edge.
_SMALL_UNITS = 30  # Where 99% of the values are smaller, the 1 that log2 would add swamps them.
_FAR_ABOVE_ZERO = 6  # Standard deviations, of the log values of a variable that has zeros.
_ROUNDED_TOTAL = 0.005  # Percentages that were rounded still sum to within this of 100.
_SUMMED_SAMPLES = 12  # Enough to show that totals are all alike, or all small.


class RawValues:
    """Some rows and variables as they were read: with their gaps, and not yet transformed."""

    def __init__(self, source: Matrix, rows: Indices, names: tuple[str, ...]) -> None:
        columns = np.array(positions_among(source.variable_names, names))
        self.values = values = source.values.T[np.ix_(columns, rows)].T
        self.names, self.settings = names, source.provenance.settings
        self.declared_scale = declared = source.provenance.scale
        self.zero_shares = (values == 0).mean(axis=0)
        self.is_logged = scale.is_logged(source, values)
        # Totals and signs are those of all variables.
        self.totals = np.nansum(source.values[rows[spread(len(rows), _SUMMED_SAMPLES)]], axis=1)
        self.is_signed = bool(np.nanmin(source.values) < 0)
        self.is_counts = not self.is_signed and (
            declared == "counts" if declared else scale.looks_like_counts(values)
        )
        is_whole = any(np.allclose(self.totals, whole, _ROUNDED_TOTAL) for whole in (1, 100))
        self.is_proportions = not self.is_signed and (declared == "proportion" or is_whole)

    @cached_property
    def zeros_mean_missing(self) -> bool:
        """Whether zeros would lie far below all measured values, even after log2(x + 1)."""
        if self.is_signed or self.zero_shares.mean() < STRAY_ZEROS:
            return False
        if self.is_counts or self.is_proportions:
            return False
        if not self.is_logged and np.nanquantile(self.values, 1 - scale.TOP) < _SMALL_UNITS:
            return True
        values = self.values[:, self.zero_shares > 0]
        means, spreads = scale.positive_moments(values if self.is_logged else np.log2(values + 1))
        # The zeros of a variable that is close to nothing in many samples are real.
        return bool(len(means) and np.median(means / spreads) > _FAR_ABOVE_ZERO)
