"""Samples in which all variables are high or low together."""

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.qc_data import FEWEST_VARIABLES, CheckResult, QcData
from ragsnet.preparing.checks.raw_values import RawValues
from ragsnet.preparing.normalizing import too_narrow_to_shift

_CHANCE = 3  # Over p. The mean correlation of p independent variables is 1/p, with the diagonal.
# The mean of all correlations, beyond chance. Modules alone can give the smaller.
_LEAST_SHARE, _LEAST_SHARE_BESIDE_BIOLOGY = 0.05, 0.1
_NEARLY_ALL = 0.9  # Loading moves every variable the same way, and is the first component.


def check(qc: QcData, raw: RawValues) -> CheckResult | None:
    """Advise a normalisation, if the samples' level is the first component."""
    settings, p = qc.settings, qc.data.n_variables
    if p < FEWEST_VARIABLES or settings.normalize != "none" or settings.transform == "clr":
        return None
    levels = qc.scaled.mean(axis=1)
    share = float(levels.var())
    least = _LEAST_SHARE if qc.components.n_notable <= 1 else _LEAST_SHARE_BESIDE_BIOLOGY
    if share < least + _CHANCE / p:
        return None
    following = float(np.mean(levels @ qc.scaled > 0))
    r = abs(np.corrcoef(levels, qc.components.directions[:, 0])[0, 1])
    if min(following, r) < _NEARLY_ALL or (raw.is_logged and len(too_narrow_to_shift(raw.values))):
        return None
    lowest, highest = qc.names([int(levels.argmin()), int(levels.argmax())])
    seen = (
        f"{following:.0%} of the variables rise and fall together, from sample {lowest} to "
        f"{highest}, which holds {share:.0%} of the variance."
    )
    if raw.is_counts and settings.transform == "log2":
        remedy = "The libraries differ in depth, so use --transform log-cpm."
        advice = Advice("unequal-depth", f"{seen} {remedy}", {"transform": "log-cpm"})
    else:
        remedy = "If that comes from loading, dilution or depth, add --normalize median."
        advice = Advice("unequal-loading", f"{seen} {remedy}", {"normalize": "median"})
    return CheckResult([advice], qc.adjusted_for(levels))
