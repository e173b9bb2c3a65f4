"""Finding the samples that measure the same thing, and averaging them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, chunks
from ragsnet.preparing.dataset import Dataset

Sets = list[list[int]]

_LARGEST_SET = 10
_FEWEST_SUBJECTS = 8  # Fewer sets than this are more likely conditions or batches.
_GAP = 0.5
_IDENTICAL, _ALIKE = 0.03, 0.12  # Squared distances, as a share of the typical one.


def sets_of(labels: Iterable[Hashable]) -> Sets:
    """The rows of each label, in the order of their first."""
    rows_of = defaultdict(list)
    for row, label in enumerate(labels):
        rows_of[label].append(row)
    return list(rows_of.values())


def near_identical_sets(scaled: Floats) -> Sets:
    """Sets whose members all lie much closer to each other than to any other sample."""
    n, p = scaled.shape
    # With few variables, unrelated samples can be close by chance.
    gap = min(_GAP, (1e-3 / n) ** (4 / p))
    n_nearest = min(_LARGEST_SET, n - 1)
    lengths = np.einsum("ij,ij->i", scaled, scaled)
    typical = 2 * float(np.median(lengths)) or 1.0
    nominations: Counter[tuple[int, ...]] = Counter()
    widths: dict[tuple[int, ...], float] = {}
    for block in chunks(n, 4_000_000 // n):
        squares = (lengths[block, None] + lengths - 2 * scaled[block] @ scaled.T) / typical
        np.fill_diagonal(squares[:, block], np.inf)
        rows = np.flatnonzero(squares.min(axis=1) < gap)
        nearest = np.sort(np.partition(squares[rows], n_nearest - 1)[:, :n_nearest]).clip(1e-12)
        is_gap = nearest[:, :-1] <= np.maximum(gap * np.minimum(nearest[:, 1:], 1), 1e-12)
        is_gap &= nearest[:, 1:] > 1e-12
        for row, distances, gaps in zip(rows, nearest, is_gap, strict=True):
            if gaps.any():
                width = distances[np.flatnonzero(gaps)[-1]]
                others = np.flatnonzero(squares[row] <= width).tolist()
                members = tuple(sorted([block.start + int(row), *others]))
                nominations[members] += 1
                widths[members] = max(width, widths.get(members, 0))
    sets = [members for members, count in nominations.items() if count == len(members)]
    if n - sum(len(members) - 1 for members in sets) < _FEWEST_SUBJECTS:
        sets = [members for members in sets if widths[members] < _IDENTICAL]
    elif sum(map(len, sets)) < n / 5:  # Two patients of one rare subtype are also much alike.
        sets = [members for members in sets if widths[members] < _ALIKE]
    return sorted(map(list, sets))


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
