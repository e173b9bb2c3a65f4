"""Counts, proportions and intensities that have not been transformed."""

from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice
from ragsnet.preparing.checks.raw_values import RawValues
from ragsnet.preparing.cleaning import mostly
from ragsnet.preparing.scale import spread_follows_mean

_BLOOM_SHARE, _BLOOM_READS = 0.02, 10  # Of all reads, and where seen. Rare genes have fewer.
_ENDS, _SHOULDERS = 0.02, 0.15  # Normal tails beyond two standard deviations, and beyond one.
_LONG_TAIL = 5  # The top's distance from the median over the bottom's. Logarithms give about 1.
_SKEWED = 1.5  # The median skewness. Log-normal values reach it at a spread of 45%.
_SKEWED_SHARE = 0.75  # Of the variables, by their quantiles. Symmetric ones give a half.


def check(raw: RawValues) -> Iterator[Advice]:
    """Advise the transform that suits the values."""
    if raw.settings.transform != "none":
        return
    unlogged = "The values do not look logged, so a few samples can decide an edge"
    if raw.is_signed and _has_long_tail(raw.values):
        name, transform, seen = "not-logged", "rank", f"{unlogged}, and some are negative"
    elif raw.is_proportions or (raw.is_counts and _has_blooms(raw)):
        name, transform = "composition", "clr"
        seen = "The values look like parts of a whole, as in a microbiome, which links them all"
    elif raw.is_counts and raw.settings.normalize == "none":
        name, transform = "raw-counts", "log-cpm"
        seen = "The values look like raw counts, in which sequencing depth links every gene"
    elif not raw.is_signed and _needs_logarithms(raw):
        name, transform, seen = "not-logged", "log2", unlogged
    else:
        return
    yield Advice(name, f"{seen}. Add --transform {transform}.", {"transform": transform})


def _has_blooms(raw: RawValues) -> bool:
    """A rare gene has few reads where it is seen. A rare taxon can have many."""
    rare = raw.values[:, mostly(raw.values == 0, 0)]
    reads = rare[rare > 0]
    return bool(reads.sum() > _BLOOM_SHARE * np.nansum(raw.values) and reads.mean() > _BLOOM_READS)


def _has_long_tail(values: Floats) -> bool:
    """As intensities have after a background was subtracted."""
    low, middle, high = np.nanquantile(values, [_ENDS, 0.5, 1 - _ENDS])
    return bool(high - middle > _LONG_TAIL * (middle - low) and spread_follows_mean(values))


def _needs_logarithms(raw: RawValues) -> bool:
    if raw.declared_scale or raw.is_counts:
        return raw.declared_scale != "log"
    values = raw.values
    if np.isnan(values).any():
        values = np.where(np.isnan(values), np.nanmedian(values, axis=0), values)
    return (not raw.is_logged and spread_follows_mean(values)) or _are_skewed(values)


def _are_skewed(values: Floats) -> bool:
    """By moments and by quantiles too, so that one failed sample is not taken for skew."""
    centred = values - values.mean(axis=0)
    cubes = (centred * centred * centred).mean(axis=0)
    if not mostly(cubes > _SKEWED * centred.std(axis=0) ** 3):
        return False
    low, middle, high = np.quantile(values, [_SHOULDERS, 0.5, 1 - _SHOULDERS], axis=0)
    return bool(np.mean(high - middle > middle - low) > _SKEWED_SHARE)
