"""A bounded share of the variables that stands for all, so that the checks stay cheap."""

from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Indices, spread

_MOST_VARIABLES, _FEWEST_VARIABLES = 1000, 300
_VALUES_FOR_SAMPLES, _VALUES_FOR_SCALE = 300_000, 100_000


def panel_columns(names: Sequence[str], n_samples: int) -> Indices:
    """Chosen by name, so that the order of the file does not matter."""
    by_name = np.array(sorted(range(len(names)), key=names.__getitem__))
    return by_name[spread(len(names), _size(_VALUES_FOR_SAMPLES, n_samples))]


def thinned(panel: Indices, n_samples: int) -> Indices:
    """Far fewer values tell the scale of the data than are needed to compare samples."""
    return panel[spread(len(panel), _size(_VALUES_FOR_SCALE, n_samples))]


def _size(n_values: int, n_samples: int) -> int:
    return min(max(n_values // n_samples, _FEWEST_VARIABLES), _MOST_VARIABLES)
