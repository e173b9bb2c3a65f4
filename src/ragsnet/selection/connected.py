"""The largest threshold that keeps the graph connected."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ragsnet.arrays import Floats, Indices
from ragsnet.selection.pairs import Pairs, Tile


def connecting_threshold(pairs: Pairs) -> float:
    """The weakest link of a maximum spanning tree.

    Borůvka's algorithm: in each pass every component takes its strongest link to another, which
    at least halves their number.
    """
    p = pairs.n_variables
    component = np.arange(p)
    weakest = 1.0
    while n_others := int(component.max()):
        strengths, partners = np.full(p, -1.0), np.zeros(p, np.intp)
        work = partial(_strongest_links, component)
        for found, at in pairs.map_stripes("Connecting the graph", work):
            better = found > strengths
            strengths[better], partners[better] = found[better], at[better]
        order = np.lexsort((-strengths, component))
        leaders = order[np.searchsorted(component[order], np.arange(n_others + 1))]
        ends = np.sort([leaders, partners[leaders]], axis=0)
        weakest = min(weakest, float(np.abs(pairs.exact(*ends).pcor).min()))
        links = coo_array((np.ones(len(leaders)), tuple(component[ends])), (len(leaders),) * 2)
        component = connected_components(links, directed=False)[1][component].astype(np.intp)
    return weakest


def _strongest_links(component: Indices, tiles: Iterator[Tile]) -> tuple[Floats, Indices]:
    strengths, partners = np.full(len(component), -1.0), np.zeros(len(component), np.intp)
    for tile in tiles:
        magnitudes = np.fmax(np.abs(tile.values), -1)
        magnitudes[component[tile.rows, None] == component[tile.columns]] = -1
        sides = (magnitudes, tile.rows, tile.columns), (magnitudes.T, tile.columns, tile.rows)
        for block, own, other in sides:
            best = block.max(axis=1)
            better = np.flatnonzero(best > strengths[own])
            strengths[own][better] = best[better]
            partners[own][better] = other.start + block[better].argmax(axis=1)
    return strengths, partners
