"""A few links that show how a group of variables hangs together."""

import numpy as np

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.network.graph import distinct, lowest_connected, run_starts

# One partner each draws a tree, which hides how dense a module is. Many draw a ball of wool.
PARTNERS = 3
_CELLS_AT_ONCE = 4_000_000


def backbone(profiles: Floats, partners: int = PARTNERS) -> tuple[Indices, Indices, Floats]:
    """Each variable's strongest correlations, and the strongest that join what those leave apart.

    Args:
        profiles: A row for each variable, whose inner products are the correlations.
        partners: How many links each variable chooses.

    Returns:
        The links of a connected graph, strongest first: one end, the other and higher end,
        and their correlation.
    """
    size = len(profiles)
    first = second = np.empty(0, np.intp)
    component, count = np.arange(size), min(partners, size - 1)
    while component.any():  # Borůvka's rounds: each at least halves the number of components.
        others, strengths = _strongest_outside(profiles, component, count)
        order = np.lexsort((-strengths, component))
        chosen = order[run_starts(component[order])]
        first, second = np.append(first, chosen.repeat(count)), np.append(second, others[chosen])
        component, count = lowest_connected(size, first, second), 1
    codes = distinct(np.minimum(first, second) * size + np.maximum(first, second))
    first, second = np.divmod(codes, size)
    correlations = correlations_of(profiles, first, second)
    order = np.argsort(-np.abs(correlations), kind="stable")
    return first[order], second[order], correlations[order]


def correlations_of(profiles: Floats, first: Indices, second: Indices) -> Floats:
    """The inner products of these pairs of rows."""
    products = np.empty(len(first))
    for part in chunks(len(first), _CELLS_AT_ONCE // profiles.shape[1]):
        products[part] = np.einsum("ij,ij->i", profiles[first[part]], profiles[second[part]])
    return products.clip(-1, 1)


def _strongest_outside(profiles: Floats, component: Indices, count: int) -> tuple[Indices, Floats]:
    """For each variable, its best partners in other components, and the highest |correlation|."""
    size = len(profiles)
    others, strengths = np.empty((size, count), np.intp), np.empty(size)
    for rows in chunks(size, _CELLS_AT_ONCE // size):
        block = np.abs(profiles[rows] @ profiles.T)
        block[component[rows, None] == component] = -1
        others[rows] = np.argpartition(block, -count, axis=1)[:, -count:]
        strengths[rows] = block.max(axis=1)
    return others, strengths
