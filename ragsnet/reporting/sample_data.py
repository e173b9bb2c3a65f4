"""What the report's section on samples shows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ragsnet.arrays import spread
from ragsnet.messages import listed
from ragsnet.preparing import SampleTable
from ragsnet.reporting.frame import rounded
from ragsnet.reporting.palette import shortened

_MOST_SAMPLES = 3000
_MOST_TRAITS = 40
_LONGEST_TEXT = 100


def samples_data(table: SampleTable) -> dict[str, Any]:
    """Of very many samples: the flagged ones, and others at even steps."""
    n_samples = len(table.names)
    flagged = [row for row, flags in enumerate(table.flags) if flags]
    rows = np.union1d(
        np.array(flagged[: _MOST_SAMPLES // 2], int), spread(n_samples, _MOST_SAMPLES)
    )
    shown = table.subset(rows)
    return {
        "nSamples": n_samples,
        "nFlagged": len(flagged),
        "flagged": listed([f"{table.names[row]} ({table.flags[row]})" for row in flagged], 12),
        "names": [shortened(name, _LONGEST_TEXT) for name in shown.names],
        "places": (rows + 1).tolist(),
        "flags": shown.flags,
        "statistics": {name: rounded(values, 5) for name, values in shown.statistics.items()},
        "components": [rounded(scores) for scores in shown.components.values()],
        "varianceShares": table.variance_shares,
        "traits": [_trait(*item) for item in list(shown.traits.items())[:_MOST_TRAITS]],
    }


def _trait(heading: str, cells: Sequence[str | float | None]) -> dict[str, Any]:
    """Numbers as they are; categories as indices into `levels`."""
    levels = sorted({cell for cell in cells if isinstance(cell, str)})
    index_of = {level: index for index, level in enumerate(levels)}
    return {
        "heading": shortened(heading, _LONGEST_TEXT),
        "levels": [shortened(level, _LONGEST_TEXT) for level in levels],
        "values": [index_of[cell] if isinstance(cell, str) else cell for cell in cells],
    }
