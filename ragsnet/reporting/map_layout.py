"""Packing discs with their labels, so that related ones are near and nothing overlaps."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ragsnet.arrays import Floats
from ragsnet.reporting.layout import levelled, running_maxima

_NEIGHBOURS = 6
_ROUNDS = 160
_FEWEST_TO_ARRANGE = 3  # Two points are neighbours wherever they lie.
_OUTSIDE_COST = 20  # Of lying beyond the outline, beside that of lying as far from one's wish.
_GRID_ROWS = 60, 170  # The fewest and the most.
_STEPS_IN_A_RADIUS = 4
_CENTRING_ROUNDS = 60
_MOST_TURNS, _MOST_PLACINGS = 8, 300


def nearest(similarities: Floats) -> Floats:
    """Symmetric weights that tie each thing to its few most similar ones, by rank."""
    similarities = np.where(np.eye(len(similarities), dtype=bool), 0, similarities)
    rows, weights = np.arange(len(similarities)), np.zeros(similarities.shape)
    for rank in range(1, _NEIGHBOURS + 1):
        closest = rows, similarities.argmax(axis=1)
        weights[closest] += (similarities[closest] > 0) / rank
        similarities[closest] = 0
    return weights + weights.T


def embed(ties: Floats) -> Floats:
    """Points in a plane, by gradient descent on t-SNE's loss (van der Maaten and Hinton 2008)."""
    n = len(ties)
    i, j = np.nonzero(ties)
    p = ties[i, j] / ties.sum()
    y = np.random.default_rng(0).normal(0, 0.1, (n, 2))
    velocity = np.zeros_like(y)
    for step in range(_ROUNDS if n >= _FEWEST_TO_ARRANGE else 0):
        exaggeration = 4 if step < _ROUNDS // 2 else 1.5
        gaps = y.T.take(i, axis=1) - y.T.take(j, axis=1)
        pulls = gaps * (p / (1 + (gaps**2).sum(axis=0)))
        attraction = np.column_stack([np.bincount(i, pull, n) for pull in pulls])
        velocity = 0.8 * velocity - n * (attraction - _repulsion(y) / exaggeration)
        y += velocity
    return y


def pack(points: Floats, radii: Floats, labels: Floats, gap: float, aspect: float = 1) -> Floats:
    """Centres for discs, arranged as the points are: in a circle, or a box of this `aspect`.

    `labels` has the width and height of a box that stands on each disc; zeros for none.
    """
    x, y = (levelled(points) / levelled(points).std(axis=0).clip(1e-9)).T
    areas = np.pi * (radii + gap / 2) ** 2 + labels.prod(axis=1)
    half_height = float(np.sqrt(areas.sum() / (np.pi * aspect)))
    # Evenly over an oval, in the same order around its middle and away from it.
    angles = np.pi * (2 * _share_before(np.arctan2(y, x), areas) - 1)
    distances = half_height * np.sqrt(_share_before(np.hypot(x, y), areas))

    def packed(turn: float) -> Floats:
        ways = np.column_stack([aspect * np.cos(angles + turn), np.sin(angles + turn)])
        reach = 1.3 * half_height + radii.max() + labels[:, 1].max()
        while (
            centres := _settle(
                distances[:, None] * ways, radii, labels, gap, half_height, reach, aspect
            )
        ) is None:
            reach *= 1.5
        return centres

    def extent(centres: Floats) -> float:
        sides = np.ptp([*(centres - radii[:, None]), *(centres + radii[:, None])], axis=0)
        return float((sides / (aspect, 1)).max())

    # A few large discs fill a box only if they are turned the right way.
    n_turns = 1 if aspect == 1 else int(np.clip(_MOST_PLACINGS // len(radii), 1, _MOST_TURNS))
    return min(map(packed, np.linspace(0, np.pi, n_turns, endpoint=False).tolist()), key=extent)


def enclosing_circle(centres: Floats, radii: Floats) -> tuple[Floats, float]:
    """Nearly the smallest, by ever shorter steps towards the farthest disc."""
    middle = centres.mean(axis=0)
    for step in range(_CENTRING_ROUNDS):
        distances = np.hypot(*(centres - middle).T).clip(1e-9)
        far = (distances + radii).argmax()
        middle = middle + (centres[far] - middle) * (1 + radii[far] / distances[far]) / (step + 4)
    return middle, float((np.hypot(*(centres - middle).T) + radii).max())


def _share_before(values: Floats, weights: Floats) -> Floats:
    """For each value, the share of all weight on lower ones, with half of its own."""
    order = np.argsort(values, kind="stable")
    return np.asarray((weights[order].cumsum()[order.argsort()] - weights / 2) / weights.sum())


def _repulsion(y: Floats) -> Floats:
    """Σⱼ kᵢⱼ²(yᵢ − yⱼ) / Σk for k = 1/(1 + |yᵢ − yⱼ|²), in few passes over the n × n matrix."""
    ones, squares = np.ones(len(y)), (y**2).sum(axis=1)
    left = np.column_stack([y, ones, squares]).astype(np.float32)
    kernel = left @ np.vstack([-2 * y.T, 1 + squares, ones]).astype(np.float32)
    total = (np.reciprocal(kernel, out=kernel) @ left[:, 2]).sum() - kernel.trace()
    sums = np.square(kernel, out=kernel) @ left
    return np.asarray((sums[:, 2:3] * y - sums[:, :2]) / total)


def _settle(
    wishes: Floats,
    radii: Floats,
    labels: Floats,
    gap: float,
    half_height: float,
    reach: float,
    aspect: float,
) -> Floats | None:
    """Each disc, largest first, takes the free point of a grid that is nearest to its wish.

    None if the grid is too small.
    """
    n_rows = int(np.clip(2 * reach * _STEPS_IN_A_RADIUS / np.median(radii), *_GRID_ROWS))
    step = 2 * reach / n_rows
    x = np.arange(-aspect * reach, aspect * reach, step, dtype=np.float32)
    y = np.arange(-reach, reach, step, dtype=np.float32)[:, None]
    room = np.full((len(y), len(x)), np.inf, np.float32)  # To the nearest thing that is placed.
    needed_room = max(radii.max() + gap, labels[:, 1].max() / 2 + max(gap, step))

    @lru_cache(1)  # Discs come by size, and many are equal.
    def cost_of_jutting(radius: float) -> Floats:
        if aspect == 1:
            farthest = np.hypot(x, y) + radius
        else:
            farthest = np.maximum((np.abs(x) + radius) / aspect, np.abs(y) + radius)
        return np.asarray(_OUTSIDE_COST * (farthest - half_height).clip(0) ** 2)

    centres = np.empty_like(wishes)
    for disc in np.argsort(-np.pi * radii**2 - labels.prod(axis=1), kind="stable"):
        radius, (width, height) = float(radii[disc]), labels[disc].tolist()
        detours = (x - float(wishes[disc, 0])) ** 2 + (y - float(wishes[disc, 1])) ** 2
        detours += cost_of_jutting(radius)
        detours[room < radius + gap] = np.inf
        rise = radius + height / 2
        if width:
            narrowest = _least_along_rows(room, round(rise / step), round(width / 2 / step))
            detours[narrowest < height / 2 + max(gap, step)] = np.inf
        row, column = np.unravel_index(detours.argmin(), detours.shape)
        if np.isinf(detours[row, column]):
            return None
        centres[disc] = x[column], y[row, 0]
        rows = int((radius + height + needed_room) / step) + 1  # Beyond, there is room for any.
        band = slice(max(row - rows, 0), row + rows + 1)
        near, across, down = room[band], np.abs(x - x[column]), y[band] - y[row]
        np.minimum(near, np.sqrt(across**2 + down**2) - radius, out=near)
        if width:
            beside, above = across - width / 2, np.abs(down + rise) - height / 2
            np.minimum(near, np.sqrt(beside.clip(0) ** 2 + above.clip(0) ** 2), out=near)
    return centres


def _least_along_rows(grid: NDArray[Any], rise: int, half_span: int) -> Floats:
    """For each point, the least value on a level stretch that lies `rise` rows above it."""
    padded = np.pad(grid, ((rise, 0), (half_span, half_span)))[: len(grid)]
    return -running_maxima(-padded.T, 2 * half_span + 1).T
