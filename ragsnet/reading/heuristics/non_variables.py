"""Finding what describes the samples among the variables.

Labels and running numbers are set aside. Age or a grade may be meant as a variable, so it stays,
with a warning.
"""

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import listed
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.heuristics.non_samples import find_statistics, series_of
from ragsnet.reading.heuristics.similarity import FEWEST_VALUES, are_whole, standing_out
from ragsnet.reading.names import FEWEST_SAMPLES, most, with_each
from ragsnet.reading.table import Table

SHEET_WIDTH = 30  # A sample sheet that is pasted before or after the variables has no more columns.
_NUMBERS_PER_SAMPLE = 1.2  # Running numbers have gaps where a sixth of the samples were lost.


def set_aside_traits(table: Table) -> None:
    """Among the first and last variables."""
    axis = table.variables
    names = {index: axis.names[index] for index in axis.edges(SHEET_WIDTH)}
    block = table.lines(axis, list(names))
    values = dict(zip(names, block, strict=True))
    whole = {index for index, is_whole in zip(names, are_whole(block), strict=True) if is_whole}
    named = [index for index, name in names.items() if vocabulary.is_label(name)]
    labels = {*whole.intersection(named), *standing_out(table, axis, named)}
    labels |= {index for index, name in names.items() if vocabulary.is_summary(name)}
    doubtful = {index for index, name in names.items() if vocabulary.is_trait(name)}
    suspects = {index for index in whole if vocabulary.suggests_id_or_count(names[index])}
    if axis is table.rows:
        labels |= names.keys() & find_statistics(table, axis)
    else:
        suspects |= _whole_at_the_ends(names, whole, doubtful)
        taxa = [index for index, name in names.items() if vocabulary.is_taxon(name)]
        if most(index in taxa for index in names):  # QIIME 2 writes the sheet after the counts.
            labels |= {index for index in names if index > taxa[-1]}
    if block.shape[1] >= FEWEST_VALUES:
        labels |= {index for index in suspects - doubtful if _is_running_number(values[index])}
        doubtful |= {index for index in suspects if _is_factor(values[index])}
    if axis is table.columns and table.samples.annotation:
        doubtful |= _before_a_series(names)
    if most(axis.at(labels | doubtful)[axis.kept]):
        return
    table.annotate(axis, axis.at(labels), "about the samples")
    if kept := [names[index] for index in sorted(doubtful - labels)]:
        table.remarks.warnings.append(
            f"Took {listed(kept)} for {'a variable' if len(kept) == 1 else 'variables'}. To "
            "leave what only describes the samples out of the network, give "
            f"{with_each('--exclude', kept)}."
        )


def _whole_at_the_ends(names: dict[int, str], whole: set[int], traits: set[int]) -> set[int]:
    """Whole numbers that lie before or after variables whose values are not, in no series."""
    if not most(index not in whole for index in names.keys() - traits):
        return set()
    measured = sorted(names.keys() - whole - traits)
    series = list(map(series_of, names.values()))
    outer = (index for index in whole if not measured[0] < index < measured[-1])
    return {index for index in outer if series.count(series_of(names[index])) < FEWEST_SAMPLES}


def _before_a_series(names: dict[int, str]) -> set[int]:
    """Where all but the first few are `seq.10000.28` and so on, as SomaDataIO writes them."""
    series = list(map(series_of, names.values()))
    first = series.index(series[-1])
    is_series = len(set(series[first:])) == 1 and most(own == series[-1] for own in series)
    return set(list(names)[:first]) if is_series else set()


def _is_running_number(values: Floats) -> bool:
    """A number for each sample, in order or with few gaps."""
    return len(np.unique(values[np.isfinite(values)])) == len(values) and bool(
        np.ptp(values) < _NUMBERS_PER_SAMPLE * len(values) or np.all(np.diff(values) > 0)
    )


def _is_factor(values: Floats) -> bool:
    """Several levels that each recur, as days and doses do."""
    counts = np.unique(values[np.isfinite(values)], return_counts=True)[1]
    return bool(len(counts) > 1 and counts.min() > 1)
