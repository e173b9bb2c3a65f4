"""Zeros and gaps: binary tables, rare variables, and values below a detection limit."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.qc_data import FEWEST_VARIABLES
from ragsnet.preparing.checks.raw_values import STRAY_ZEROS, RawValues
from ragsnet.preparing.scale import known_moments

BINARY, RARE = "presence-absence", "rare-variables"
FOR_MISSING, BELOW_LIMIT = "zeros-for-missing", "missing-below-limit"

_RARE_SHARE = 0.25  # Of the samples. Two rarer variables often meet in just one of them.
_HARMLESS_SHARE = 0.02  # Of the variables that are rare, or of the values that are missing.
_FEWEST_COMMON = 10  # Variables that --min-present must leave for a network.
_FAINT_EXCESS = 3  # Gaps in the fainter half over those in the brighter. Random gaps give 1.
_SHALLOW = 100_000  # Reads. One read is then over 10 CPM, far above the 1 that log-cpm adds.


def check_binary(raw: RawValues) -> Iterator[Advice]:
    """Tables of presence and absence."""
    lowest, highest = np.nanmin(raw.values), np.nanmax(raw.values)
    if not ((raw.values > lowest) & (raw.values < highest)).any():
        yield Advice(
            BINARY,
            f"The values are all {lowest:g} or {highest:g}, which makes false edges. Give the "
            "abundances instead, or use a method for presence and absence.",
        )


def check_rare(raw: RawValues, n_variables: int) -> Iterator[Advice]:
    """Variables that are zero in nearly all samples."""
    settings, present = raw.settings, 1 - raw.zero_shares
    is_rare = present < _RARE_SHARE
    if settings.min_present is not None or is_rare.sum() < max(2, _HARMLESS_SHARE * len(is_rare)):
        return
    if settings.missing == "detection-limit" or raw.zeros_mean_missing:
        return  # As gaps, those zeros get such variables dropped.
    seen = (
        f"{is_rare.mean():.0%} of the variables are zero in most samples, which makes false edges "
        f"({listed(list(compress(raw.names, is_rare))[:2])})."
    )
    for share in (2 * _RARE_SHARE, _RARE_SHARE):
        if np.mean(present >= share) * n_variables >= _FEWEST_COMMON:
            remedy = f"Keep the common ones with --min-present {share}."
            yield Advice(RARE, f"{seen} {remedy}", {"min_present": share})
            return
    yield Advice(RARE, f"{seen} Sum them into larger units, such as genera or cell types.")


def check_detection(raw: RawValues) -> Iterator[Advice]:
    """Values that are zero or missing because they were too low to detect."""
    policy, zeros, gaps = raw.settings.missing, raw.zero_shares.mean(), np.isnan(raw.values)
    if policy == "detection-limit":
        return
    if raw.zeros_mean_missing:
        name, seen = FOR_MISSING, f"{zeros:.1%} of the values are 0, which seems to mean undetected"
    elif raw.settings.transform == "log-cpm" and _has_deep_zeros(raw):
        name = "shallow-libraries"
        seen = (
            f"With only about {np.median(raw.totals):,.0f} reads to a sample, the zeros "
            f"({zeros:.1%} of the counts) make false edges"
        )
    elif policy == "half-minimum" and gaps.any() and raw.is_logged:
        name = "half-minimum-of-logarithms"
        seen = "The values look like logarithms, which --missing half-minimum can only guess at"
    elif policy == "impute" and gaps.mean() >= _HARMLESS_SHARE and _faint_ones_lack_more(raw):
        name = BELOW_LIMIT
        seen = f"{gaps.mean():.0%} of the values are missing, mostly in the faintest variables"
    else:
        return
    yield Advice(name, f"{seen}. Add --missing detection-limit.", {"missing": "detection-limit"})


def _has_deep_zeros(raw: RawValues) -> bool:
    # Where most samples miss much, as single cells do, there is no limit to estimate.
    is_spotty = STRAY_ZEROS < raw.zero_shares.mean() < _RARE_SHARE
    is_shallow = raw.is_counts and np.median(raw.totals) < _SHALLOW
    return bool(len(raw.names) >= FEWEST_VARIABLES and is_spotty and is_shallow)


def _faint_ones_lack_more(raw: RawValues) -> bool:
    means, _, counts = known_moments(raw.values)
    faint, bright = np.array_split(len(raw.values) - counts[np.argsort(means, kind="stable")], 2)
    return len(means) >= FEWEST_VARIABLES and bool(faint.mean() > _FAINT_EXCESS * bright.mean())
