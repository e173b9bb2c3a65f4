"""Each variable's strongest link, and the threshold at which such links connect the graph."""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.selection.pairs import Pairs, Tile


def strongest_links(pairs: Pairs, component: Indices | None = None) -> tuple[Floats, Indices]:
    """For each variable, its largest magnitude with one outside its component, and that partner."""
    p = pairs.n_variables
    strengths, partners = np.full(p, -1.0), np.zeros(p, np.intp)
    for found, at in pairs.map_stripes("Finding links", partial(_links_in_stripe, p, component)):
        better = found > strengths
        strengths[better], partners[better] = found[better], at[better]
    return strengths, partners


def connecting_threshold(pairs: Pairs) -> float:
    """The weakest link of a maximum spanning tree, or just above zero if there is none.

    Borůvka's algorithm: in each pass every component takes its strongest link to another, which
    at least halves their number.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    component = np.arange(pairs.n_variables)
    weakest = 1.0
    while (n_components := int(component.max()) + 1) > 1:
        strengths, partners = strongest_links(pairs, component)
        order = np.lexsort((-strengths, component))
        leaders = order[np.searchsorted(component[order], np.arange(n_components))]
        ends = np.sort([leaders, partners[leaders]], axis=0)
        weakest = min(weakest, float(np.abs(pairs.exact(*ends).values).min()))
        links = coo_array((np.ones(n_components), tuple(component[ends])), (n_components,) * 2)
        component = connected_components(links, directed=False)[1][component].astype(np.intp)
    return max(weakest, sys.float_info.min)


def _links_in_stripe(
    p: int, component: Indices | None, tiles: Iterator[Tile]
) -> tuple[Floats, Indices]:
    strengths, partners = np.full(p, -1.0), np.zeros(p, np.intp)
    for tile in tiles:
        magnitudes = np.abs(tile.values)
        if tile.rows == tile.columns:
            magnitudes[np.isnan(magnitudes)] = -1
        if component is not None:
            magnitudes[component[tile.rows, None] == component[tile.columns]] = -1
        sides = (magnitudes, tile.rows, tile.columns), (magnitudes.T, tile.columns, tile.rows)
        for block, own, other in sides:
            best = block.max(axis=1)
            better = np.flatnonzero(best > strengths[own])
            strengths[own][better] = best[better]
            partners[own][better] = other.start + block[better].argmax(axis=1)
    return strengths, partners
