"""A place for every variable of a comparison, however many edges there are."""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.modules import Modules
from ragsnet.reporting.layout import draw

_MOST_DRAWN = 500
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_DISC_SPACING = 0.5


def place_all(sources: Indices, targets: Indices, modules: Modules) -> Floats:
    """Positions in edge lengths. The variables without an edge stand in rows below the others."""
    positions = np.empty((modules.n_variables, 2))
    linked = np.unique([sources, targets])
    if len(linked) <= _MOST_DRAWN:
        drawing = draw(sources, targets, modules.variable_names)
        positions[drawing.nodes] = drawing.positions
    else:
        hubs_first = linked[
            np.argsort(-np.bincount(np.r_[sources, targets])[linked], kind="stable")
        ]
        labels = modules.labels[hubs_first]
        discs = [hubs_first[labels == module] for module in np.roll(np.unique(labels), -1)]
        positions[np.concatenate(discs)] = _discs_in_rows([len(disc) for disc in discs])

    alone = np.setdiff1d(np.arange(modules.n_variables), linked)
    right, bottom = positions[linked].max(axis=0, initial=0)
    rows, columns = np.divmod(np.arange(len(alone)), int(max(right, np.sqrt(len(alone)), 1)))
    positions[alone] = np.column_stack([columns, bottom + 2 + rows / 2])
    return positions


def _discs_in_rows(sizes: list[int]) -> Floats:
    """The members of each set on a sunflower's spiral, the first in its middle."""
    diameters = 2 * _DISC_SPACING * np.sqrt(sizes) + 1
    width = 1.3 * np.linalg.norm(diameters)
    parts, left, top, height = [], 0.0, 0.0, 0.0
    for size, diameter in zip(sizes, diameters, strict=True):
        if left + diameter > width:
            left, top, height = 0.0, top + height, 0.0
        seeds = (
            _DISC_SPACING * np.sqrt(np.arange(size)) * np.exp(1j * _GOLDEN_ANGLE * np.arange(size))
        )
        parts.append(np.column_stack([left + seeds.real, top + seeds.imag]) + diameter / 2)
        left, height = left + diameter, max(height, diameter)
    return np.vstack(parts)
