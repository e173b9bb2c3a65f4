"""Finding the numbers that lie among the measurements, but are none.

A sample is never set aside for its values alone, since judging outliers is not reading: its name
must be unlike the others' too.
"""

import glob
import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading import vocabulary
from ragsnet.reading.layouts.traits import set_aside_traits
from ragsnet.reading.likeness import FEWEST_VALUES, Numbers
from ragsnet.reading.names import common_end, common_start, exclusions, has_digit, series_of
from ragsnet.reading.orientation import some
from ragsnet.reading.table import Side, Table

_MOST_VARIABLES = 300
_MOST_IN_CORE = 16


class _Outsider(NamedTuple):
    """A series of names, or a lone one, that is not among the samples known for sure."""

    indices: list[int]
    numbers: Numbers
    is_inside: bool
    is_word: bool


def set_aside_strays(table: Table) -> None:
    if not (table.rows.kept.any() and table.columns.kept.any()):
        return
    n_columns = table.columns.kept.sum()
    if table.variables.is_named:
        set_aside_traits(table)
    if table.samples.is_named:
        _set_aside_summaries(table)
        _set_aside_unlike(table)
    if table.columns.kept.sum() < n_columns:
        table.remarks.notes.append("To choose the columns yourself, give --columns PATTERN.")


def _set_aside_summaries(table: Table) -> None:
    """Among the samples: scores, means and masses, by their headings."""
    side = table.samples
    names = {index: side.names[index] for index in side.edges()}
    above = table.grid.above if table.grid and side is table.columns else ()
    banded = {c for line in above for c, cell in enumerate(line) if vocabulary.is_summary(cell)}
    groups = {index for index, name in names.items() if vocabulary.is_numbered_group(name)}
    if 3 * len(groups) <= len(names):  # PEAKS gives their means beside the samples.
        banded |= groups
    unsure = [name for name in names.values() if not vocabulary.is_no_sample(name, True)]
    among_numbered = sum(map(has_digit, unsure)) > len(unsure) / 2
    found = [
        index
        for index, name in names.items()
        if vocabulary.is_no_sample(name, among_numbered)
        or index in banded
        or (side is table.rows and vocabulary.is_descriptor(name))
    ]
    # Samples may all be called `mean_1` and so on, or half of them `high_score_1`.
    numbered = [index for index in found if has_digit(names[index]) and index not in banded]
    if len(numbered) >= 3:
        found = [index for index in found if index not in numbered]
    if len(names) - len(found) >= 2:
        table.annotate(side, side.at(found))


def _set_aside_unlike(table: Table) -> None:
    """Among the samples: whatever is unlike the rest in both name and numbers."""
    side = table.samples
    series: dict[str, list[int]] = defaultdict(list)
    for index in sorted({*side.edges(), *some(side.indices(), 100)}):
        series[series_of(side.names[index])].append(index)
    variables = some(table.variables.indices(), _MOST_VARIABLES)
    if len(series) < 2 or len(variables) < FEWEST_VALUES:
        return
    core = _find_core(table, [index for group in series.values() for index in group], variables)
    if len(core) < 2:
        return
    usual = Numbers(table.block(core, variables))
    outsiders = [
        _Outsider(
            group,
            Numbers(table.block(some(group, _MOST_IN_CORE), variables)),
            is_inside=len(group) == 1 and min(core) < group[0] < max(core),
            is_word=not has_digit(side.names[group[0]]),
        )
        for group in series.values()
        if set(core).isdisjoint(group)
    ]
    # A bare word among numbered names is one sign already, unless some samples are called so.
    is_numbered = all(has_digit(side.names[index]) for index in core) and all(
        usual.differences(one.numbers) for one in outsiders if one.is_inside and one.is_word
    )
    strays, doubtful = [], []
    for indices, numbers, is_inside, is_word in outsiders:
        if not (is_numbered and is_word):
            strays += indices if not is_inside and usual.differences(numbers) >= 2 else []
        elif side is table.rows or usual.could_have_failed_as(numbers):
            doubtful += indices
        elif numbers.is_flat or usual.differences(numbers) >= (2 if is_inside else 1):
            strays += indices
        else:
            doubtful += indices
    numbered = [index for index in strays if has_digit(side.names[index])]
    n_rest = side.kept.sum() - len(strays)
    if side is table.columns and 3 * len(numbered if is_numbered else strays) > max(n_rest, 6):
        raise _refusal(side, numbered if is_numbered else strays, strays + doubtful)
    if side is table.rows and 3 * len(strays) > n_rest:
        return
    table.annotate(side, side.at(strays), "unlike the samples in name and values")
    if numbered:
        table.remarks.warnings.append(
            f"The values of {listed([side.names[index] for index in numbered])} are of another "
            "kind than the samples'. If they are samples too, give --columns '*'."
        )
    if doubtful:
        _settle_doubtful(table, doubtful, variables)


def _find_core(table: Table, samples: Sequence[int], variables: Sequence[int]) -> list[int]:
    """The largest set of columns that are like one another. Numbered names count for more."""
    names = table.samples.names
    samples = sorted(samples)
    numbered = [index for index in samples if has_digit(names[index])]
    pool = some(numbered if len(numbered) >= max(3, len(samples) / 4) else samples, _MOST_IN_CORE)
    each = {
        index: Numbers(row) for index, row in zip(pool, table.block(pool, variables), strict=True)
    }
    likes = (
        [index for index in pool if each[centre].distance(each[index]) < 0.45]
        for centre in some(pool, 6)
    )
    return max(likes, key=len)


def _settle_doubtful(table: Table, doubtful: Sequence[int], variables: Sequence[int]) -> None:
    """A word among numbered names, over likely numbers: a reference, a mean, or just a sample."""
    side = table.samples
    numbered = [index for index in side.edges() if has_digit(side.names[index])]
    if not numbered or any(numbered[0] < index < numbered[-1] for index in doubtful):
        return  # Then some samples have such names.
    annotation = np.flatnonzero(side.where(table.variables.about.__contains__))
    first = annotation[annotation < numbered[0]].max(initial=-1)
    last = annotation[annotation > numbered[-1]].min(initial=len(side.names))
    table.annotate(side, side.at(i for i in doubtful if not first < i < last), "among annotation")
    usual = Numbers(table.block(numbered, variables))
    summaries = [i for i in doubtful if usual.is_summed_up_by(Numbers(table.block([i], variables)))]
    table.annotate(side, side.at(summaries), "summing up the samples")
    names = [side.names[index] for index in doubtful if side.kept[index]]
    if 0 < 2 * len(names) <= len(numbered):
        table.remarks.warnings.append(
            f"Took {listed(names)} for {'a sample' if len(names) == 1 else 'samples'}, though "
            f"named unlike the rest. If that is wrong, give {exclusions(names)}."
        )


def _refusal(side: Side, odd: Sequence[int], unsure: Sequence[int]) -> DataError:
    stems = {series_of(side.names[index]) for index in odd}
    groups: tuple[list[int], list[int]] = [], []
    for index in side.indices():
        if (is_odd := series_of(side.names[index]) in stems) or index not in unsure:
            groups[is_odd].append(index)
    likelier_last = sorted(groups, key=lambda group: (len(group), max(group)))
    second, first = ([side.names[index] for index in group] for group in likelier_last)
    everything = side.kept_names() or []
    return DataError(
        f"its columns hold numbers of different kinds: {listed(first, 3)} are unlike "
        f"{listed(second, 3)}. If the first are the samples, give {_selection(first, everything)}; "
        f"if the others, {_selection(second, everything)}; if all, --columns '*'."
    )


def _selection(wanted: Sequence[str], names: Sequence[str]) -> str:
    """The shortest options that keep just the wanted columns."""
    literal = [glob.escape(name) for name in wanted]
    prefix = glob.escape(common_start(wanted))
    suffix = glob.escape(common_end(wanted))
    series = list(dict.fromkeys(re.sub(r"\d+", "*", name) for name in literal))
    offers = [exclusions([name for name in names if name not in wanted])]
    for patterns in ([f"{prefix}*"], [f"*{suffix}"], series):
        if {name for name in names if any(fnmatchcase(name, p) for p in patterns)} == set(wanted):
            offers.append(" ".join(f"--columns {shlex.quote(pattern)}" for pattern in patterns))
    return min(offers, key=len)
