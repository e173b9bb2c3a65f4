"""Samples in which all variables are high or low together."""

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.evidence import Evidence, Finding
from ragsnet.preparing.checks.measurements import Measurements
from ragsnet.preparing.normalizing import too_narrow_to_shift

_FEWEST_VARIABLES = 20
_LEAST_SHARE, _LEAST_SHARE_BESIDE_BIOLOGY = 0.05, 0.1


def check(evidence: Evidence, measured: Measurements) -> Finding | None:
    scaled, settings = evidence.scaled, evidence.settings
    p = scaled.shape[1]
    if p < _FEWEST_VARIABLES or settings.normalize != "none" or settings.transform == "clr":
        return None
    levels = scaled.mean(axis=1)
    share = float(levels.var())  # The mean of all correlations.
    least = _LEAST_SHARE if evidence.components.n_notable <= 1 else _LEAST_SHARE_BESIDE_BIOLOGY
    if share < least + 3 / p:
        return None
    following = float(np.mean(levels @ scaled > 0))
    likeness = abs(np.corrcoef(levels, evidence.components.directions[:, 0])[0, 1])
    if following < 0.9 or likeness < 0.9:
        return None
    if measured.is_logged and len(too_narrow_to_shift(measured.values)):
        return None
    lowest, highest = evidence.names([int(levels.argmin()), int(levels.argmax())])
    seen = (
        f"{following:.0%} of the variables rise and fall together, from sample {lowest} (lowest) "
        f"to {highest} (highest). That holds {share:.0%} of the variance, and links them all."
    )
    if measured.is_counts and settings.transform == "log2":
        advice = Advice(
            "unequal-depth",
            f"{seen} The libraries differ in depth, which log2 leaves in. Use --transform log-cpm.",
            ("--transform", "log-cpm"),
        )
    else:
        advice = Advice(
            "unequal-loading",
            f"{seen} If it comes from loading, dilution or depth, and not from biology, use "
            "--normalize median.",
            ("--normalize", "median"),
        )
    return Finding([advice], evidence.adjusted_for(levels))
