"""Finding the samples that measure the same thing, and averaging them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.messages import listed
from ragsnet.preparing.components import effective_dimension
from ragsnet.preparing.dataset import Dataset

Sets = list[list[int]]

_LARGEST_SET = 10
_FEWEST_SUBJECTS = 8  # Fewer sets than this are more likely conditions or batches.
_WIDE_GAP, _NARROW_GAP = 0.5, 0.85
_ROUNDING = 1e-12
_IDENTICAL, _ALIKE = 0.03, 0.12  # Squared distances, as a share of the typical one.


def sets_of(labels: Iterable[Hashable]) -> Sets:
    """The rows of each label, in the order of their first."""
    rows_of = defaultdict(list)
    for row, label in enumerate(labels):
        rows_of[label].append(row)
    return list(rows_of.values())


def listed_sets(sets: Sequence[Sequence[str]], sign: str = " = ") -> str:
    """The first few, for a message."""
    shown = ", ".join(
        sign.join(listed([name]) for name in names[:_LARGEST_SET]) for names in sets[:3]
    )
    return shown if len(sets) <= 3 else f"{shown} and {len(sets) - 3:,} more"


def near_identical_sets(scaled: Floats) -> Sets:
    """Sets whose members all lie much closer to each other than to any other sample."""
    n, p = scaled.shape
    neighbours, squares = _nearest(scaled)
    sets: dict[tuple[int, ...], float] = {}
    if np.median(squares[:, 0]) < _NARROW_GAP:
        # Where most samples fall into such sets it is by design, and a narrow gap is proof enough.
        gap = min(_NARROW_GAP, 0.05 ** (2 / effective_dimension(scaled)))
        sets = _mutual_sets(neighbours, squares, gap)
    if sum(map(len, sets)) < 0.6 * n:
        # With few variables, unrelated samples can be close by chance.
        sets = _mutual_sets(neighbours, squares, min(_WIDE_GAP, (1e-3 / n) ** (4 / p)))
    n_repeated, widest = sum(map(len, sets)), 1.0
    if n - n_repeated + len(sets) < _FEWEST_SUBJECTS:
        widest = _IDENTICAL
    elif n_repeated < n / 5:  # Two patients of one rare subtype are also much alike.
        widest = _ALIKE
    return sorted(list(members) for members, width in sets.items() if width < widest)


def _nearest(scaled: Floats) -> tuple[Indices, Floats]:
    """Each sample's nearest others, and their squared distances as a share of the typical one."""
    n = len(scaled)
    count = min(_LARGEST_SET, n - 1)
    lengths = np.einsum("ij,ij->i", scaled, scaled)
    neighbours, nearest = np.empty((n, count), np.intp), np.empty((n, count))
    for block in chunks(n, 4_000_000 // n):
        squares = lengths[block, None] + lengths - 2 * (scaled[block] @ scaled.T)
        np.fill_diagonal(squares[:, block], np.inf)
        some = np.argpartition(squares, count - 1)[:, :count]
        order = np.argsort(np.take_along_axis(squares, some, 1), kind="stable")
        neighbours[block] = np.take_along_axis(some, order, 1)
        nearest[block] = np.take_along_axis(squares, neighbours[block], 1)
    return neighbours, (nearest / (2 * np.median(lengths) or 1)).clip(_ROUNDING)


def _mutual_sets(neighbours: Indices, squares: Floats, gap: float) -> dict[tuple[int, ...], float]:
    """Each sample names those before each gap in its distances. The largest agreed sets stand."""
    inner, outer = squares[:, :-1], squares[:, 1:]
    is_gap = (inner <= np.maximum(gap * np.minimum(outer, 1), _ROUNDING)) & (outer > _ROUNDING)
    widths = defaultdict(list)
    for row, last in np.argwhere(is_gap).tolist():
        widths[tuple(sorted([row, *neighbours[row, : last + 1].tolist()]))].append(inner[row, last])
    sets: dict[tuple[int, ...], float] = {}
    taken: set[int] = set()
    for members in sorted(widths, key=len, reverse=True):
        if len(widths[members]) == len(members) and taken.isdisjoint(members):
            sets[members] = max(widths[members])
            taken.update(members)
    return sets


def averaged(dataset: Dataset, sets: Sets, names: Sequence[str]) -> Dataset:
    """One sample for each set. Its covariates are averaged too, so they still explain it."""

    def means(values: Floats) -> Floats:
        return np.array([values[rows].mean(axis=0) for rows in sets])

    def shared(cells: Sequence[str]) -> list[str]:
        return [cells[rows[0]] if len({cells[row] for row in rows}) == 1 else "" for rows in sets]

    sheet = {heading: shared(cells) for heading, cells in dataset.sheet.cells.items()}
    return replace(
        dataset,
        values=means(dataset.values),
        sample_names=tuple(names),
        sample_annotation=Annotation.of(names, sheet),
        design=means(dataset.design),
        groups=None if dataset.groups is None else dataset.groups[[rows[0] for rows in sets]],
    )
