"""Finding the samples that measure the same thing."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.messages import listed
from ragsnet.preparing.cleaning import positions_by_label
from ragsnet.preparing.columns import Column
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.pca import effective_dimension
from ragsnet.preparing.sheet_roles import heading_words, names_batches

Sets = list[list[int]]

_LARGEST_SET = 10  # More alike samples than this are a batch or a condition.
_FEWEST_SUBJECTS = 8  # Fewer sets than this are more likely conditions or batches.
# A set's widest squared distance, over that to the next sample: for a few sets, and for a design.
_WIDE_GAP, _NARROW_GAP = 0.5, 0.85
_FALSE_ALARMS, _FALSE_SETS = 1e-3, 0.05  # By chance: any set at all, and each set of a design.
_DESIGN_SHARE = 0.6  # Sets that hold this share of the samples were made on purpose.
_RARE_SHARE = 0.2  # Sets that hold less may be patients of one rare subtype.
_IDENTICAL, _ALIKE = 0.03, 0.12  # Squared distances over the typical one: r = 0.97 and 0.88.
_DOSES = 2  # Times the largest set: a column of no more numbers than this gives doses.
_ROUNDING = 1e-12
_OF_A_REPEAT = re.compile(r"rep(licate|eat)?s?|tech(nical|rep)?|aliquot|injection|well|order|rin")


def rows_by_label(labels: Iterable[Hashable]) -> Sets:
    """The rows of each label, in the order of their first."""
    return list(positions_by_label(labels).values())


def listed_sets(sets: Sequence[Sequence[str]], sign: str = " = ") -> str:
    """The first few, for a message."""
    shown = ", ".join(
        sign.join(listed([name]) for name in names[:3]) + f"{sign}…" * bool(names[3:])
        for names in sets[:2]
    )
    return shown + (f", and {len(sets) - 2:,} more" if sets[2:] else "")


def within_conditions(dataset: Dataset, sets: Sets) -> tuple[Sets, list[Column]]:
    """The sets split by the columns, such as tissue or time, in which replicates cannot differ."""
    compare_by, largest = dataset.provenance.settings.compare_by, max(map(len, sets))
    found = []
    for column in dataset.sheet.columns():
        heading, texts = column.heading, column.texts()
        is_technical = names_batches(heading) or any(
            map(_OF_A_REPEAT.fullmatch, heading_words(heading))
        )
        # A dose recurs from set to set. A measurement, like a file's name, is each sample's own.
        recurs = len(set(texts)) <= (_DOSES * largest if column.is_numeric else len(texts) - 1)
        is_compared = bool(compare_by and heading == dataset.sheet.heading(compare_by))
        varies = any(len({texts[row] for row in rows} - {""}) > 1 for rows in sets)
        if varies and (is_compared or (recurs and not is_technical)):
            found.append(column)
    cells = [column.texts() for column in found]
    parts = [(rows, rows_by_label(tuple(c[row] for c in cells) for row in rows)) for rows in sets]
    return sorted([rows[i] for i in part] for rows, its in parts for part in its), found


def near_identical_sets(scaled: Floats) -> Sets:
    """Sets whose members all lie much closer to each other than to any other sample."""
    n, p = scaled.shape
    neighbours, squares = _nearest(scaled)
    # In k dimensions, chance makes a gap g in squared distance with a probability of g^(k/2).
    gap = min(_NARROW_GAP, _FALSE_SETS ** (2 / effective_dimension(scaled)))
    sets = _mutual_sets(neighbours, squares, gap)
    if sum(map(len, sets)) < _DESIGN_SHARE * n:  # Stray sets need more proof; k is taken as p/2.
        sets = _mutual_sets(neighbours, squares, min(_WIDE_GAP, (_FALSE_ALARMS / n) ** (4 / p)))
    n_repeated, widest = sum(map(len, sets)), 1.0
    if n - n_repeated + len(sets) < _FEWEST_SUBJECTS:
        widest = _IDENTICAL
    elif n_repeated < _RARE_SHARE * n:
        widest = _ALIKE
    return sorted(list(members) for members, width in sets.items() if width < widest)


def _nearest(scaled: Floats) -> tuple[Indices, Floats]:
    """Each sample's nearest others, and their squared distances as a share of the typical one."""
    n = len(scaled)
    count = min(_LARGEST_SET, n - 1)
    lengths = np.einsum("ij,ij->i", scaled, scaled)
    neighbours, nearest = np.empty((n, count), np.intp), np.empty((n, count))
    for block in chunks(n, 512):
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
