"""What the checks of the values look at."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.preparing import scale
from ragsnet.settings.preparing import PrepareSettings


@dataclass(frozen=True, eq=False)
class Measurements:
    """The panel's variables as they were read: with their gaps, and not yet transformed."""

    values: Floats
    names: tuple[str, ...]
    n_variables: int
    """In the whole data set."""
    settings: PrepareSettings
    declared_scale: str | None
    """What the file's format says: "counts", "intensity", "log" or "proportion"."""
    totals: Floats
    """Of some samples, over all variables."""
    is_signed: bool
    """Whether any value is negative, in the panel or outside it."""

    @cached_property
    def zero_shares(self) -> Floats:
        """For each variable."""
        return np.asarray((self.values == 0).mean(axis=0))

    @cached_property
    def is_logged(self) -> bool:
        if self.declared_scale:
            return self.declared_scale == "log"
        return not self.settings.takes_logarithms and scale.looks_logged(self.values)

    @cached_property
    def is_counts(self) -> bool:
        if self.declared_scale:
            return self.declared_scale == "counts" and not self.is_signed
        return not self.is_signed and scale.looks_like_counts(self.values)

    @property
    def is_proportions(self) -> bool:
        is_whole = any(np.allclose(self.totals, whole, rtol=0.005) for whole in (1, 100))
        return not self.is_signed and (self.declared_scale == "proportion" or is_whole)

    @cached_property
    def zeros_mean_missing(self) -> bool:
        """Whether zeros would lie far below all measured values, even after log2(x + 1)."""
        if self.is_signed or self.zero_shares.mean() < 0.001:
            return False
        if self.is_counts or self.is_proportions:
            return False
        if not self.is_logged and np.nanquantile(self.values, 0.99) < 30:
            return True  # In such small units, the 1 that log2 would add swamps the values.
        values = self.values[:, self.zero_shares > 0]
        means, spreads, counts = scale.positive_moments(
            values if self.is_logged else np.log2(values + 1)
        )
        usable = (counts >= 3) & (spreads > 0)
        # The zeros of a variable that is close to nothing in many samples are real.
        return bool(usable.any() and np.median(means[usable] / spreads[usable]) > 6)
