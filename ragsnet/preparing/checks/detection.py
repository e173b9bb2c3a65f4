"""Values that are zero or missing because they fell below a detection limit."""

from collections.abc import Iterator

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.measurements import Measurements
from ragsnet.preparing.scale import known_moments

ZEROS, MILD = "zeros-for-missing", "missing-below-limit"
_REMEDY = ("--missing", "detection-limit")


def check(measured: Measurements) -> Iterator[Advice]:
    policy = measured.settings.missing
    if policy == "detection-limit":
        return
    gap_shares = np.isnan(measured.values).mean(axis=0)
    if measured.zeros_mean_missing:
        yield Advice(
            ZEROS,
            f"{measured.zero_shares.mean():.1%} of the values are 0, far below the smallest that "
            "was measured, so 0 seems to mean not detected. Taken as amounts, such zeros link the "
            "variables that go missing in the same samples. Use --missing detection-limit.",
            _REMEDY,
        )
    elif _has_deep_zeros(measured):
        yield Advice(
            "shallow-libraries",
            f"With about {np.median(measured.totals):,.0f} reads to a sample, log-cpm puts a zero "
            f"far below a single read, and {measured.zero_shares.mean():.1%} of the counts are "
            "zero. That links the variables that the shallowest samples miss. Add --missing "
            "detection-limit.",
            _REMEDY,
        )
    elif policy == "half-minimum" and gap_shares.any() and measured.is_logged:
        yield Advice(
            "half-minimum-of-logarithms",
            "The values look like logarithms, whose base --missing half-minimum cannot know. It "
            "also puts every gap below all measured values, which links the variables that go "
            "missing in the same samples. Use --missing detection-limit.",
            _REMEDY,
        )
    elif policy == "impute" and gap_shares.mean() >= 0.02:
        means, _, _ = known_moments(measured.values)
        is_faint = means < np.median(means)
        faint, bright = (
            gap_shares[half].sum() / max(int(half.sum()), 1) for half in (is_faint, ~is_faint)
        )
        if len(means) >= 20 and faint > 3 * bright:
            yield Advice(
                MILD,
                f"The fainter half of the variables lacks {faint:.0%} of its values and the other "
                f"half {bright:.0%}, so gaps are mostly values below a detection limit. Filling "
                "them with the median weakens edges. Use --missing detection-limit.",
                _REMEDY,
            )


def _has_deep_zeros(measured: Measurements) -> bool:
    if measured.settings.transform != "log-cpm" or len(measured.names) < 20:
        return False
    # Where most samples miss much, as single cells do, there is no limit to estimate.
    is_spotty = 0.001 < measured.zero_shares.mean() < 0.25
    return bool(is_spotty and measured.is_counts and np.median(measured.totals) < 100_000)
