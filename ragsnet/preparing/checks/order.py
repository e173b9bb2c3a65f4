"""Samples that resemble their neighbours in the file."""

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.evidence import Evidence, Finding

NAME = "time-series"
_FAR_LAG = 4
_FEWEST_SAMPLES = 12


def check(evidence: Evidence) -> Finding | None:
    """Samples that are sorted by batch resemble their neighbours too, but no less four rows on."""
    scaled = evidence.scaled
    n, p = scaled.shape
    if n < _FEWEST_SAMPLES:
        return None
    near, next_but_one, far = (
        np.einsum("ij,ij->i", scaled[: n - _FAR_LAG], scaled[lag : n - _FAR_LAG + lag]) / p
        for lag in (1, 2, _FAR_LAG)
    )
    correlation, fading = float(near.mean()), near - far
    if correlation < 0.3 or np.median(fading) < max(0.1, 4 * fading.std() / np.sqrt(len(fading))):
        return None
    if np.median(near - next_but_one) < 0.22 * np.median(fading):  # Short batches, sorted.
        return None
    worth = n * (1 - min(correlation, 0.99) ** 2) / (1 + correlation**2)  # Bartlett (1935).
    advice = Advice(
        NAME,
        f"Each sample resembles the one before it in the file (autocorrelation {correlation:.2f}), "
        f"as in a time series, under instrument drift, or among related experiments. The {n:,} "
        f"samples are then worth about {max(worth, 1):,.0f} independent ones, and variables that "
        "drift together make false edges. No option mends this: of a time series, give the "
        "differences between successive samples, or samples that lie further apart.",
    )
    return Finding([advice], evidence)
