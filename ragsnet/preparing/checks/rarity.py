"""Variables that are zero in nearly all samples."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.measurements import Measurements

NAME = "rare-variables"
_RARE = 0.25
_FEWEST_COMMON = 10


def check(measured: Measurements) -> Iterator[Advice]:
    settings, is_rare = measured.settings, measured.zero_shares > 1 - _RARE
    if settings.min_present is not None or is_rare.sum() < max(2, 0.02 * len(is_rare)):
        return
    if settings.missing == "detection-limit" or measured.zeros_mean_missing:
        return  # As gaps, those zeros get such variables dropped.
    enough = _FEWEST_COMMON / measured.n_variables
    shares = [s for s in (0.5, _RARE) if np.mean(measured.zero_shares <= 1 - s) >= enough]
    yield Advice(
        NAME,
        f"{is_rare.mean():.0%} of the variables are zero in over three quarters of the samples, "
        f"such as {listed(list(compress(measured.names, is_rare))[:3])}. Two rare variables that "
        "meet in one sample make a false edge. "
        + (
            f"Keep the common ones with --min-present {shares[0]}."
            if shares
            else "Hardly any is common: sum them into larger units, such as genera or cell types."
        ),
        ("--min-present", str(shares[0])) if shares else (),
    )
