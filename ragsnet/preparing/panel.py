"""A bounded share of the variables that stands for all, so that the checks stay cheap."""

from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Floats, Indices, spread

_MOST_VARIABLES, _FEWEST_VARIABLES = 1000, 200
_MOST_VALUES = 2_000_000


def panel_columns(names: Sequence[str], n_samples: int) -> Indices:
    """Chosen by name, so that the order of the file does not matter."""
    size = np.clip(_MOST_VALUES // n_samples, _FEWEST_VARIABLES, _MOST_VARIABLES)
    by_name = np.array(sorted(range(len(names)), key=names.__getitem__))
    return by_name[spread(len(names), int(size))]


def panel_of(values: Floats, names: Sequence[str]) -> Floats:
    return values[:, panel_columns(names, len(values))]
