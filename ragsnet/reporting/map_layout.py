"""Placing discs so that those which belong together touch, and none overlap."""

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.reporting.layout import ASPECT, levelled, pushes

_NEIGHBOURS = 6
_ROUNDS = 160
_FILLED = 0.4  # The share of the map that the discs cover.
_GRID_ROWS = 170


def nearest(similarities: Floats) -> Floats:
    """Symmetric weights that tie each thing to its few most similar ones, by rank."""
    similarities = np.where(np.eye(len(similarities), dtype=bool), 0, similarities)
    closest = np.argsort(-similarities, axis=1, kind="stable")[:, :_NEIGHBOURS]
    is_similar = np.take_along_axis(similarities, closest, axis=1) > 0
    weights = np.zeros(similarities.shape)
    np.put_along_axis(weights, closest, is_similar / np.arange(1, closest.shape[1] + 1), axis=1)
    return weights + weights.T


def place_discs(ties: Floats, radii: Floats) -> Floats:
    """Centres, in the units of the radii."""
    wishes = levelled(_embed(ties))
    # Evenly over an ellipse, keeping directions and the order of the distances from its middle.
    wishes /= wishes.std(axis=0).clip(1e-9)
    distances = np.linalg.norm(wishes, axis=1).clip(1e-9)
    outwards = np.argsort(distances, kind="stable")
    areas = radii[outwards] ** 2 / (_FILLED * ASPECT)
    wishes[outwards] *= (np.sqrt(areas.cumsum() - areas / 2) / distances[outwards])[:, None]
    return _settle(wishes * [ASPECT, 1], radii, np.sqrt(areas.sum()))


def _embed(ties: Floats) -> Floats:
    """Gradient descent on the loss of t-SNE (van der Maaten and Hinton 2008)."""
    n = len(ties)
    p = (ties / (ties.sum() or 1)).astype(np.float32)
    y = np.random.default_rng(0).normal(0, 0.1, (n, 2)).astype(np.float32)
    velocity = np.zeros_like(y)
    for step in range(_ROUNDS if n > 2 else 0):
        lengths = (y**2).sum(axis=1)
        kernel = 1 / (1 + lengths[:, None] + lengths - 2 * y @ y.T)
        np.fill_diagonal(kernel, 0)
        exaggeration = 4 if step < _ROUNDS // 2 else 1.5
        gradient = pushes(y, (exaggeration * p - kernel / kernel.sum()) * kernel)
        velocity = 0.8 * velocity - n / exaggeration * gradient
        y += velocity
    return y.astype(float)


def _settle(wishes: Floats, radii: Floats, half_height: float) -> Floats:
    """Each disc, largest first, takes the free point of a grid that is nearest to its wish."""
    reach = 1.25 * half_height + radii.max()
    x = np.linspace(-ASPECT * reach, ASPECT * reach, int(ASPECT * _GRID_ROWS))
    y = np.linspace(-reach, reach, _GRID_ROWS)[:, None]
    room = np.full((len(y), len(x)), np.inf)
    gap = np.median(radii) * (0.2 + 3 / len(radii))  # A few discs need room for all their labels.
    centres = np.empty_like(wishes)
    for disc in np.argsort(-radii, kind="stable"):
        detours = (x - wishes[disc, 0]) ** 2 + (y - wishes[disc, 1]) ** 2
        detours[room < radii[disc] + gap] = np.inf
        row, column = np.unravel_index(detours.argmin(), detours.shape)
        centres[disc] = x[column], y[row, 0]
        distances = np.sqrt((x - x[column]) ** 2 + (y - y[row]) ** 2)
        np.minimum(room, distances - radii[disc], out=room)
    return centres
