"""Strips of colour for what is known of the samples, and their keys."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.reporting import palette
from ragsnet.reporting.charts import KeyEntry, Track
from ragsnet.reporting.palette import MUTED, shortened

_NUMBER_STEPS = 64
_MOST_IN_A_KEY = 24
_THREE_DIGITS = 100  # The least number that has them before its point.


def track(heading: str, values: Floats, levels: Sequence[str] = ()) -> Track:
    """Of numbers, or with `levels` of indices into those."""
    colours = palette.level_colours(len(levels)) if levels else palette.steps(_NUMBER_STEPS)
    return Track(shortened(heading), values, [shortened(level) for level in levels], colours)


def at_columns(tracks: Sequence[Track], columns: Indices) -> list[Track]:
    """The tracks over some of their columns, in this order."""
    return [replace(one, values=one.values[columns]) for one in tracks]


def in_distinct_colours(tracks: Sequence[Track]) -> list[Track]:
    """For tracks that lie side by side: no two factors share a colour."""
    colours = iter(palette.level_colours(sum(len(one.levels) for one in tracks)))
    return [
        replace(one, palette=[next(colours) for _ in one.levels] or one.palette) for one in tracks
    ]


def colours_of(track: Track) -> list[str]:
    """Each column's colour."""
    steps = track.values
    if not track.levels and np.isfinite(steps).any():
        low, high = np.nanmin(steps), np.nanmax(steps)
        steps = (steps - low) / (high - low or 1) * (len(track.palette) - 1)
    return [MUTED if np.isnan(step) else track.palette[round(step)] for step in steps.tolist()]


def key_of(tracks: Sequence[Track]) -> list[list[KeyEntry]]:
    """A line for each factor that has not too many levels, and one for all numbers."""
    lines = [
        [KeyEntry(one.heading), *map(KeyEntry, one.levels, one.palette)]
        for one in tracks
        if 0 < len(one.levels) <= _MOST_IN_A_KEY
    ]
    last = []
    if numeric := [one for one in tracks if not one.levels and np.isfinite(one.values).any()]:
        first = numeric[0]
        ends = (number_text(end(first.values)) for end in (np.nanmin, np.nanmax))
        label, low, high = (
            (first.heading, *ends) if len(numeric) == 1 else ("Numbers", "low", "high")
        )
        last.append(KeyEntry(label, colours=first.palette[::3], low=low, high=high))
    if any(np.isnan(one.values).any() for one in tracks):
        last.append(KeyEntry("unknown", MUTED))
    return [*lines, last] if last else lines


def number_text(number: float) -> str:
    """To three digits, or whole."""
    text = f"{number:,.0f}" if abs(number) >= _THREE_DIGITS else f"{number:.3g}"
    return text.replace("-", "−")
