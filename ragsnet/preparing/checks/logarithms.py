"""Counts, proportions and intensities that have not been transformed."""

from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice
from ragsnet.preparing.checks.measurements import Measurements
from ragsnet.preparing.scale import spread_follows_mean


def check(measured: Measurements) -> Iterator[Advice]:
    if measured.settings.transform != "none":
        return
    if measured.is_signed:
        if _has_long_tail(measured.values):
            yield Advice(
                "not-logged",
                "The values look like intensities that have not been logged, so a few samples can "
                "decide an edge. Some are negative and have no logarithm: use --transform rank.",
                ("--transform", "rank"),
            )
    elif measured.is_proportions or (measured.is_counts and _has_blooms(measured)):
        yield Advice(
            "composition",
            "The values look like the parts of a whole, as a microbiome's are: when one variable "
            "takes more of a sample, all others get less, which links them. Use --transform clr.",
            ("--transform", "clr"),
        )
    elif measured.is_counts and measured.settings.normalize == "none":
        yield Advice(
            "raw-counts",
            "The values look like raw counts, in which sequencing depth links every gene. "
            "Use --transform log-cpm.",
            ("--transform", "log-cpm"),
        )
    elif cause := _why_logarithms(measured):
        yield Advice(
            "not-logged",
            f"{cause}, so a few samples can decide an edge. Use --transform log2, or else "
            "--transform rank.",
            ("--transform", "log2"),
        )


def _has_blooms(measured: Measurements) -> bool:
    """A rare gene has few reads where it is seen. A rare taxon can have many."""
    rare = measured.values[:, measured.zero_shares > 0.5]
    total = np.nansum(measured.values)
    return bool(rare.any() and np.nansum(rare) > 0.02 * total and rare[rare > 0].mean() > 10)


def _has_long_tail(values: Floats) -> bool:
    """As intensities have after a background was subtracted."""
    low, middle, high = np.nanquantile(values, [0.02, 0.5, 0.98])
    return bool(high > 100 and high - middle > 5 * (middle - low) and spread_follows_mean(values))


def _why_logarithms(measured: Measurements) -> str | None:
    values = measured.values
    if measured.declared_scale == "log":
        return None
    if np.isnan(values).any():
        values = np.where(np.isnan(values), np.nanmedian(values, axis=0), values)
    if (
        measured.declared_scale
        or measured.is_counts
        or (not measured.is_logged and spread_follows_mean(values))
    ):
        return (
            "The values look like intensities, concentrations or normalised counts that have not "
            "been logged: larger ones vary more"
        )
    is_wide = np.quantile(values, 0.99) > 100 * np.median(values[values > 0]) and values.max() > 100
    return "The values are very skewed" if is_wide or _are_skewed(values) else None


def _are_skewed(values: Floats) -> bool:
    """By moments and by quantiles too, so that one failed sample is not taken for skew."""
    centred = values - values.mean(axis=0)
    moments = (centred * centred * centred).mean(axis=0) / np.maximum(
        centred.std(axis=0), 1e-50
    ) ** 3
    if np.median(moments) <= 1.5:
        return False
    low, middle, high = np.quantile(values, [0.15, 0.5, 0.85], axis=0)
    return bool(np.mean(high - middle > middle - low) > 0.75)
