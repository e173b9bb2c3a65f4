"""Many numbers in little room: each as one or two letters, for `unpacked` in the page's script."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ragsnet.arrays import Floats, Indices, chunks, spread
from ragsnet.reporting.frame import rounded

_LETTERS = np.frombuffer(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", np.uint8
)
_UNDEFINED = ord(".")
_ROW_BYTES = 24  # For its number and its range.
_WHOLE_SHARE = 0.3  # Of the room, for the first rows to keep all their samples.
_FEWEST_SAMPLES = 30  # Fewer would not show a correlation.
_VALUES_AT_ONCE = 1_000_000

BlockSource = Callable[[Indices, Indices], Floats]
"""Gives the values in these rows and these columns."""


def packed(
    values_of: BlockSource, rows: Indices, columns: Indices, n_letters: int = 2
) -> dict[str, Any]:
    """Each value as one of 64 or 4,096 even steps from its row's lowest to its highest."""
    text, lows, highs = [], [], []
    for part in chunks(len(rows), _VALUES_AT_ONCE // len(columns)):
        values = values_of(rows[part], columns)
        low, high = (end.reduce(values, axis=1, keepdims=True) for end in (np.fmin, np.fmax))
        shares = np.nan_to_num((values - low) / np.where(high > low, high - low, 1))
        steps = np.rint(shares * (len(_LETTERS) ** n_letters - 1)).astype(np.uint16)
        letters = _LETTERS[np.stack(np.divmod(steps, len(_LETTERS))[-n_letters:], axis=2)]
        letters[np.isnan(values)] = _UNDEFINED
        text.append(letters.tobytes().decode())
        lows += rounded(low.ravel(), 5)
        highs += rounded(high.ravel(), 5)
    return {
        "rows": rows.tolist(),
        "columns": columns.tolist(),
        "nLetters": n_letters,
        "low": lows,
        "high": highs,
        "text": "".join(text),
    }


def packed_to_fit(
    values_of: BlockSource, rows: Indices, n_samples: int, kept: Indices, most_bytes: int
) -> list[dict[str, Any]]:
    """Blocks of rows. To fit, values are rounded, then later rows lose samples or are left out.

    The `kept` samples are the last to go.
    """
    every = np.arange(n_samples)
    for n_letters in (2, 1):
        if len(rows) * (n_letters * n_samples + _ROW_BYTES) <= most_bytes:
            return [packed(values_of, rows, every, n_letters)]
    whole, others = np.split(rows, [int(_WHOLE_SHARE * most_bytes / (n_samples + _ROW_BYTES))])
    room = int((1 - _WHOLE_SHARE) * most_bytes)
    n_kept = max(room // len(others) - _ROW_BYTES, min(n_samples, _FEWEST_SAMPLES))
    return [
        packed(values_of, whole, every, 1),
        packed(
            values_of, others[: room // (n_kept + _ROW_BYTES)], thinned(n_samples, kept, n_kept), 1
        ),
    ]


def thinned(n_samples: int, kept: Indices, most: int) -> Indices:
    """At most so many samples, at even steps. Up to half of the places go to the `kept` ones."""
    if n_samples <= most:
        return np.arange(n_samples)
    kept = kept[: most // 2]
    others = np.setdiff1d(np.arange(n_samples), kept)
    return np.union1d(kept, others[spread(len(others), most - len(kept))])
