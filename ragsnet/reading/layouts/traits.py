"""Finding what describes the samples among the variables of a table of no declared kind.

Labels and running numbers are set aside. Age or a grade may be meant as a variable, so it stays,
with a warning.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import listed
from ragsnet.reading import vocabulary
from ragsnet.reading.likeness import FEWEST_VALUES
from ragsnet.reading.names import exclusions, series_of
from ragsnet.reading.orientation import some
from ragsnet.reading.table import Table

_WITHIN = 30
_MOST_LEVELS = 6


def set_aside_traits(table: Table) -> None:
    side = table.variables
    outer = side.edges(_WITHIN)
    labels = {index for index in outer if vocabulary.is_label(side.names[index])}
    labels |= {index for index in outer if vocabulary.is_summary(side.names[index])}
    doubtful = {index for index in outer if vocabulary.is_trait(side.names[index])}
    if side is table.rows:
        labels |= {index for index in outer if vocabulary.is_descriptor(side.names[index])}
    else:
        whole = _whole_at_the_ends(table, outer, doubtful)
        labels |= {index for index in whole.keys() - doubtful if _is_running_number(whole[index])}
        doubtful |= {index for index in whole if _is_code(whole[index])}
        doubtful |= _before_a_series(table, outer)
        taxa = [index for index in outer if vocabulary.is_taxon(side.names[index])]
        if 2 * len(taxa) > len(outer):  # QIIME 2 writes the sample sheet after the counts.
            labels |= {index for index in outer if index > taxa[-1]}
    if 2 * len(labels | doubtful) > side.kept.sum():
        return
    table.annotate(side, side.at(labels), "about the samples")
    if names := [side.names[index] for index in sorted(doubtful - labels)]:
        table.remarks.warnings.append(
            f"Took {listed(names)} for {'a variable' if len(names) == 1 else 'variables'}. To "
            f"leave what only describes the samples out of the network, give {exclusions(names)}."
        )


def _whole_at_the_ends(table: Table, outer: Sequence[int], traits: set[int]) -> dict[int, Floats]:
    """Whole numbers that lie before or after variables whose values are not."""
    block = table.block(some(table.samples.indices()), outer)
    is_whole = ~np.any(np.nan_to_num(block, posinf=0, neginf=0) % 1, axis=0)
    measured = [place for place in np.flatnonzero(~is_whole).tolist() if outer[place] not in traits]
    if len(block) < FEWEST_VALUES or 2 * len(measured) <= len(outer) - len(traits):
        return {}
    series = [series_of(table.variables.names[index]) for index in outer]
    return {
        outer[place]: block[:, place]
        for place in (*range(measured[0]), *range(measured[-1] + 1, len(outer)))
        if is_whole[place] and series.count(series[place]) < 3
    }


def _is_running_number(values: Floats) -> bool:
    """A number for each sample, in order or with few gaps."""
    if len(np.unique(values[np.isfinite(values)])) < len(values):
        return False
    return bool(np.ptp(values) < 1.2 * len(values) or np.all(np.diff(values) > 0))


def _is_code(values: Floats) -> bool:
    """A few levels that each recur."""
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    return bool(1 < len(levels) <= _MOST_LEVELS and counts.min() > 1 and levels.max() <= 10)


def _before_a_series(table: Table, outer: Sequence[int]) -> set[int]:
    """Where all but the first few are `seq.10000.28` and so on, and columns of words lie there."""
    series = [series_of(table.variables.names[index]) for index in outer]
    usual = Counter(series).most_common(1)[0][0]
    first = series.index(usual)
    is_series = set(series[first:]) == {usual} and 2 * first < len(outer)
    return set(outer[:first]) if is_series and table.samples.about else set()
