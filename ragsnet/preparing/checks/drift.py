"""Samples that resemble their neighbours in the file."""

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.qc_data import QcData

NAME = "time-series"
_FAR_LAG = 4  # Rows. By then a series has faded, and a sorted batch has not.
_FEWEST_SAMPLES = 3 * _FAR_LAG
_LEAST_CORRELATION = 0.3  # Below it, a series loses under a sixth of its worth (Bartlett 1935).
_STANDARD_ERRORS = 4  # By which the far rows must be less alike than the next ones.
_EARLY_FADING = 0.22  # The share of that fall at the second row: a third or more in a series.


def check(qc: QcData) -> Advice | None:
    """Samples that are sorted by batch resemble their neighbours too, but no less four rows on."""
    n, p = qc.scaled.shape
    if n < _FEWEST_SAMPLES:
        return None
    near, next_but_one, far = (
        np.einsum("ij,ij->i", qc.scaled[: n - _FAR_LAG], qc.scaled[lag : n - _FAR_LAG + lag]) / p
        for lag in (1, 2, _FAR_LAG)
    )
    r, fading = float(near.mean()), np.median(near - far)
    if r < _LEAST_CORRELATION or fading < _STANDARD_ERRORS * np.std(near - far) / len(near) ** 0.5:
        return None
    if np.median(near - next_but_one) < _EARLY_FADING * fading:
        return None
    worth = max(1, n * (1 - r**2) / (1 + r**2))
    return Advice(
        NAME,
        f"Each sample resembles the one before it (r = {r:.2f}), as in a time series or under "
        f"drift, so the {n:,} are worth about {worth:,.0f} independent ones. Read edges as shared "
        "trends, or give the differences between successive samples.",
    )
