"""Placing discs so that those which belong together touch, and none overlap."""

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.reporting.layout import ASPECT, levelled

_NEIGHBOURS = 6
_ROUNDS = 160
_FILLED = 0.4  # The share of the map that the discs cover.
_GRID_ROWS = 170


def nearest(similarities: Floats) -> Floats:
    """Symmetric weights that tie each thing to its few most similar ones, by rank."""
    similarities = np.where(np.eye(len(similarities), dtype=bool), 0, similarities)
    rows, weights = np.arange(len(similarities)), np.zeros(similarities.shape)
    for rank in range(1, _NEIGHBOURS + 1):
        closest = rows, similarities.argmax(axis=1)
        weights[closest] += (similarities[closest] > 0) / rank
        similarities[closest] = 0
    return weights + weights.T


def place_discs(ties: Floats, radii: Floats) -> Floats:
    """Centres, in the units of the radii."""
    wishes = levelled(_embed(ties))
    # Evenly over an ellipse, in the same order around its middle and away from it.
    x, y = (wishes / wishes.std(axis=0).clip(1e-9)).T
    areas = radii**2
    half_height = np.sqrt(areas.sum() / (_FILLED * ASPECT))
    angles = np.pi * (2 * _share_before(np.arctan2(y, x), areas) - 1)
    distances = half_height * np.sqrt(_share_before(np.hypot(x, y), areas))
    even = distances[:, None] * np.column_stack([ASPECT * np.cos(angles), np.sin(angles)])
    return _settle(even, radii, half_height)


def _share_before(values: Floats, weights: Floats) -> Floats:
    """For each value, the share of all weight on lower ones, with half of its own."""
    order = np.argsort(values, kind="stable")
    return np.asarray((weights[order].cumsum()[order.argsort()] - weights / 2) / weights.sum())


def _embed(ties: Floats) -> Floats:
    """Gradient descent on the loss of t-SNE (van der Maaten and Hinton 2008)."""
    n = len(ties)
    i, j = np.nonzero(ties)
    p = ties[i, j] / ties.sum()
    y = np.random.default_rng(0).normal(0, 0.1, (n, 2))
    velocity = np.zeros_like(y)
    for step in range(_ROUNDS if n > 2 else 0):
        exaggeration = 4 if step < _ROUNDS // 2 else 1.5
        gaps = y.T.take(i, axis=1) - y.T.take(j, axis=1)
        pulls = gaps * (p / (1 + (gaps**2).sum(axis=0)))
        attraction = np.column_stack([np.bincount(i, pull, n) for pull in pulls])
        velocity = 0.8 * velocity - n * (attraction - _repulsion(y) / exaggeration)
        y += velocity
    return y


def _repulsion(y: Floats) -> Floats:
    """Σⱼ kᵢⱼ²(yᵢ − yⱼ) / Σk for k = 1/(1 + |yᵢ − yⱼ|²), in few passes over the n × n matrix."""
    ones, squares = np.ones(len(y)), (y**2).sum(axis=1)
    left = np.column_stack([y, ones, squares]).astype(np.float32)
    kernel = left @ np.vstack([-2 * y.T, 1 + squares, ones]).astype(np.float32)
    total = (np.reciprocal(kernel, out=kernel) @ left[:, 2]).sum() - kernel.trace()
    sums = np.square(kernel, out=kernel) @ left
    return np.asarray((sums[:, 2:3] * y - sums[:, :2]) / total)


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
        near = np.abs(y[:, 0] - y[row]) < 2 * radii[disc] + gap  # No later disc is larger.
        distances = np.sqrt((x - x[column]) ** 2 + (y[near] - y[row]) ** 2)
        room[near] = np.minimum(room[near], distances - radii[disc])
    return centres
